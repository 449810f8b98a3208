"""What an import must say about its airspace: the warnings, and what it assumed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from instances.data.import_facts import AS_A_LINE, ENDED, IN_A_LAYER_OF_LINES, SHAPELESS
from instances.importers.account import Account, Tally, some
from instances.importers.zones.rules import BY_DEFAULT_GROUND, DEFAULT_GROUND_M, ZoneRules


@dataclass
class ZoneTally(Tally):
    """The zones of one file."""

    incomplete: str | None = None
    """The file's own mark that it is only a part of what was asked for."""


def warn_of_doubts(tally: ZoneTally, names: Mapping[str, Sequence[str]], account: Account) -> None:
    """`names` has the zones that were counted under each reason."""

    def warn(cause: str) -> None:
        account.warnings.append(f"{tally.source}: {cause}")

    if tally.incomplete:
        warn(
            f"says that it is incomplete ({tally.incomplete}), so drones may cross zones that it "
            "lacks; fetch the rest, and give each part with --zones"
        )
    if names.get(SHAPELESS):
        warn(f"these have no outline and no radius, and block nothing: {some(names[SHAPELESS])}")
    if names.get(AS_A_LINE):
        warn(
            f"these are lines, not areas: {some(names[AS_A_LINE])}; a line blocks only as a thin "
            "wall, unless it comes back towards its start; check that this is the right file"
        )
    if count := tally.left_out[IN_A_LAYER_OF_LINES]:
        warn(f"{count:,} lines in layers of their own block nothing; FILE#LAYER reads such a layer")
    if not tally.kept and not tally.left_out:
        warn("holds no zones")
    if count := tally.left_out[ENDED]:
        warn(f"{count:,} of the zones ended before --at; a newer file may renew them")
    if count := tally.kept[BY_DEFAULT_GROUND]:
        warn(
            f"{count:,} of the zones block only if the ground is high; give the ground with "
            "--terrain, or its highest point with --ground"
        )


def state_assumptions(rules: ZoneRules, account: Account) -> None:
    """The heights, the margin and the times by which zones were chosen."""
    ground = f"ground of at most {DEFAULT_GROUND_M:,} m above sea level, the default of --ground"
    if rules.ground_m is not None:
        ground = f"ground of at most {rules.ground_m:,.0f} m above sea level"
    if rules.terrain:
        ground = f"the terrain. Beyond it, zones are judged over {ground}"
    account.notes.append(f"Drones cruise {rules.altitude_m:g} m above {ground}.")
    if rules.clearance_m:
        account.notes.append(f"Zones are grown by a clearance of {rules.clearance_m:g} m.")
    if rules.window:
        times = " to ".join(dict.fromkeys(moment.isoformat() for moment in rules.window))
        account.notes.append(f"Schedules are applied for {times}.")
    else:
        account.notes.append("Every zone is taken as active; --at applies schedules.")

"""What an import assumed and left out, as the instance's `meta`."""

from collections import Counter
from collections.abc import Collection
from typing import Any

from instances.importers.account import Account
from instances.importers.zones.doubts import ZoneTally
from instances.importers.zones.rules import ZoneRules


def import_meta(
    account: Account, rules: ZoneRules, of_the_day: Collection[str] = ()
) -> dict[str, Any]:
    """What was assumed and left out travels with the instance, without the files' names.

    `airspace_notices` reads it. The notes `of_the_day` stay out, since other parcels may follow.
    """
    zones = [tally for tally in account.tallies if isinstance(tally, ZoneTally)]
    facts: dict[str, Any] = {
        "notes": [note for note in account.notes if note not in of_the_day],
        "zones_kept": dict(sum((tally.kept for tally in zones), Counter[str]())),
        "zones_left_out": dict(sum((tally.left_out for tally in zones), Counter[str]())),
    }
    if zones:
        facts["zones_altitude_m"] = rules.altitude_m
        facts["zone_files_incomplete"] = sum(tally.incomplete is not None for tally in zones)
        facts["zone_files_empty"] = sum(not (tally.kept or tally.left_out) for tally in zones)
    if zones and rules.window:
        facts["zones_window"] = [moment.isoformat() for moment in rules.window]
    return {"import": facts}

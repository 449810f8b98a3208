"""What whoever runs a plan must be told about its airspace."""

import math
from collections.abc import Iterator
from datetime import datetime, time

from instances.common.wording import time_span
from instances.data import import_facts as reasons
from instances.data.import_facts import ImportFacts
from instances.data.instance import Instance

NO_AUTHORISATION = "A plan is not a flight authorisation."

_DEGREE_M = 110_000


def airspace_notices(instance: Instance, start: time | datetime | None, got_s: float) -> list[str]:
    """A sentence for each way in which a plan of this start and length may lack airspace."""
    facts = ImportFacts(instance.meta)
    return [
        *_no_zones(instance, facts),
        *_files(facts),
        *_times(facts, start, got_s),
        *_altitude(instance, facts),
    ]


def _no_zones(instance: Instance, facts: ImportFacts) -> Iterator[str]:
    if instance.flights is not None:
        return
    straight = "so its drones fly straight over everything."
    if not (instance.zones and instance.zones.features):
        cause = ""
        if facts.left_out and not facts.kept:
            cause = f" (the import left out {_zones(sum(facts.left_out.values()))})"
        yield f"This instance has no no-fly zones{cause}, {straight}"
    elif facts.kept and not _has_zone_in_reach(instance):
        yield f"None of this instance's no-fly zones is within a drone's reach, {straight}"


def _has_zone_in_reach(instance: Instance) -> bool:
    """Judged by boxes, so it errs towards yes."""
    places = [(n.x, n.y) for n in instance.nodes if n.x is not None and n.y is not None]
    if not places or not instance.zones:
        return True
    xs, ys = zip(*places, strict=True)
    west, east, south, north = min(xs), max(xs), min(ys), max(ys)
    dx = dy = instance.drone.range_s * instance.drone.speed_ms / 2
    if instance.crs:
        dy /= _DEGREE_M
        dx = dy / math.cos(math.radians(min(max(north, -south) + dy, 89.9)))
    for ring in (ring for z in instance.zones.features for rings in z.polygons for ring in rings):
        xs, ys = zip(*(point[:2] for point in ring), strict=True)
        turns = (-360, 0, 360) if instance.crs else (0,)
        beside = any(min(xs) - dx <= east + turn and west + turn <= max(xs) + dx for turn in turns)
        if beside and min(ys) - dy <= north and south <= max(ys) + dy:
            return True
    return False


def _files(facts: ImportFacts) -> Iterator[str]:
    if facts.incomplete_files:
        yield "A zone file said that it is incomplete, so drones may cross zones that it lacks."
    if facts.empty_files and facts.kept:
        yield "A zone file held no zones, so drones may cross those that it should have had."
    if count := facts.kept.get(reasons.AS_A_LINE):
        yield (
            f"Lines, not areas, were given for {_zones(count)}. A line blocks only as a thin wall, "
            "unless it comes back towards its start."
        )
    if count := facts.left_out.get(reasons.IN_A_LAYER_OF_LINES):
        yield f"A zone file had lines in layers of their own ({count:,}), which block nothing."
    if count := facts.left_out.get(reasons.SHAPELESS):
        yield f"Drones may cross {_zones(count)} for which the files gave no outline."
    if ignored := {r: n for r, n in facts.left_out.items() if r.startswith(reasons.IGNORED)}:
        words = ", ".join(reason.removeprefix(reasons.IGNORED) for reason in ignored)
        yield f"Drones may cross {_zones(sum(ignored.values()))} ignored on request: {words}."


def _times(facts: ImportFacts, start: time | datetime | None, got_s: float) -> Iterator[str]:
    """A start with no offset, or with no date, takes the import's."""
    if (window := facts.window) is None:
        return
    first, last = window
    dated = datetime.combine(first.date(), start) if isinstance(start, time) else start or first
    offset_s = (dated.replace(tzinfo=dated.tzinfo or first.tzinfo) - first).total_seconds()
    if isinstance(start, time):
        offset_s %= 86_400
    within_s = (last - first).total_seconds() + 1  # a whole day ends at 23:59:59
    count = sum(facts.left_out.get(reason, 0) for reason in (reasons.NOT_ACTIVE, reasons.ENDED))
    chosen = f"The no-fly zones were chosen for {' to '.join(dict.fromkeys(map(_moment, window)))}"
    risk = f"{_zones(count)} that the import left out" if count else "zones that the files lack"
    takes = f"takes {time_span(got_s)}" if math.isfinite(got_s) else "has no end"
    if not (offset_s >= 0 and offset_s + got_s <= within_s):
        plan = takes if start is None else f"starts at {_moment(start)} and {takes}"
        yield (
            f"{chosen}, but this plan {plan}. It may cross {risk}: import again, with --at and "
            "--until round the whole plan."
        )
    elif count and not isinstance(start, datetime):
        yield f"{chosen}, and this plan has no date. At another time it may cross {risk}."


def _altitude(instance: Instance, facts: ImportFacts) -> Iterator[str]:
    chosen_m, flown_m = facts.altitude_m, instance.drone.altitude_m
    depends = reasons.TOO_HIGH in facts.left_out or reasons.OVER_HIGH_GROUND in facts.kept
    if depends and chosen_m is not None and flown_m > chosen_m + 0.01:
        yield (
            f"The no-fly zones were chosen for a cruise altitude of {chosen_m:g} m, but the drones "
            f"fly at {flown_m:g} m and may enter higher ones: import again with --altitude-m."
        )


def _zones(count: int) -> str:
    return f"{count:,} zone{'s' * (count != 1)}"


def _moment(moment: time | datetime) -> str:
    text = moment.isoformat(timespec="minutes").replace("T", " ")
    return text.replace("+00:00", " UTC")

"""Where one zone blocks: its low volumes, drawn, and cut to high ground where that matters."""

from collections import defaultdict

import numpy as np
import shapely

from instances.common import limits
from instances.common.errors import InputError
from instances.data.import_facts import AS_A_LINE, OVER_HIGH_GROUND, SHAPELESS, TOO_HIGH
from instances.geography.airspace.rings import polygons_in
from instances.importers.inputs.frames import Frame
from instances.importers.zones.drawing import points_of, polygons
from instances.importers.zones.high_ground import over_high_ground, over_unknown_ground
from instances.importers.zones.records import Line, Shape, Volume, ZoneRecord
from instances.importers.zones.rules import ZoneRules

_BEYOND = "its floor is above sea level, and it blocks only beyond the terrain"


def extent_of(zone: ZoneRecord, rules: ZoneRules, frame: Frame) -> tuple[shapely.Geometry, str]:
    """Polygons in the instance's coordinates, empty if it blocks nowhere, and the reason."""
    volumes, reason = rules.judge(zone)
    if zone.volumes and not volumes:
        return shapely.Polygon(), reason
    try:
        return _drawn(zone, volumes, reason, rules, frame)
    except shapely.errors.GEOSException as error:
        raise InputError(f"{zone.place}: cannot be repaired ({error}); {_way_out(zone)}") from None


def _drawn(
    zone: ZoneRecord, volumes: list[Volume], reason: str, rules: ZoneRules, frame: Frame
) -> tuple[shapely.Geometry, str]:
    by_level: dict[float | None, list[Shape]] = defaultdict(list)
    try:
        for volume in volumes:
            by_level[rules.level_m(volume.floor)] += volume.shapes()
    except InputError as error:
        raise InputError(f"{error}; {_way_out(zone)}") from None
    outlines = {level: _outline(zone, own, rules, frame) for level, own in by_level.items()}
    if not any(outlines.values()):
        return shapely.Polygon(), SHAPELESS
    whole = outlines.pop(None, shapely.Polygon())
    if rules.terrain and (levels := {m: s for m, s in outlines.items() if m is not None and s}):
        high = [over_high_ground(s, rules.terrain, m, rules.clearance_m) for m, s in levels.items()]
        guessed = (shape for level, shape in levels.items() if level <= rules.highest_m)
        beyond = [over_unknown_ground(shape, rules.terrain) for shape in guessed]
        if any(high):
            reason = OVER_HIGH_GROUND
        elif not whole:
            reason = _BEYOND if any(beyond) else TOO_HIGH
        whole = shapely.union_all([whole, *high, *beyond])
    if not len(areas := polygons_in(whole)):
        return shapely.Polygon(), reason
    if any(isinstance(shape, Line) for shapes in by_level.values() for shape in shapes):
        reason = AS_A_LINE
    joined = areas[0] if len(areas) == 1 else shapely.multipolygons(areas)
    return shapely.orient_polygons(joined), reason


def _outline(
    zone: ZoneRecord, shapes: list[Shape], rules: ZoneRules, frame: Frame
) -> shapely.Geometry:
    points = np.vstack([np.empty((0, 2)), *map(points_of, shapes)])
    if not len(points):
        return shapely.Polygon()
    limits.require_within(len(points), limits.ZONE_VERTICES, "zone vertices", zone.place)
    system = frame.system_of(zone.crs, points, zone.place)
    whole = polygons(shapes, system, rules.clearance_m, f'{zone.place} ("{zone.name}")')
    if not whole.area:
        raise InputError(f"{zone.place}: its outline encloses nothing; {_way_out(zone)}")
    return whole


def _way_out(zone: ZoneRecord) -> str:
    return f'mend the zone "{zone.name}", or leave it out with --ignore and its name'

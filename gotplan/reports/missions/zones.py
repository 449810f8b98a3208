"""A mission and the zones near it: a path that keeps clear of them, and fences round them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from gotplan.reports.drawing.framing import unit_metres, widened
from gotplan.reports.geometry import cropped
from instances.common.arrays import Floats
from instances.geography.airspace.detours import detours
from instances.geography.airspace.rings import polygons_in
from instances.geography.coordinates import LocalPlane, near_longitude

CLEARANCE_M = 5.0
_CLEARANCES_M = (CLEARANCE_M, 2.0, 0.5, 0.1)  # less only where a gap or an end allows no more
_CORRIDOR_M = 50  # round the planned path, which the mission does not leave
_FENCED_M = 1000
_CROPPED_M = 5000
_LONGEST_LEG_M = 1000  # so short that it is no matter whether it is flown as a great circle
_STRAIGHT_DEGREES = 0.005  # so short that a zone's edge stays straight on the plane
_MANY_CORNERS = 24


class Surroundings:
    """The airspace round one planned flight, in longitude and latitude."""

    def __init__(self, airspace: Any, planned: Floats) -> None:
        self._planned, self._plane = planned, LocalPlane("EPSG:4326", planned)
        self._metres = unit_metres(planned)
        box = widened((*planned.min(axis=0), *planned.max(axis=0)), _CROPPED_M / self._metres)
        self._zones = polygons_in(cropped(airspace, box, on_globe=True))
        dense = shapely.segmentize(self._zones, _STRAIGHT_DEGREES)
        self._zones_m = shapely.transform(dense, self._plane.to_metres)

    def clearance_m(self, path: Floats) -> float:
        """The least distance from a path to a zone; infinite if none is near."""
        return float(self._distances_m(path).min(initial=np.inf))

    def paths(self) -> Iterator[Floats]:
        """Paths to fly, the clearest first. The plan's own, which may touch a zone, comes last."""
        line, planned_m = self._line_m(self._planned), self.clearance_m(self._planned)
        ends = shapely.get_coordinates(line)[[0, -1]]
        inner, outer = (line.simplify(1).buffer(n * _CORRIDOR_M, quad_segs=2) for n in (1, 2))
        near = shapely.union_all(shapely.intersection(self._zones_m, outer))
        for clearance in (metres for metres in _CLEARANCES_M if metres > planned_m):
            grown = near.buffer(clearance, join_style="mitre", mitre_limit=1.5)
            if shapely.intersects_xy(grown, *ends.T).any():
                continue
            walled = grown.union(outer.difference(inner))
            if (bends := _bends(walled, ends, 1.01 * line.length + _CORRIDOR_M)) is not None:
                clear = shapely.LineString([ends[0], *bends, ends[1]]).segmentize(_LONGEST_LEG_M)
                points = self._plane.from_metres(shapely.get_coordinates(clear))
                yield near_longitude(points, self._planned[0, 0])
        yield self._planned

    def fences(self, path: Floats) -> Iterator[Floats]:
        """Clockwise rings without holes that cover the zones near a path, and leave it free."""
        line, distances_m = shapely.LineString(path), self._distances_m(path)
        for zone, distance_m in zip(self._zones, distances_m, strict=True):
            if distance_m <= _FENCED_M:
                for piece in _without_holes(zone, line):
                    fence = _coarser(piece, distance_m / 4 / self._metres.max(), line)
                    ring = shapely.orient_polygons(fence, exterior_cw=True).exterior
                    yield shapely.get_coordinates(ring)[:-1]

    def _line_m(self, path: Floats) -> Any:
        return shapely.LineString(self._plane.to_metres(path))

    def _distances_m(self, path: Floats) -> Floats:
        return np.asarray(shapely.distance(self._zones_m, self._line_m(path)))


def _bends(shape: Any, ends: Floats, longest_m: float) -> list[Floats] | None:
    """The corners of the shortest way round a shape, if there is one that is short enough."""
    for found in detours(shape, None, ends[:1], ends[1:], longest_m):
        if len(found.pairs):
            return list(found.bends.get(0, ())) if np.isfinite(found.length_m[0]) else None
    return []


def _without_holes(zone: Any, line: Any) -> Iterator[Any]:
    """A fence has no holes: they are filled, and a zone is cut through one that the flight uses."""
    used = [hole for hole in map(shapely.Polygon, zone.interiors) if hole.intersects(line)]
    if not used:
        yield shapely.Polygon(zone.exterior)
        return
    (west, south, east, north), x = zone.bounds, used[0].representative_point().x
    for half in (shapely.box(west, south, x, north), shapely.box(x, south, east, north)):
        for piece in polygons_in(zone.intersection(half)):
            yield from _without_holes(piece, line)


def _coarser(zone: Any, degrees: float, line: Any) -> Any:
    """Autopilots hold few corners. The zone is grown by what leaving some out takes away."""
    if len(zone.exterior.coords) <= _MANY_CORNERS:
        return zone
    grown = zone.buffer(1.05 * degrees, join_style="mitre", mitre_limit=1.5)
    coarse = shapely.Polygon(grown.exterior).simplify(degrees)
    return coarse if coarse.covers(zone) and not coarse.intersects(line) else zone

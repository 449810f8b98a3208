"""Shapes as valid polygons in the instance's coordinates. Every step may only grow a zone."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
import shapely.affinity

from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.geography.coordinates import SHORTEST_DEGREE_M, near_longitude, units_per_metre
from instances.importers.inputs.frames import LON_LAT, is_geographic, placed
from instances.importers.zones.edges import GEOD, readings
from instances.importers.zones.records import Area, Circle, Line, Shape

_WALL_M = 0.5  # half the thickness that a shape without an area gets, so that it has an inside
_EDGE_M = 500  # a projected edge this short is straight in degrees too, to a centimetre
_CIRCLE_M = 5  # the most that a circle grows, up to a radius of 130 km
_LARGEST_CIRCLE_M = 4_000_000


def polygons(
    shapes: Sequence[Shape], system: str | None, clearance_m: float, place: str
) -> shapely.Geometry:
    """The union of shapes that are in `system`, with a margin. Empty if they have no points."""
    if system and is_geographic(system, place):
        shapes = [reading for shape in shapes for reading in readings(shape)]
    drawn = [_draw(shape, system, clearance_m, place) for shape in shapes]
    whole = drawn[0] if len(drawn) == 1 else shapely.union_all(drawn)
    return cut_at_antimeridian(whole) if system else whole


def points_of(shape: Shape) -> Floats:
    """A shape's points, as its file gives them."""
    if isinstance(shape, Area):
        return np.vstack([np.empty((0, 2)), *shape.rings])
    return shape.points if isinstance(shape, Line) else shape.centre[None]


def around(centre: Floats, bearings: Floats, distances_m: Floats) -> Floats:
    """Points on the globe at these bearings. Longitudes stay near the centre's, even past 180°."""
    lons, lats = np.tile(centre, (len(bearings), 1)).T
    lon, lat, _ = GEOD.fwd(lons, lats, bearings, distances_m)
    return np.column_stack([centre[0] + (lon - centre[0] + 180) % 360 - 180, lat])


def _draw(shape: Shape, system: str | None, clearance_m: float, place: str) -> shapely.Geometry:
    if isinstance(shape, Circle):
        centre = placed(shape.centre[None], system, lambda _: place)[0]
        return _circle(centre, shape.radius_m + clearance_m, system is not None, place)
    if isinstance(shape, Line):
        raw, margin = _line(shape.points), clearance_m
    else:
        raw, margin = _area(shape.rings), clearance_m + shape.slack_m
    repaired = _repaired(_in_instance(raw, system, place))
    return shapely.union_all(
        [
            grown(part, margin if part.area else max(margin, _WALL_M), system is not None)
            for part in shapely.get_parts(repaired)
        ]
    )


def _area(rings: Sequence[Floats]) -> shapely.Geometry:
    if not rings or len(rings[0]) < 3:
        return _line(rings[0]) if rings else shapely.Polygon()
    return shapely.Polygon(rings[0], [hole for hole in rings[1:] if len(hole) > 2])


def _line(points: Floats) -> shapely.Geometry:
    """A line that comes back towards its start is an outline; any other is a wall."""
    if len(points) < 2:
        return shapely.multipoints(points)
    line = shapely.linestrings(points)
    is_outline = len(points) > 2 and 0 < line.length >= 1.4 * math.dist(points[0], points[-1])
    return shapely.Polygon(points) if is_outline else line


def _in_instance(shape: shapely.Geometry, system: str | None, place: str) -> shapely.Geometry:
    def move(points: Floats) -> Floats:
        if not system or not is_geographic(system, place):
            moved = placed(points, system, lambda _: place)
            return _in_one_piece(moved) if system else moved
        # A ring across the antimeridian may count on past 180°.
        turns = np.outer(np.trunc(points[:, 0] / 180.000001).clip(-1, 1), [360, 0])
        return placed(points - turns, system, lambda _: place) + turns

    moved = shapely.transform(shape, move)
    if not system or is_geographic(system, place):
        return moved
    edge_m = max(_EDGE_M, shape.length / 1e4)
    return shapely.transform(shapely.segmentize(_repaired(shape), edge_m), move)


def _in_one_piece(points: Floats) -> Floats:
    """A projected shape that lies across the antimeridian, with longitudes that count on."""
    near = near_longitude(points, points[0, 0]) if len(points) else points
    return near if len(points) and np.ptp(near[:, 0]) < 180 else points


def _repaired(shape: shapely.Geometry) -> shapely.Geometry:
    """A ring is a hole only if it lies within the first: published files mix the two up."""
    if shape.is_valid:
        return shape
    if not isinstance(shape, shapely.Polygon):
        return shapely.make_valid(shape)
    shell, *others = map(_filled, shapely.get_rings(shape))
    areas = [shell]
    holes: list[shapely.Geometry] = []
    for ring in others:
        is_hole = 0.9 * ring.area < ring.intersection(shell).area < 0.999 * shell.area
        (holes if is_hole else areas).append(ring)
    return shapely.union_all(areas).difference(shapely.union_all(holes))


def _filled(ring: shapely.Geometry) -> shapely.Geometry:
    """Every loop of a ring that crosses itself is inside, and so is a loop within a loop."""
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.node(ring))))
    wound = [face for face in faces if _winds(ring, face)]
    if len(faces):
        return shapely.union_all(wound or faces)
    return shapely.make_valid(shapely.LineString(ring))


def _winds(ring: shapely.Geometry, face: shapely.Geometry) -> bool:
    """Whether the ring goes round the face; it does not round a hole that it enters by a slit."""
    x, y = (shapely.get_coordinates(ring) - shapely.get_coordinates(face.point_on_surface())).T
    angles = np.unwrap(np.arctan2(y, x))
    return bool(abs(angles[-1] - angles[0]) > math.pi)


def grown(shape: shapely.Geometry, margin_m: float, on_globe: bool) -> shapely.Geometry:
    """Mitred corners and square ends cover the round margin, with fewer vertices."""
    if not margin_m or shape.is_empty:
        return shape
    poleward = max(map(abs, shape.bounds[1::2])) + margin_m / SHORTEST_DEGREE_M[1]
    scale = 1 / units_per_metre(LON_LAT if on_globe else None, poleward)
    flat = shapely.transform(shape, lambda points: points * scale)
    # GEOS may smooth its input by 1% of the margin.
    wider = flat.buffer(1.01 * margin_m, cap_style="square", join_style="mitre", mitre_limit=1.1)
    return shapely.make_valid(shapely.transform(wider, lambda points: points / scale)).union(shape)


def _circle(centre: Floats, radius_m: float, on_globe: bool, place: str) -> shapely.Geometry:
    """The polygon whose edges touch the circle from outside."""
    if radius_m > _LARGEST_CIRCLE_M:
        raise InputError(f"{place}: a radius of {radius_m:,.0f} m is too large")
    sides = int(np.clip(math.ceil(math.pi / math.acos(radius_m / (radius_m + _CIRCLE_M))), 64, 360))
    bearings = np.linspace(0, 360, sides, endpoint=False)
    reach = radius_m / math.cos(math.pi / sides) + 0.02  # the 2 cm cover the rounding below
    if not on_globe:
        angles = np.radians(bearings)
        ring = centre + reach * np.column_stack([np.sin(angles), np.cos(angles)])
        return shapely.Polygon(ring.round(3))
    if radius_m >= (89 - abs(centre[1])) * SHORTEST_DEGREE_M[1]:
        raise InputError(f"{place}: a circle round a pole cannot be drawn")
    sag = (2 * math.pi * radius_m / sides) ** 2 / GEOD.a  # of an edge that is straight in degrees
    ring = around(centre, bearings, np.full(sides, reach + sag)).round(7)
    return shapely.make_valid(shapely.Polygon(ring), method="structure")


def cut_at_antimeridian(shape: shapely.Geometry) -> shapely.Geometry:
    """What lies past the antimeridian is cut off and put on its other side."""
    globe = shapely.box(-180, -90, 180, 90)
    if shape.is_empty or globe.covers(shape.envelope):
        return shape
    turns = (shapely.affinity.translate(shape, turn) for turn in (-360, 0, 360))
    return shapely.union_all([shapely.make_valid(turn).intersection(globe) for turn in turns])

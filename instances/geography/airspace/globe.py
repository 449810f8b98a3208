"""Longitudes and latitudes on a plane where the shortest lines are straight.

A zone's edge is straight in longitude and latitude, and a flight follows a great circle. Either is
cut into pieces so short that the difference stays within `TOLERANCE_M`.
"""

from collections.abc import Iterator

import numpy as np
import shapely

from instances.common import limits
from instances.common.arrays import Floats, Ints
from instances.geography.airspace.rings import Rings, distinct, mended, polygons_in

TOLERANCE_M = 0.01
LONGEST_M = 15_000_000
"""A chart shows less than half the globe, so no longer flight fits on one."""

_RADIUS_M = 6_371_000.0
_CHART_SPREAD = np.radians(8)  # how far a flight's middle may be from its chart's centre
_SEAM_OVERLAP = 1e-8  # degrees: a millimetre
_DEEPEST_NOTCH_M = 0.5


class Chart:
    """The gnomonic projection of the part of the globe within an angle of a centre."""

    def __init__(self, centre: Floats, angle: float) -> None:
        self._lon, self._lat = np.radians(_lon_lat(centre[None])[0])
        self._angle = angle
        east = np.array([-np.sin(self._lon), np.cos(self._lon), 0])
        self._axes = np.array([east, np.cross(centre, east), centre])

    def to_plane(self, points: Floats) -> Floats:
        """Metres on the chart. Equal points give equal results, which BLAS does not promise."""
        local = np.einsum("ij,kj->ik", _directions(points), self._axes)
        return np.asarray(_RADIUS_M * local[:, :2] / local[:, 2:])

    def from_plane(self, points: Floats) -> Floats:
        """Longitudes and latitudes."""
        return _lon_lat(points @ self._axes[:2] + _RADIUS_M * self._axes[2])

    def zones(self, shape: shapely.Geometry, outside: Floats) -> shapely.Geometry:
        """The shape on the chart. The points `outside`, given on the chart, stay outside it."""
        parts = polygons_in(shapely.intersection(shape, self._window()))
        if not len(parts):
            return shapely.MultiPolygon()
        geometries, part = shapely.get_rings(parts, return_index=True)
        rings = Rings.of(geometries)
        pieces = np.ones(len(rings.points) - 1, dtype=np.int64)
        pieces[rings.edges] = _pieces(rings.points)[rings.edges]
        limits.require_within(pieces.sum(), 2 * limits.ZONE_VERTICES, "curved pieces", "zones")
        points, origin = _divided(rings.points, pieces)
        # The two halves of a zone that is cut at the antimeridian must overlap, to be joined again.
        seam = np.abs(points[:, 0]) == 180
        points[seam, 0] += np.sign(points[seam, 0]) * _SEAM_OVERLAP
        projected = Rings(self.to_plane(points), rings.ring[origin]).geometries()
        parts = shapely.polygons(projected, indices=part)
        if not (shape := shapely.multipolygons(parts)).is_valid:
            shape = mended(parts)
        return _notched(shape, outside)

    def _window(self) -> shapely.Geometry:
        """The chart's circle in longitude and latitude, with a margin for its straight sides."""
        angle = 1.1 * self._angle + 1e-5
        lat = np.linspace(max(self._lat - angle, -np.pi / 2), min(self._lat + angle, np.pi / 2), 65)
        cosine = (np.cos(angle) - np.sin(lat) * np.sin(self._lat)) / np.cos(lat) / np.cos(self._lat)
        width = 1.001 * np.arccos(np.clip(cosine, -1, 1)) + 1e-6  # a full turn overlaps itself
        lon = self._lon + np.concatenate([width, -width[::-1]])
        outline = np.degrees(np.column_stack([lon, np.concatenate([lat, lat[::-1]])]))
        turns = np.array([[[-360, 0]], [[0, 0]], [[360, 0]]])
        return shapely.union_all(shapely.polygons(outline + turns))


def charts(starts: Floats, ends: Floats, longest_m: float) -> Iterator[tuple[Chart, Ints]]:
    """Charts, each with the pairs for which it shows every flight of at most `longest_m`."""
    middles = _unit(_directions(starts) + _directions(ends))
    left = np.arange(len(middles))
    while len(left):
        near = middles[left] @ middles[left[0]] >= np.cos(_CHART_SPREAD)
        pairs, left = left[near], left[~near]
        centre = middles[pairs[0]]
        spread = np.arccos(min((middles[pairs] @ centre).min(), 1))
        yield Chart(centre, spread + longest_m / 2 / _RADIUS_M), pairs


def along_great_circles(path: Floats) -> Floats:
    """A path with enough points to be drawn with straight lines in longitude and latitude.

    Its longitudes run on past ±180°, since a jump would be drawn as a line round the world.
    """
    ends = path[[0, -1]]
    while True:
        path = np.column_stack([np.unwrap(path[:, 0], period=360), path[:, 1]])
        if (pieces := _pieces(path)).max() == 1:
            return path
        path = _lon_lat(_divided(_directions(path), pieces)[0])
        path[[0, -1]] = ends


def _notched(shape: shapely.Geometry, outside: Floats) -> shapely.Geometry:
    """The shape, cut back round the points on its boundary that straight pieces have swallowed."""
    shapely.prepare(shape)
    swallowed = shapely.points(distinct(outside[shapely.contains_xy(shape, *outside.T)])[0])
    if not len(swallowed):
        return shape
    depth = shapely.distance(shape.boundary, swallowed)
    shallow = depth < _DEEPEST_NOTCH_M
    notches = shapely.buffer(swallowed[shallow], 1.5 * depth[shallow] + 1e-3, quad_segs=2)
    return shapely.difference(shape, shapely.union_all(notches)) if len(notches) else shape


def _pieces(points: Floats) -> Ints:
    """Into how many pieces to cut each step, from a bound on how far its two lines part."""
    lon, lat = np.radians(points.T)
    east, north = np.abs(np.diff(lon)), np.abs(np.diff(lat))
    highest = np.maximum(np.abs(lat[:-1]), np.abs(lat[1:]))
    lowest = np.maximum(highest - north, 0)
    apart_m = _RADIUS_M / 8 * np.sin(highest) * east * np.hypot(2 * north, np.cos(lowest) * east)
    return np.asarray(np.maximum(np.ceil(np.sqrt(apart_m / TOLERANCE_M)), 1), dtype=np.int64)


def _divided(points: Floats, pieces: Ints) -> tuple[Floats, Ints]:
    """The points with each step cut into equal pieces, and the given point that each follows."""
    step = np.repeat(np.arange(len(pieces)), pieces)
    share = (np.arange(len(step)) - (np.cumsum(pieces) - pieces)[step]) / pieces[step]
    between = points[step] + share[:, None] * (points[step + 1] - points[step])
    return np.vstack([between, points[-1]]), np.append(step, len(pieces))


def _directions(points: Floats) -> Floats:
    lon, lat = np.radians(points.T)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _lon_lat(directions: Floats) -> Floats:
    x, y, z = directions.T
    lon, lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    return np.column_stack([lon, lat])


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))

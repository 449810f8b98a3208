"""From zones as people draw them to one valid shape, without losing what a ring encloses."""

from collections.abc import Sequence

import numpy as np
import shapely

from instances.common.arrays import Floats
from instances.data import zones
from instances.geography.airspace.rings import (
    Rings,
    cross,
    distinct,
    magnitude,
    mended,
    polygons_in,
)

ROUNDING = 1e-14
"""A point this near to an edge, as a share of the largest coordinate, is meant to be on it."""


def dissolved(polygons: Sequence[zones.Rings]) -> shapely.Geometry:
    """The union of polygons, each an outer ring and its holes, however badly they are drawn."""
    if not polygons:
        return shapely.MultiPolygon()
    rings = [
        shapely.linearrings([point[:2] for point in (*ring, ring[0])])
        for polygon in polygons
        for ring in polygon
    ]
    ends = np.cumsum([len(polygon) for polygon in polygons])
    areas = [_area(polygon) for polygon in np.split(_welded(np.array(rings)), ends[:-1])]
    union = shapely.union_all(polygons_in(areas))
    return _healed(union) if union else shapely.MultiPolygon()


def _healed(shape: shapely.Geometry) -> shapely.Geometry:
    """The shape without the slits that open where a third zone's edge crosses a shared one."""
    rings, part = shapely.get_rings(polygons_in(shape), return_index=True)
    parts = shapely.polygons(_welded(rings), indices=part)
    if shapely.get_num_coordinates(parts).sum() == shapely.get_num_coordinates(shape):
        return shape
    return mended(parts)


def _welded(geometries: shapely.Geometry) -> shapely.Geometry:
    """The rings, with each vertex that lies on an edge made a vertex of that edge too.

    Otherwise rounding leaves a slit between zones that share part of a slanted edge.
    """
    rings = Rings.of(geometries)
    points, edges, vertices = rings.points, rings.edges, distinct(rings.points)[0]
    lines = shapely.linestrings(np.stack([points[edges], points[edges + 1]], axis=1))
    near = ROUNDING * magnitude(geometries)
    vertex, edge = shapely.STRtree(lines).query(shapely.points(vertices), "dwithin", near)
    added, start = vertices[vertex], edges[edge]
    direction = points[start + 1] - points[start]
    along = ((added - points[start]) * direction).sum(axis=1)
    inner = (along > 0) & (((added - points[start + 1]) * direction).sum(axis=1) < 0)
    order = np.flatnonzero(inner)[np.argsort(along[inner])]
    order = order[np.argsort(start[order], kind="stable")]
    at = start[order] + 1
    return Rings(
        np.insert(points, at, added[order], axis=0), np.insert(rings.ring, at, rings.ring[at])
    ).geometries()


def _area(rings: shapely.Geometry) -> shapely.Geometry:
    polygon = shapely.Polygon(rings[0], list(rings[1:]))
    if polygon.is_valid:
        return polygon
    shell, holes = _enclosed(rings[0]), np.array([_enclosed(r) for r in rings[1:]], dtype=object)
    islands = holes[shapely.STRtree(holes).query(holes, "contains_properly")[1]]
    # A "hole" outside its shell, or inside another hole, can only have been meant as a zone.
    holed = shapely.symmetric_difference(shell, shapely.union_all(holes)) if len(holes) else shell
    return shapely.union_all([holed, *islands])


def _enclosed(ring: shapely.Geometry) -> shapely.Geometry:
    """All that a ring cuts off from the outside, such as a pentagram with its middle."""
    lines = shapely.union_all(shapely.linestrings(points := shapely.get_coordinates(ring)))
    faces = polygons_in(shapely.polygonize(shapely.get_parts(lines)))
    if len(distinct(shapely.get_coordinates(lines))[0]) == len(distinct(points)[0]):
        # It touches itself but never crosses: that is how formats without holes draw one.
        inside = shapely.get_coordinates(shapely.point_on_surface(faces))
        wound = [_winding(points - point) != 0 for point in inside]
        faces = faces[wound] if any(wound) else faces
    return shapely.union_all(faces) or shapely.MultiPolygon()


def _winding(ring: Floats) -> int:
    """How often a ring goes round the origin."""
    angles = np.arctan2(cross(ring[:-1], ring[1:]), (ring[:-1] * ring[1:]).sum(axis=1))
    return round(float(angles.sum()) / (2 * np.pi))

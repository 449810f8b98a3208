"""Zones on a plane: which straight lines they block, and at which corners a flight can bend."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from instances.common.arrays import Bools, Floats
from instances.geography.airspace.rings import Rings, cross, distinct, magnitude, polygons_in

_GRAZE = 1e-11  # how deep a line may cut and still only touch, as a share of the coordinates
_ANGLE = 1e-6  # radians by which a line may miss being tangent
_BATCH = 50_000


class Obstacles:
    """A valid shape on a plane."""

    def __init__(self, shape: shapely.Geometry) -> None:
        self._parts = polygons_in(shape)
        self._graze = _GRAZE * magnitude(shape)
        self._core = shapely.multipolygons(_shrunk(self._parts, self._graze))
        shapely.prepare(self._core)

    def block(self, starts: Floats, ends: Floats) -> Bools:
        """Which straight lines enter the interior."""
        blocked = np.zeros(len(starts), dtype=np.bool_)
        for first in range(0, len(starts) if len(self._parts) else 0, _BATCH):
            rows = slice(first, first + _BATCH)
            lines = shapely.linestrings(np.stack([starts[rows], ends[rows]], axis=1))
            blocked[rows] = shapely.intersects(self._core, lines)
        return blocked

    def corners(self) -> tuple[Floats, Floats]:
        """The points where a shortest flight can bend, and the form of each one's tangents.

        A flight bends only round a convex corner, on lines that have both of the corner's edges on
        one side. For the form (a, b, c), those are the directions with a·x² + b·xy + c·y² ≥ 0.
        """
        oriented = shapely.orient_polygons(shapely.remove_repeated_points(self._parts))
        rings = Rings.of(shapely.get_rings(oriented))
        edges = rings.edges
        ahead = rings.points[edges + 1] - rings.points[edges]
        ahead /= np.hypot(*ahead.T)[:, None]
        behind, ring = np.roll(ahead, 1, axis=0), rings.ring[edges]
        last = np.flatnonzero(np.diff(ring, append=-1))
        behind[np.flatnonzero(np.diff(ring, prepend=-1))] = ahead[last]

        turn = cross(behind, ahead)
        slack = _ANGLE * (np.abs(turn) + _ANGLE)
        (px, py), (qx, qy) = -behind.T, ahead.T
        form = np.column_stack([py * qy + slack, -px * qy - py * qx, px * qx + slack])
        points, index = distinct(rings.points[edges])
        forms, convex = np.empty((len(points), 3)), np.empty(len(points), dtype=np.bool_)
        forms[index], convex[index] = form, turn > -(_ANGLE**2)
        # Where rings touch, no one ring tells what is free: a flight may bend there in any way.
        touching = np.bincount(index) > 1
        touching[KDTree(points).query_pairs(self._graze, output_type="ndarray")] = True
        forms[touching] = 0
        return points[convex | touching], forms[convex | touching]


def _shrunk(parts: shapely.Geometry, depth: float) -> shapely.Geometry:
    """Polygons less a thin rim: meeting these is far quicker to test than entering the whole."""
    with np.errstate(divide="ignore", invalid="ignore"):  # slivers thinner than the rim
        cores = shapely.buffer(parts, -depth, join_style="mitre")
    # Buffering is heuristic and can drop area. Where it has, take the rim away by an overlay.
    lost = np.abs(shapely.area(parts) - shapely.area(cores)) > 4 * depth * shapely.length(parts)
    for part in np.flatnonzero(lost):
        rings = Rings.of(shapely.get_rings(parts[part]))
        edges = shapely.linestrings(rings.points[rings.edges[:, None] + (0, 1)])
        rim = shapely.union_all(shapely.buffer(edges, depth, cap_style="square"))
        cores[part] = shapely.difference(parts[part], rim)
    return polygons_in(cores)

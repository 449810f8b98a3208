"""Polygons as flat arrays of vertices, so that work on all their edges needs no loop."""

from typing import NamedTuple

import numpy as np
import shapely

from instances.common.arrays import Floats, Ints


class Rings(NamedTuple):
    """The vertices of closed rings, one ring after another, the first of each repeated last."""

    points: Floats
    ring: Ints
    """The ring of each point."""

    @classmethod
    def of(cls, rings: shapely.Geometry) -> "Rings":
        """From an array of shapely's rings."""
        return cls(*shapely.get_coordinates(rings, return_index=True))

    @property
    def edges(self) -> Ints:
        """The points at which an edge starts. It ends at the next point."""
        return np.flatnonzero(self.ring[:-1] == self.ring[1:])

    def geometries(self) -> shapely.Geometry:
        """As an array of shapely's rings."""
        return shapely.linearrings(self.points, indices=self.ring)


def polygons_in(geometry: shapely.Geometry) -> shapely.Geometry:
    """An array of the polygons in a geometry, without the lines and points that overlays leave."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return parts[shapely.area(parts) > 0]


def mended(parts: shapely.Geometry) -> shapely.Geometry:
    """The union of polygons that were valid until their vertices were moved by a hair."""
    return shapely.union_all(shapely.make_valid(parts, method="structure", keep_collapsed=False))


def magnitude(geometry: shapely.Geometry) -> float:
    """The largest coordinate, which decides how large rounding errors are."""
    return float(np.nanmax(np.abs(shapely.bounds(geometry)), initial=1.0))


def distinct(points: Floats) -> tuple[Floats, Ints]:
    """The different points, and each given point's index among them."""
    unique, index = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
    return np.column_stack([unique.real, unique.imag]), index


def cross(first: Floats, second: Floats) -> Floats:
    """Row by row; positive where the second vector points left of the first."""
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]

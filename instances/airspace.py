"""The dissolved zones, and the shortest flights round them."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from instances.arrays import Bools, Floats
from instances.coordinates import straight_lengths
from instances.instance import Instance


@dataclass(frozen=True)
class FlightPaths:
    """The shortest flight for each pair of points that was asked for."""

    length_m: Floats
    """Infinite where no flight is short enough."""
    bends: dict[int, Floats]
    """The corners between the ends of each flight that is not straight."""


class Airspace:
    """An instance's zones as one shape, in the instance's coordinates."""

    def __init__(self, instance: Instance) -> None:
        zones = instance.zones.features if instance.zones else ()
        parts = [shapely.Polygon(r[0], r[1:]) for zone in zones for r in zone.polygons]
        self.crs = instance.crs
        self.shape = shapely.union_all(shapely.make_valid(np.array(parts, dtype=object)))

    def contains(self, points: Floats) -> Bools:
        """Which points are in the interior. The boundary is outside, and so is NaN."""
        return np.asarray(shapely.contains_xy(self.shape, *points.T))

    def shortest_flights(self, starts: Floats, ends: Floats, longest_m: float) -> FlightPaths:
        """The flight from each start to its end, where one of at most `longest_m` exists."""
        length = straight_lengths(self.crs, starts, ends)
        bends = {}
        blocked = np.flatnonzero(self._blocked(starts, ends))
        if len(blocked):
            points = np.vstack(
                [starts[blocked], ends[blocked], shapely.get_coordinates(self.shape)]
            )
            points, index = np.unique(points, axis=0, return_inverse=True)
            a, b = np.triu_indices(len(points), 1)
            gap = straight_lengths(self.crs, points[a], points[b])
            a, b, gap = (column[gap <= longest_m] for column in (a, b, gap))
            free = ~self._blocked(points[a], points[b])
            graph = csr_array((gap[free], (a[free], b[free])), shape=(len(points),) * 2)
            distance, previous = dijkstra(graph, directed=False, return_predecessors=True)
            for pair, start, end in zip(blocked, index, index[len(blocked) :], strict=False):
                length[pair], corners = distance[start, end], []
                while (end := previous[start, end]) not in (start, -9999):
                    corners.append(end)
                bends[int(pair)] = points[corners[::-1]]
        return FlightPaths(np.where(length <= longest_m, length, np.inf), bends)

    def _blocked(self, starts: Floats, ends: Floats) -> Bools:
        lines = shapely.linestrings(np.stack([starts, ends], axis=1))
        shapely.prepare(self.shape)
        blocked = np.asarray(shapely.intersects(self.shape, lines))
        blocked[blocked] = ~shapely.touches(self.shape, lines[blocked])
        return blocked

"""The dissolved zones, and the shortest flights round them."""

from typing import NamedTuple

import numpy as np
import shapely

from instances.common import limits
from instances.common.arrays import Bools, Floats
from instances.data.instance import Instance
from instances.geography.airspace import globe
from instances.geography.airspace.bends import Bends
from instances.geography.airspace.detours import detours
from instances.geography.airspace.dissolve import ROUNDING, dissolved
from instances.geography.airspace.rings import magnitude
from instances.geography.coordinates import straight_lengths

_FIRST_REACH = 3  # times the longest straight line


class FlightPaths(NamedTuple):
    """The shortest flight for each pair of points that was asked for."""

    length_m: Floats
    """Infinite where no flight is short enough."""
    bends: Bends


class Airspace:
    """An instance's zones as one shape, in the instance's coordinates."""

    def __init__(self, instance: Instance) -> None:
        zones = instance.zones.features if instance.zones else ()
        self.crs = instance.crs
        self.shape = dissolved([rings for zone in zones for rings in zone.polygons])

    def contains(self, points: Floats) -> Bools:
        """Which points are in the interior. The boundary is outside, and so is NaN."""
        shapely.prepare(self.shape)
        inside = np.ones(len(points), dtype=np.bool_)
        # Asking all round a point puts one that rounding has moved off a slanted edge back on it.
        step = ROUNDING * magnitude(self.shape)
        for offset in ((1, 1), (1, -1), (-1, 1), (-1, -1), (0, 0)):
            x, y = (points[inside] + step * np.array(offset)).T
            if self.crs:  # the antimeridian and the poles are no boundary
                x = np.where(np.abs(x) >= 180, np.sign(x) * (step - 180), x)
                y = np.clip(y, step - 90, 90 - step)
            inside[inside] = shapely.contains_xy(self.shape, x, y)
        return inside

    def shortest_flights(self, starts: Floats, ends: Floats, longest_m: float) -> FlightPaths:
        """The flight from each start to its end, where one of at most `longest_m` exists."""
        length = straight_lengths(self.crs, starts, ends)
        length[~(length <= longest_m)] = np.inf
        pending = np.flatnonzero(np.isfinite(length))
        if self.shape.is_empty or not len(pending):
            return FlightPaths(length, Bends.straight(len(length)))
        farthest = length[pending].max()
        if self.crs:
            limits.require_within(int(farthest), globe.LONGEST_M, "metres of flight", "zones")
        longest_m = min(longest_m, globe.LONGEST_M if self.crs else 1e6 * limits.NUMBER)

        # A range far beyond the distances flown must not draw every far zone into the search.
        parts = []
        for reach in sorted({min(_FIRST_REACH * farthest, longest_m), longest_m}):
            for found in detours(self.shape, self.crs, starts[pending], ends[pending], reach):
                length[pending[found.pairs]] = found.length_m
                parts.append((pending[found.pairs], found.bends))
            if not len(pending := pending[np.isinf(length[pending])]):
                break
        return FlightPaths(length, Bends.merged(len(length), parts))

    def polyline(self, corners: Floats) -> Floats:
        """A flight through these points, as points to join with straight lines."""
        if self.crs is None or np.isnan(corners).any():
            return corners
        return globe.along_great_circles(corners)

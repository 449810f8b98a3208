"""Flights as straight legs, each with its length and its heading."""

from typing import NamedTuple, Self

import numpy as np

from instances.common.arrays import Floats, Ints

_STRAIGHT_M = 2000  # a geodesic this short is straight in degrees too, to 0.2 m


class Legs(NamedTuple):
    """Straight lines in the instance's coordinates."""

    start: Floats
    end: Floats
    flight: Ints
    """The flight of which each is a part."""
    length_m: Floats
    heading: Floats
    """Radians clockwise from north, which on the plane is the y axis."""

    @classmethod
    def between(cls, crs: str | None, start: Floats, end: Floats, flight: Ints) -> Self:
        """The legs from each start to its end."""
        if crs is None:
            east, north = (end - start).T
            return cls(start, end, flight, np.hypot(east, north), np.arctan2(east, north))
        from pyproj import Geod

        ahead, behind, length = Geod(ellps="WGS84").inv(*start.T.tolist(), *end.T.tolist())
        midway = np.exp(1j * np.radians(ahead)) - np.exp(1j * np.radians(behind))
        return cls(start, end, flight, np.array(length), np.angle(midway))

    @classmethod
    def along(cls, crs: str | None, path: Floats) -> Self:
        """The legs of one polyline, in order."""
        return cls.between(crs, path[:-1], path[1:], np.zeros(len(path) - 1, dtype=np.int64))

    def straight_on_a_grid(self, crs: str | None) -> Self:
        """The same flights, in legs so short that they are straight in degrees too."""
        if crs is None or not (self.length_m > _STRAIGHT_M).any():
            return self
        from pyproj import Geod

        geod, parts = Geod(ellps="WGS84"), (self.length_m // _STRAIGHT_M).astype(np.int64) + 1
        leg, part = numbered(parts)
        ahead = np.array(geod.inv(*self.start.T.tolist(), *self.end.T.tolist())[0])
        gone_m = (self.length_m / parts)[leg] * part
        lon, lat = self.start[leg].T
        start = np.column_stack(geod.fwd(lon, lat, ahead[leg], gone_m)[:2])
        start[part == 0] = self.start
        end = np.roll(start, -1, axis=0)
        end[np.cumsum(parts) - 1] = self.end
        return self.between(crs, start, end, self.flight[leg])


def numbered(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of these sizes: each member's group, and its place in it from 0."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]

"""The ground's height at points and along flights, interpolated bilinearly."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from instances.common.arrays import Bools, Floats, Ints
from instances.data.terrain import Terrain
from instances.geography.coordinates import near_longitude
from instances.geography.legs import Legs, numbered

_ROUNDING = 1e-6  # of a cell: a point on the grid's edge is on the grid
_BATCH = 30_000  # steps whose arrays fit in the processor's cache


class Profile(NamedTuple):
    """The ground under a path. A drone flies `altitude_m` above it."""

    distance_m: Floats
    """From the path's start."""
    points: Floats
    ground_m: Floats
    """Above sea level; NaN off the grid."""


class Steps(NamedTuple):
    """The parts of legs that each lie in one cell, where the slope changes at an even rate."""

    leg: Ints
    share: Floats
    """Of its leg's length."""
    rise_m: Floats
    """What the whole leg would rise at the step's mean slope; NaN off the grid."""
    spread_m: Floats
    """How far that figure lies above and below its mean at the step's two ends."""


class Ground:
    """A terrain, in the coordinates of its instance."""

    def __init__(self, terrain: Terrain, crs: str | None) -> None:
        self.crs, self.grid = crs, terrain.grid
        self.step = np.array([terrain.step_x, terrain.step_y])
        self._origin = np.array([terrain.west, terrain.north])
        self._last = np.array(self.grid.shape[::-1]) - 1
        width, height = (self._last * self.step).tolist()
        self.bounds = (terrain.west, terrain.north - height, terrain.west + width, terrain.north)
        """West, south, east and north. Across the antimeridian, longitudes run on past ±180°."""

    @cached_property
    def highest_m(self) -> float:
        """The greatest known height."""
        return float(np.nanmax(self.grid, initial=-np.inf))

    def heights(self, points: Floats) -> Floats:
        """Metres above sea level at rows of x and y; NaN where the ground is unknown."""
        cells = self._cells(points)
        inside = self._inside(cells)
        u, v, corner, east, south, twist = self._surface(*np.where(inside, cells.T, 0))
        return np.where(inside, corner + u * east + v * (south + u * twist), np.nan)

    def profile(self, path: Floats) -> Profile:
        """At a polyline's corners, wherever it enters a cell, and at three points in each cell."""
        legs = Legs.along(self.crs, path).straight_on_a_grid(self.crs)
        leg, begin, share = self._divided(self._cells(legs.start), self._cells(legs.end))
        leg, along = np.repeat(leg, 4), (begin[:, None] + np.outer(share, range(4)) / 4).ravel()
        corners = np.vstack([legs.start, legs.end[-1]])
        if self.crs:
            corners[:, 0] = np.unwrap(corners[:, 0], period=360)
        points = corners[leg] + along[:, None] * np.diff(corners, axis=0)[leg]
        points, gone_m = np.vstack([points, corners[-1]]), np.append(0, np.cumsum(legs.length_m))
        distance_m = np.append(gone_m[leg] + along * legs.length_m[leg], gone_m[-1])
        return Profile(distance_m, points, self.heights(points))

    def steps(self, legs: Legs) -> Iterator[Steps]:
        """The steps of legs that are straight on the grid, in batches of whole legs, in order."""
        starts, ends = self._cells(legs.start), self._cells(legs.end)
        inside = self._inside(starts) & self._inside(ends)
        starts[~inside] = ends[~inside] = 0
        moves = ends - starts
        batch = np.cumsum(np.abs(moves).sum(axis=1) + 1) // _BATCH
        for rows in np.split(np.arange(len(batch)), np.flatnonzero(np.diff(batch)) + 1):
            leg, begin, share = self._divided(starts[rows], ends[rows])
            leg += rows[0]
            across, down, middle = moves[:, 0][leg], moves[:, 1][leg], begin + share / 2
            u, v, _, east, south, twist = self._surface(
                starts[:, 0][leg] + middle * across, starts[:, 1][leg] + middle * down
            )
            rise = across * (east + v * twist) + down * (south + u * twist)
            rise[~inside[leg]] = np.nan
            yield Steps(leg, share, rise, np.abs(twist * across * down * share))

    def _cells(self, points: Floats) -> Floats:
        """Columns and rows, with fractions."""
        if self.crs:
            points = near_longitude(points, (self.bounds[0] + self.bounds[2]) / 2)
        return np.asarray((points - self._origin) / self.step * (1, -1))

    def _inside(self, cells: Floats) -> Bools:
        return np.asarray(((cells >= -_ROUNDING) & (cells <= self._last + _ROUNDING)).all(axis=1))

    def _surface(self, column: Floats, row: Floats) -> tuple[Floats, ...]:
        """The place (u, v) in a cell, and the terms of its height: 1, u, v and u·v."""
        i = np.minimum(column.astype(np.int64), self._last[0] - 1)
        j = np.minimum(row.astype(np.int64), self._last[1] - 1)
        width, flat = self.grid.shape[1], self.grid.ravel()
        first = j * width + i
        nw, ne, sw, se = (flat[first + n].astype(np.float64) for n in (0, 1, width, width + 1))
        return column - i, row - j, nw, ne - nw, sw - nw, se - sw - ne + nw

    def _divided(self, starts: Floats, ends: Floats) -> tuple[Ints, Floats, Floats]:
        """Lines cut at the grid's own: each part's line, and its beginning and length as shares."""
        cuts = [np.arange(len(starts) + 1.0)]
        for start, end, last in zip(starts.T, ends.T, self._last, strict=True):
            low = np.floor(np.minimum(start, end)).clip(-1, last) + 1
            high = np.ceil(np.maximum(start, end)).clip(0, last + 1)
            line, count = numbered(np.maximum(high - low, 0).astype(np.int64))
            cuts.append(line + (low[line] + count - start[line]) / (end - start)[line])
        ordered = np.sort(np.concatenate(cuts))
        share = np.diff(ordered)
        begin, share = ordered[:-1][share > 1e-10], share[share > 1e-10]
        line = begin.astype(np.int64)
        return line, begin - line, share

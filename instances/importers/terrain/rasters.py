"""A file's heights and their place on the map: what every reader of terrain gives."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np
from pyproj import Transformer

from instances.common.arrays import Floats
from instances.data.terrain import Heights
from instances.geography.coordinates import near_longitude, straight_lengths
from instances.importers.inputs.frames import LON_LAT, is_geographic

LOWEST_M, HIGHEST_M = -500, 9000
"""No land lies outside these, so any other number marks a void."""


@dataclass(frozen=True, eq=False)
class Placing:
    """Where a grid lies. A cell is a column and a row; whole ones are the places of its heights."""

    system: str | None
    """None on the plane."""
    origin: Floats
    axes: Floats
    """The move to the next column, and to the next row."""
    size: tuple[int, int]
    """Columns and rows."""

    @property
    def in_degrees(self) -> bool:
        return self.system is not None and is_geographic(self.system, "")

    @property
    def step_m(self) -> float:
        """The shorter side of a cell."""
        points = self.points(np.array(self.size) / 2 - [(0.5, 0.5), (-0.5, 0.5), (0.5, -0.5)])
        return float(straight_lengths(self.system, points[[0, 0]], points[1:]).min())

    def points(self, cells: Floats) -> Floats:
        """In the instance's coordinates."""
        return _moved(self.origin + cells @ self.axes, self.system, LON_LAT)

    def cells(self, points: Floats) -> Floats:
        """Of points in the instance's coordinates; NaN where the file's system does not reach."""
        own = _moved(points, LON_LAT, self.system)
        if self.in_degrees:
            own = near_longitude(own, (self.origin + np.array(self.size) / 2 @ self.axes)[0])
        return np.asarray((own - self.origin) @ np.linalg.inv(self.axes))

    def window(self, box: Floats) -> tuple[slice, slice] | None:
        """The rows and the columns that cover a box, given by two corners; None if none do."""
        cells = self.cells(lattice(box))
        if not len(cells := cells[~np.isnan(cells).any(axis=1)]):
            return None
        low = np.maximum(np.floor(cells.min(axis=0)) - 1, 0)
        high = np.minimum(np.ceil(cells.max(axis=0)) + 2, self.size)
        if (low >= high).any():
            return None
        return slice(int(low[1]), int(high[1])), slice(int(low[0]), int(high[0]))

    def part(self, rows: slice, columns: slice, merged: int = 1) -> Self:
        """A window, in which about `merged` heights each way are averaged into one."""
        first = np.array([columns.start, rows.start])
        span = np.array([columns.stop, rows.stop]) - first
        size = math.ceil(span[0] / merged), math.ceil(span[1] / merged)
        scale = span / size
        origin = self.origin + (first + (scale - 1) / 2) @ self.axes
        return replace(self, origin=origin, axes=self.axes * scale[:, None], size=size)


class Raster(NamedTuple):
    """The part of a file that is needed."""

    placing: Placing
    heights: Heights
    """Metres by row and column; NaN where it has none."""
    is_whole: bool
    """Whether it is meant to have every height, so that even a gap at its edge is a void."""


def plausible(heights: Heights) -> Heights:
    """With NaN for the numbers that mark voids."""
    return np.where((heights >= LOWEST_M) & (heights <= HIGHEST_M), heights, np.float32("nan"))


def lattice(box: Floats, count: int = 65) -> Floats:
    """Points spread evenly over a box that is given by two corners, its edges included."""
    return np.stack(np.meshgrid(*np.linspace(box[0], box[1], count).T), axis=-1).reshape(-1, 2)


def _moved(points: Floats, source: str | None, target: str | None) -> Floats:
    if source is None or target is None or source == target:
        return points
    moved = np.column_stack(_transformer(source, target).transform(points[:, 0], points[:, 1]))
    return np.where(np.isfinite(moved), moved, np.nan)


@lru_cache(maxsize=8)
def _transformer(source: str, target: str) -> Transformer:
    return Transformer.from_crs(source, target, always_xy=True)

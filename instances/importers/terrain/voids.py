"""Gaps in the heights: which are voids, and filling those from the heights round them."""

import numpy as np
from scipy import ndimage

from instances.common.arrays import Bools, Floats, Ints
from instances.data.terrain import Heights
from instances.importers.terrain.mosaic import Mosaic

_LARGEST_M2 = 100e6


def voids_in(whole: Mosaic) -> Bools:
    """A gap that is very large or reaches the files' edge is where a survey ends, and no void."""
    gaps = np.isnan(whole.heights)
    gap, _ = ndimage.label(gaps)
    is_void = np.bincount(gap.ravel()) * whole.placing.step_m**2 <= _LARGEST_M2
    for beyond in (gap[[0, -1]], gap[:, [0, -1]], gap[~whole.covered]):
        is_void[beyond] = False
    return np.asarray(gaps & (whole.promised | is_void[gap]))


def fill(heights: Heights, voids: Bools) -> None:
    """Give each void the mean of the next heights in four directions, the nearer weighing more.

    An even slope is thus restored exactly.
    """
    while (left := voids & np.isnan(heights)).any():
        rim = ndimage.binary_dilation(left) & ~np.isnan(heights)
        row, column = np.nonzero(left)
        sums = _along_rows(heights, rim, row, column) + _along_rows(heights.T, rim.T, column, row)
        if not (found := sums[1] > 0).any():
            return
        heights[row[found], column[found]] = sums[0, found] / sums[1, found]


def _along_rows(heights: Heights, rim: Bools, row: Ints, column: Ints) -> Floats:
    """The weighted sum of the rim's next heights to either side, and the sum of the weights."""
    known, width, sums = np.flatnonzero(rim), rim.shape[1], np.zeros((2, len(row)))
    after = np.searchsorted(known, row * width + column)
    for index in (after - 1, after) if len(known) else ():
        own_row, own_column = np.divmod(known[index.clip(0, len(known) - 1)], width)
        is_there = (own_row == row) & (index >= 0) & (index < len(known))
        weight = is_there / np.maximum(np.abs(own_column - column), 1)
        sums += weight * heights[own_row, own_column], weight
    return sums

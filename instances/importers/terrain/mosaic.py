"""Several rasters as one grid in the instance's coordinates."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import map_coordinates

from instances.common import limits
from instances.common.arrays import Bools, Floats
from instances.data.terrain import Heights
from instances.geography.coordinates import near_longitude, units_per_metre
from instances.importers.terrain.geotiff import FINEST_M
from instances.importers.terrain.rasters import Placing, Raster, lattice

_BATCH = 200_000


class Mosaic(NamedTuple):
    """Heights by row and column, and what the files say of the places that have none."""

    placing: Placing
    heights: Heights
    covered: Bools
    """Within some file."""
    promised: Bools
    """Within a file that is meant to have every height."""


def footprint(raster: Raster, box: Floats, crs: str | None) -> Floats | None:
    """The part of a box round a raster's heights, as two corners; None if they lie elsewhere."""
    placing = raster.placing
    points = placing.points(lattice(np.array([(0, 0), np.subtract(placing.size, 1)])))
    points = near_longitude(points, box[:, 0].mean()) if crs else points
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    corners = np.array([np.maximum(low, box[0]), np.minimum(high, box[1])])
    return corners if (corners[0] <= corners[1]).all() else None


def mosaic(rasters: Sequence[Raster], box: Floats, crs: str | None) -> Mosaic:
    """A grid over the box. Where rasters overlap, the finer counts, and then the earlier."""
    rasters = sorted(rasters, key=lambda r: round(math.log2(r.placing.step_m) + 0.25))
    placing = _grid(rasters[0].placing, box, crs)
    shape = placing.size[::-1]
    whole = Mosaic(placing, np.full(shape, np.nan, np.float32), *np.zeros((2, *shape), np.bool_))
    for raster in rasters:
        own = footprint(raster, box, crs)
        if own is not None and (window := placing.window(own)):
            _add(raster, whole, *window)
    return whole


def _grid(finest: Placing, box: Floats, crs: str | None) -> Placing:
    """The finest raster's own grid if that runs along the instance's axes, else one twice as fine.

    Either way, interpolating a second time takes little or nothing off its ridges.
    """
    if (finest.in_degrees or crs is None) and not (finest.axes[0, 1] or finest.axes[1, 0]):
        origin, step = finest.points(np.zeros((1, 2))), np.abs(finest.axes.diagonal())
        origin = (near_longitude(origin, box[:, 0].mean()) if crs else origin)[0]
    else:
        step_m = max(finest.step_m / 2, FINEST_M)
        origin, step = box[0], step_m * units_per_metre(crs, box[:, 1].mean())
    count = np.prod((box[1] - box[0]) / step + 3)
    step = step * math.ceil(math.sqrt(count / limits.TERRAIN_HEIGHTS))
    low, high = np.floor((box[0] - origin) / step + 1e-6), np.ceil((box[1] - origin) / step - 1e-6)
    columns, rows = np.maximum(high - low + 1, 2).astype(int).tolist()
    north_west = (origin + step * (low[0], high[1])).round(12)
    return Placing(crs, north_west, np.diag(step * (1, -1)), (columns, rows))


def _add(raster: Raster, whole: Mosaic, rows: slice, columns: slice) -> None:
    gaps, values = np.isnan(raster.heights), np.nan_to_num(raster.heights)
    last, band = np.subtract(raster.placing.size, 1), max(_BATCH // whole.placing.size[0], 1)
    for first in range(rows.start, rows.stop, band):
        part = slice(first, min(first + band, rows.stop)), columns
        row, column = np.mgrid[part].reshape(2, -1)
        cells = raster.placing.cells(whole.placing.points(np.column_stack([column, row])))
        # A height stands for half a cell each way, which closes the seam between two files.
        inside = (np.abs(cells - last / 2) <= last / 2 + 0.5 + 1e-6).all(axis=1)
        row, column, at = row[inside], column[inside], cells[inside].round(6).T[::-1]
        whole.covered[row, column] = True
        whole.promised[row, column] |= raster.is_whole
        found = map_coordinates(values, at, order=1, mode="nearest")
        found[map_coordinates(gaps, at, np.float32, order=1, mode="nearest") > 0] = np.nan
        before = whole.heights[row, column]
        whole.heights[row, column] = np.where(np.isnan(before), found, before)

"""Where a drone that follows the ground reaches a floor above sea level, rounded outward."""

import contourpy
import numpy as np
import shapely
from shapely.affinity import translate

from instances.common.arrays import Floats
from instances.geography.airspace.rings import polygons_in
from instances.geography.coordinates import units_per_metre
from instances.geography.ground import Ground
from instances.importers.zones.drawing import cut_at_antimeridian, grown

_STEP_M = 20  # between the heights from which an outline is drawn, where the grid is coarser
_SMOOTHING_M = 30  # every corner of an outline slows the search for flights
_SAMPLES = 4_000_000


def over_high_ground(
    zone: shapely.Geometry, ground: Ground, level_m: float, clearance_m: float
) -> shapely.Geometry:
    """The part of a zone where the ground reaches a level. The zone has its clearance already."""
    if (window := _window(zone, ground)) is None:
        return shapely.Polygon()
    (rows, columns), per_metre = window, _per_metre(ground)
    if not (ground.grid[rows, columns] >= level_m).any():
        return shapely.Polygon()
    most = max(np.sqrt(_SAMPLES / ground.grid[rows, columns].size) // 1, 1)
    parts = np.minimum(np.ceil(ground.step / per_metre / _STEP_M), most).astype(int).tolist()
    heights = _refined(_refined(ground.grid[rows, columns], parts[1]).T, parts[0]).T
    step = ground.step / parts
    high = _outline(heights, level_m - 0.01, _corner(ground, window), step)
    # A contour that is straight in each cell is less than a cell from the true one.
    flat = shapely.transform(high, lambda points: points / per_metre)
    smooth = shapely.transform(flat.simplify(_SMOOTHING_M), lambda points: points * per_metre)
    margin_m = (step / per_metre).max() + _SMOOTHING_M + clearance_m
    return _within(zone, grown(shapely.make_valid(smooth), margin_m, bool(ground.crs)), ground)


def over_unknown_ground(zone: shapely.Geometry, ground: Ground) -> shapely.Geometry:
    """The part of a zone that lies off the grid, or over cells that lack a height.

    No flight goes there in any case, so this is rounded inward, away from the known ground.
    """
    extent = shapely.box(*ground.bounds)
    parts = [zone.difference(cut_at_antimeridian(extent) if ground.crs else extent)]
    if (window := _window(zone, ground)) and (gaps := np.isnan(ground.grid[window])).any():
        outline = _outline(1.0 * gaps, 0.5, _corner(ground, window), ground.step)
        parts.append(
            _within(zone, shapely.make_valid(outline.simplify(ground.step.min() / 2)), ground)
        )
    return shapely.union_all(polygons_in(parts))


def _window(zone: shapely.Geometry, ground: Ground) -> tuple[slice, slice] | None:
    """The rows and columns of the cells under a zone."""
    turns = [translate(zone, turn) for turn in (-360, 0, 360)] if ground.crs else [zone]
    if not len(over := polygons_in(shapely.intersection(turns, shapely.box(*ground.bounds)))):
        return None
    west, south, east, north = shapely.total_bounds(over)
    left, top = ground.bounds[::3]
    cells = np.array([(west - left, top - north), (east - left, top - south)]) / ground.step
    (x0, y0), (x1, y1) = np.maximum(np.add(cells.astype(int), [[-1], [3]]), 0).tolist()
    return slice(y0, y1), slice(x0, x1)


def _corner(ground: Ground, window: tuple[slice, slice]) -> Floats:
    return np.asarray(ground.bounds[::3] + ground.step * (window[1].start, -window[0].start))


def _per_metre(ground: Ground) -> Floats:
    """Where a cell is widest in metres, so that no length is underrated."""
    _, south, _, north = ground.bounds
    return units_per_metre(ground.crs, float(np.clip(0, south, north)))


def _refined(heights: np.ndarray, parts: int) -> Floats:
    """With each step from row to row cut into equal parts."""
    between = np.linspace(heights[:-1], heights[1:], parts, endpoint=False, axis=1)
    between[:, 0] = heights[:-1]
    return np.vstack([between.reshape(-1, heights.shape[1]), heights[-1]])


def _outline(values: Floats, level: float, corner: Floats, step: Floats) -> shapely.Geometry:
    """Where a grid is above a level. NaN is below it."""
    grid = np.nan_to_num(values, nan=level - 1)
    found = contourpy.contour_generator(z=grid, fill_type="OuterOffset").filled(level, np.inf)
    areas = []
    for cells, offsets in zip(found[0], found[1], strict=True):
        shell, *holes = np.split(
            corner + np.asarray(cells) * step * (1, -1), np.asarray(offsets)[1:-1]
        )
        areas.append(shapely.Polygon(shell, holes))
    return shapely.make_valid(shapely.MultiPolygon(areas))


def _within(zone: shapely.Geometry, area: shapely.Geometry, ground: Ground) -> shapely.Geometry:
    area = cut_at_antimeridian(area) if ground.crs else area
    return shapely.multipolygons(polygons_in(zone.intersection(area)))

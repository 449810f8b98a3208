"""Which stops are near each other."""

from typing import Any

import numpy as np

from instances.common.arrays import Floats
from instances.problem import RETURN, Problem

_NEAR = 48
_WAITING_WEIGHT = 0.2  # against driving, as in Vidal's hybrid genetic search


def nearest_stops(drive_s: Floats, windows: tuple[Floats, Floats] | None = None) -> Any:
    """For each stop, the others with the shortest drive there or back, nearest first.

    With each stop's earliest and latest time, the least waiting between the two counts too.
    """
    count = len(drive_s)
    width = min(_NEAR, count - 1)
    near = np.empty((count, width), dtype=np.int64)
    for first in range(0, count, 256):
        rows = np.arange(first, min(first + 256, count))
        times = np.minimum(drive_s[rows], drive_s[:, first : first + 256].T)
        if windows is not None:
            earliest, latest = windows
            apart = np.maximum(earliest - latest[rows, None], earliest[rows, None] - latest)
            times = times + _WAITING_WEIGHT * np.maximum(apart - times, 0)
        times[rows - first, rows] = np.inf
        nearest = np.sort(np.argpartition(times, width - 1)[:, :width])
        ranks = np.argsort(np.take_along_axis(times, nearest, 1), kind="stable")
        near[rows] = np.take_along_axis(nearest, ranks, 1)
    return near


def stop_windows(problem: Problem) -> tuple[Floats, Floats]:
    """The span of the windows of each stop's own parcels; the whole day if it has none."""
    options, demand = problem.options, problem.demand
    own = ~options.drone & (options.stop > RETURN)
    earliest, latest = np.full((2, problem.n_stops), np.nan)
    np.fmin.at(earliest, options.stop[own], demand.earliest_s[options.parcel[own]])
    np.fmax.at(latest, options.stop[own], demand.latest_s[options.parcel[own]])
    return np.nan_to_num(earliest), np.where(np.isnan(latest), np.inf, latest)

"""A bound from any duals at all, in which each stop chooses its work and its way on by itself."""

import numpy as np

from formulations.solvers.branch_and_cut.programme import Programme
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from instances.common.arrays import Floats
from instances.problem import RETURN, START


def lagrangian_bound_s(lp: Relaxation, programme: Programme, onward_s: Floats) -> float:
    """The least cost with the rows between stops priced at their duals, and the others kept.

    `onward_s` is the least reduced cost of an arc from each stop, in the LP or not.
    """
    layout, options, duals = lp.layout, lp.problem.options, _duals(lp, programme)
    reduced = programme.cost - duals @ programme.matrix
    alone = programme.least_by_column(reduced)
    work = alone[layout.assign]
    trucked = np.bincount(options.stop, work * ~options.drone, lp.problem.n_stops)
    stops = reduced[layout.visit] + trucked
    for stop, site in layout.levels.items():
        levels = reduced[layout.reach[stop]] + np.bincount(site.level, work[site.options])
        stops[stop] += np.cumsum(levels).min(initial=0)
    on_the_way = slice(RETURN + 1, None)
    stops[on_the_way] = np.minimum(stops[on_the_way] + onward_s[on_the_way], 0)
    alone[np.concatenate([layout.assign, layout.visit, *layout.reach.values()])] = 0
    alone[layout.first_arc :] *= lp.tails == START
    return float(programme.least_of_rows(duals) + stops.sum() + alone.sum())


def _duals(lp: Relaxation, programme: Programme) -> Floats:
    """Without the rows that are kept. A count of launches costs nothing unless its cap can bind."""
    layout, options, duals = lp.layout, lp.problem.options, lp.all_duals()
    duals[layout.within_stop] = 0
    reduced = (programme.cost - duals @ programme.matrix)[layout.launches]
    is_free = lp.problem.stops.cap >= np.bincount(options.stop, options.drone, lp.problem.n_stops)
    signs = programme.matrix[layout.count_launches, layout.launches]
    duals[layout.count_launches] += is_free * reduced * signs
    return duals

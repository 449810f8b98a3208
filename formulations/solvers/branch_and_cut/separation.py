"""All families of cuts behind one call."""

from functools import lru_cache, partial

from formulations.models.scope import Scope
from formulations.solvers.branch_and_cut.arrival import ArrivalCuts
from formulations.solvers.branch_and_cut.capacity import binding_capacities, capacity_cuts
from formulations.solvers.branch_and_cut.clock import clock_cuts
from formulations.solvers.branch_and_cut.conflicts import conflict_cuts
from formulations.solvers.branch_and_cut.connectivity import ConnectivityCuts
from formulations.solvers.branch_and_cut.precedence import order_cuts
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import Point, Row
from formulations.solvers.branch_and_cut.trucks import duration_cuts, load_cuts
from formulations.solvers.incumbent import Incumbent

_NEARLY_CONNECTED = 3
"""Arrivals mean little, and cost an LP each, while the route breaks more cuts than this."""


class Separator:
    """Its cuts hold for every plan that beats the best one. A whole point without any is a plan."""

    def __init__(self, lp: Relaxation, scope: Scope, incumbent: Incumbent) -> None:
        self._lp, self._scope, self._incumbent = lp, scope, incumbent
        self._connectivity_cuts, self._arrival_cuts = ConnectivityCuts(lp), ArrivalCuts(lp, scope)
        self._capacities = lru_cache(1)(partial(binding_capacities, lp, scope))

    def __call__(self, point: Point, is_whole: bool = False) -> list[Row]:
        lp, scope, problem = self._lp, self._scope, self._lp.problem
        cutoff_s = min(self._incumbent.cutoff_s, scope.ceiling_s)
        rows = [*self._connectivity_cuts(point), *order_cuts(lp, point)]
        if len(rows) <= _NEARLY_CONNECTED:
            rows += self._arrival_cuts(point, is_whole)
        if problem.fleet.trucks > 1:
            rows += duration_cuts(lp, scope, point, cutoff_s)
            rows += load_cuts(lp, point) if problem.capacity_binds else ()
        if problem.has_windows:
            rows += clock_cuts(lp, scope, point, cutoff_s)
        if is_whole and not problem.is_plain:
            rows += conflict_cuts(lp, scope, point, cutoff_s)
        return [*rows, *capacity_cuts(lp.layout, point, self._capacities(cutoff_s))]

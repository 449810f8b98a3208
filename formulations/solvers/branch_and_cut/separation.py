"""All families of cuts behind one call."""

from functools import lru_cache, partial

from formulations.models.scope import Scope
from formulations.solvers.branch_and_cut.arrival import ArrivalCuts
from formulations.solvers.branch_and_cut.capacity import binding_capacities, capacity_cuts
from formulations.solvers.branch_and_cut.clock import clock_cuts
from formulations.solvers.branch_and_cut.conflicts import conflict_cuts
from formulations.solvers.branch_and_cut.connectivity import ConnectivityCuts
from formulations.solvers.branch_and_cut.passages import MOST_STOPS, fewest_passages, passage_cuts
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
        self._passages = lru_cache(1)(partial(fewest_passages, lp.problem, scope))

    def __call__(self, point: Point, is_whole: bool = False) -> list[Row]:
        lp, scope, problem = self._lp, self._scope, self._lp.problem
        cutoff_s = min(self._incumbent.cutoff_s, scope.ceiling_s)
        rows = [*self._connectivity_cuts(point), *order_cuts(lp, point)]
        if len(rows) <= _NEARLY_CONNECTED:
            rows += self._arrival_cuts(point, is_whole)
        if is_whole and not problem.is_plain:
            rows += conflict_cuts(lp, scope, point, cutoff_s)
        rows += self._route_cuts(point, cutoff_s)
        return [*rows, *capacity_cuts(lp.layout, point, self._capacities(cutoff_s))]

    def _route_cuts(self, point: Point, cutoff_s: float) -> list[Row]:
        """The table's cuts are the cheaper and the stronger, so flows wait until it has none."""
        lp, scope, problem = self._lp, self._scope, self._lp.problem
        several, rows = problem.fleet.trucks > 1, []
        if (several or problem.has_windows) and problem.n_stops <= MOST_STOPS:
            rows = list(passage_cuts(lp, point, self._passages(cutoff_s)))
        if rows:
            return rows
        if several:
            rows += duration_cuts(lp, scope, point, cutoff_s)
        if several and problem.capacity_binds:
            rows += load_cuts(lp, point)
        if problem.has_windows:
            rows += clock_cuts(lp, scope, point, cutoff_s)
        return rows

"""The root: cuts and arcs join a small LP until its bound holds for all arcs."""

import math

import numpy as np

from formulations.models.routes import route_arcs
from formulations.models.scope import tight_scope
from formulations.solvers.branch_and_cut.first_order import FirstOrder
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import Point
from formulations.solvers.branch_and_cut.separation import Separator
from formulations.solvers.incumbent import Incumbent
from instances.common.arrays import Bools, Floats
from instances.problem import RETURN, START

_NEIGHBOURS = 6
_NEW_ARCS = 4
"""The most arcs from each stop that one pricing adds."""
_ROUNDS_BETWEEN_PRICING = 4
_LONG_SOLVE = 3000
"""After this many iterations pricing comes at once, so that a time limit finds a recent bound."""
_IDLE_SOLVES = 5
_STALL = 2e-5
_PATIENCE = 3
"""Cutting ends when this many pricings in a row have gained less than `_STALL` of the bound."""
_MOST_COLUMNS = 5_000
"""On a larger LP, the simplex method's rounds take so long that rough solutions go first."""
_ROUGH_IDLE_SOLVES, _ROUGH_STALL, _ROUGH_PATIENCE = 3, 3e-3, 5
"""Those end when so many pricings have together closed less than this share of the gap."""


class Root:
    """The LP over each stop's shortest arcs and the best plan's; pricing stands in for the rest."""

    def __init__(self, incumbent: Incumbent, ceiling_s: float | None = None) -> None:
        problem = incumbent.problem
        ceiling_s = incumbent.ceiling_s if ceiling_s is None else ceiling_s
        scope = tight_scope(problem, ceiling_s, incumbent.most_left_out)
        drive = np.where(scope.arcs, problem.drive_s, np.inf)
        arcs = _least_in_each_row(drive, _NEIGHBOURS) | _least_in_each_row(drive.T, _NEIGHBOURS).T
        arcs[START] = arcs[:, RETURN] = True
        for arc in route_arcs(incumbent.solution) if incumbent.solution else ():
            arcs[arc] = True
        self.lp = Relaxation(problem, scope, arcs & scope.arcs, incumbent.run)
        self.scope, self.separate = scope, Separator(self.lp, scope, incumbent)
        self._incumbent, self._ceiling_s = incumbent, ceiling_s
        self._alive = scope.arcs.copy()
        """The arcs that a better plan could use."""

    def solve(self) -> None:
        """Prove the root's bound."""
        lp, incumbent, best_s, stalls = self.lp, self._incumbent, -math.inf, 0
        if len(lp.lower) > _MOST_COLUMNS:
            self._approach()
        while incumbent.bound_s < incumbent.cutoff_s:
            point, is_clean = self._cut()
            if point is None:
                drive = np.where(self._absent(), lp.problem.drive_s, np.inf)
                wanted = _least_in_each_row(drive, len(lp.tails) // len(drive) + 1)
                if not wanted.any():
                    incumbent.prove(math.inf)
                    return
            else:
                wanted = self._price(point)
                if not wanted.any() and (is_clean or point.got_s >= incumbent.cutoff_s):
                    return
                stalls = 0 if point.got_s > best_s + _STALL * point.got_s else stalls + 1
                if not wanted.any() and stalls >= _PATIENCE:
                    return
                best_s = point.got_s
            lp.add_arcs(wanted)

    def hold_all_arcs(self) -> None:
        """Leave in the LP exactly the arcs that a better plan could use."""
        self.lp.keep_arcs(self._alive)
        self.lp.add_arcs(self._absent())

    def _approach(self) -> None:
        """Gather cuts and arcs at rough solutions, for as long as their bound rises."""
        lp, incumbent, bounds = self.lp, self._incumbent, [-math.inf] * _ROUGH_PATIENCE
        rough = FirstOrder(lp, self._ceiling_s)
        while incumbent.bound_s < incumbent.cutoff_s:
            point = rough.solve()
            reduced = np.where(self._alive, lp.reduced_costs(), np.inf)
            bound = min(rough.bound_s(reduced.min(axis=1)), incumbent.cutoff_s, self._ceiling_s)
            incumbent.prove(bound)
            bounds.append(max(bound, bounds[-1]))
            gain, gap = bounds[-1] - bounds[-_ROUGH_PATIENCE - 1], self._ceiling_s - bounds[-1]
            if gain <= _ROUGH_STALL * gap:
                break
            present = np.where(self._absent(), 0, reduced).min(axis=1, keepdims=True, initial=0)
            lp.add_arcs(_least_in_each_row(np.where(reduced < present, reduced, np.inf), 2))
            for turn in range(_ROUNDS_BETWEEN_PRICING - 1):
                rows = self.separate(rough.solve() if turn else point)
                lp.drop_idle(_ROUGH_IDLE_SOLVES)
                lp.add(rows)
        lp.drop_idle(1)

    def _cut(self) -> tuple[Point | None, bool]:
        """The LP's optimum after some rounds of cuts, and whether it is known to break none."""
        lp = self.lp
        point = lp.solve()
        for _ in range(_ROUNDS_BETWEEN_PRICING):
            if point is None or point.got_s >= self._incumbent.cutoff_s:
                break
            if lp.highs.getInfo().simplex_iteration_count > _LONG_SOLVE:
                break
            rows = self.separate(point)
            if not rows:
                return point, True
            lp.drop_idle(_IDLE_SOLVES)
            lp.add(rows)
            point = lp.solve()
        return point, False

    def _price(self, point: Point) -> Bools:
        """Prove the bound over all arcs, rule out the dearest, and return the most useful."""
        reduced, cutoff = self.lp.reduced_costs(), self._incumbent.cutoff_s
        absent = np.where(self._absent(), reduced, np.inf)
        # The start's arcs are all present and one leaves any other stop, which limits the gain.
        bound = point.got_s + absent.min(axis=1, initial=0).sum()
        self._incumbent.prove(min(bound, cutoff))
        self._alive &= bound + reduced < cutoff
        return _least_in_each_row(np.where(absent < -1e-9 * point.got_s, absent, np.inf), _NEW_ARCS)

    def _absent(self) -> Bools:
        absent = self._alive.copy()
        absent[self.lp.tails, self.lp.heads] = False
        return absent


def _least_in_each_row(values: Floats, count: int) -> Bools:
    least = np.zeros(values.shape, dtype=np.bool_)
    np.put_along_axis(least, np.argsort(values, axis=1, kind="stable")[:, :count], True, axis=1)
    return least & np.isfinite(values)

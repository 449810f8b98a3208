"""The best plan and the best bound of an exact solve, as they improve."""

import math
from typing import Any

from formulations.scope import ordered_pairs
from instances.costs import solution_times, workload
from instances.problem import Problem, Solution
from instances.run import PROOF_GAP, Outcome, Run

SOLVER_GAP = PROOF_GAP / 2
"""Solvers close the gap further than a proof needs, which leaves room for their tolerances."""


class Findings:
    """Plans are costed from the data, never taken at a solver's word."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.solution: Solution | None = None
        self.got_s = math.inf
        self.bound_s = 0.0
        self.stats: dict[str, Any] = {}
        self._ordered = ordered_pairs(problem)
        self.offer(run.start)

    @property
    def ceiling_s(self) -> float | None:
        """The best plan's GOT, if there is a plan."""
        return None if self.solution is None else self.got_s

    @property
    def cutoff_s(self) -> float:
        """Only plans under this GOT are still of interest."""
        return min(self.got_s * (1 - SOLVER_GAP), self.got_s - SOLVER_GAP)

    @property
    def is_settled(self) -> bool:
        """Whether the plan is proven optimal, or the problem infeasible."""
        return self.bound_s >= self.cutoff_s

    def offer(self, solution: Solution | None) -> None:
        """Keep a solution if it is a plan and the best so far."""
        if solution is not None and self._is_plan(solution):
            got = solution_times(self.problem, solution).got_s
            if got < self.got_s:
                self.solution, self.got_s = solution, got
                self.run.report(got_s=got)

    def prove(self, bound_s: float) -> None:
        """Note that no plan better than the best one is under `bound_s`, which may be infinite."""
        self.bound_s = max(self.bound_s, min(bound_s, self.got_s))
        self.run.report(bound_s=self.bound_s)

    def outcome(self) -> Outcome:
        if math.isinf(self.bound_s):
            return Outcome(infeasible=True, stats=self.stats)
        return Outcome(self.solution, self.bound_s, stats=self.stats)

    def _is_plan(self, solution: Solution) -> bool:
        place = {stop: number for number, stop in enumerate(solution.order.tolist())}
        if sorted(place) != workload(self.problem, solution.choice).visited.tolist():
            return False
        return all(place[a] < place[b] for a, b in self._ordered if a in place and b in place)

"""The best plan and the best bound of an exact solve, as they improve."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from formulations.models.routes import count_left_out
from formulations.models.scope import horizon_s
from instances.data.result import Progress
from instances.evaluation.rules import is_plan
from instances.evaluation.timing import solution_times
from instances.problem import Problem, Solution
from instances.run import PROOF_GAP, Outcome, Run, Watch

SOLVER_GAP = PROOF_GAP / 10
"""Solvers close the gap further than a proof needs, which leaves room for their tolerances."""

LARGEST_CEILING_S = 1e7
_CEILING_FACTOR = 300


class OutOfTime(Exception):
    """The run ended in the middle of a step, or has what it was for."""


class SolverFailed(Exception):
    """A solver gave up for another reason than time. It ends the run with `stats.solver_error`."""


def keep_time(run: Run) -> None:
    """Raise `OutOfTime` if the run is over."""
    if run.is_over():
        raise OutOfTime


def aside(run: Run, listener: Callable[[Progress], None] | None = None) -> Run:
    """A run on the same clock, whose progress goes to `listener` alone."""
    return replace(run, watch=Watch(listener, run.watch.interrupted, run.watch.began))


class Incumbent:
    """Plans are costed from the data, never taken at a solver's word."""

    def __init__(
        self, problem: Problem, run: Run, most_left_out: int = 0, any_plan: bool = False
    ) -> None:
        self.problem, self.run, self._any_plan = problem, run, any_plan
        self.most_left_out = most_left_out
        """Plans, bounds and proofs are all about the plans that leave out at most so many."""
        self.solution: Solution | None = None
        self.got_s = math.inf
        self.bound_s = 0.0
        self.ceiling_s = math.inf
        """The attempt under way need not consider plans with a GOT over this."""
        self.stats: dict[str, Any] = {}
        self._beyond_any_plan_s = horizon_s(problem) * (1 + PROOF_GAP) + 1
        self._lock, self._thread = threading.Lock(), threading.current_thread()
        self._from_search: Solution | None = None
        self.offer(run.start)
        self._catch_up()

    @property
    def cutoff_s(self) -> float:
        """Only plans under this GOT are of interest to the attempt under way."""
        return min(self.got_s * (1 - SOLVER_GAP), self.got_s - SOLVER_GAP, self.ceiling_s)

    @property
    def is_settled(self) -> bool:
        """Whether the plan is proven optimal, or the problem infeasible."""
        gap = PROOF_GAP * max(self.got_s, 1) if self.solution else 0
        return self.bound_s >= min(self.got_s - gap, self._beyond_any_plan_s)

    def offer(self, solution: Solution | None) -> None:
        """Keep a solution if it is a plan and the best so far."""
        if solution is None or count_left_out(solution) > self.most_left_out:
            return
        got = solution_times(self.problem, solution).got_s
        if got < self.got_s and is_plan(self.problem, solution, partial=True):
            with self._lock:
                if got < self.got_s:
                    self.solution, self.got_s = solution, got
            self._report()
            if self._any_plan:
                raise OutOfTime

    def prove(self, bound_s: float) -> None:
        """Note that the attempt has no plan left under `bound_s`, which may be infinite."""
        self.bound_s = max(self.bound_s, min(bound_s, self.got_s, self.ceiling_s))
        self._catch_up()
        self._report()

    def _catch_up(self) -> None:
        """Take over the best plan of a GA that runs beside the proof."""
        if (plan := self.run.watch.exchange.plan) is not self._from_search:
            self._from_search = plan
            self.offer(plan)

    def _report(self) -> None:
        """Only from the thread that began the solve, which is where a listener expects it."""
        if threading.current_thread() is self._thread:
            is_bound = 0 < self.bound_s < self._beyond_any_plan_s
            self.run.report(self.got_s, self.bound_s if is_bound else None)

    def prove_empty(self) -> None:
        """Note a solver's verdict of no plan under the ceiling, unless the best plan refutes it."""
        if self.got_s > self.ceiling_s:
            self.prove(math.inf)

    def settle(self, attempt: Callable[["Incumbent"], None]) -> Outcome:
        """Make attempts under new ceilings until the problem is settled or no attempt can help.

        A ceiling is a model's big M. Far above the optimum it would drown the solver's tolerances,
        as when a drive matrix bars an arc with 1e9, so it stays within a factor of the bound.
        """
        with self._until_stopped():
            while not self.is_settled and not self.run.is_over():
                safe = _CEILING_FACTOR * max(self.bound_s, 1)
                ceiling = min(self.got_s, safe, self._beyond_any_plan_s)
                if ceiling == self.ceiling_s:
                    break
                self.ceiling_s = ceiling
                if ceiling <= LARGEST_CEILING_S:
                    attempt(self)
                else:
                    self._in_larger_units(attempt)
        return self._outcome()

    def settle_once(self, attempt: Callable[["Incumbent"], None]) -> Outcome:
        """Make one attempt at all plans, for a model that is built already."""
        self.ceiling_s = self._beyond_any_plan_s
        with self._until_stopped():
            attempt(self)
        return self._outcome()

    @contextmanager
    def _until_stopped(self) -> Iterator[None]:
        try:
            yield
        except OutOfTime:
            pass
        except SolverFailed as failure:
            self.stats["solver_error"] = str(failure)

    def _in_larger_units(self, attempt: Callable[["Incumbent"], None]) -> None:
        """Solvers' tolerances are absolute, and prove falsehoods among numbers near 1e9."""
        unit = 2.0 ** math.ceil(math.log2(self.ceiling_s / LARGEST_CEILING_S) + 4)
        attempt(_Scaled(self, unit))

    def _outcome(self) -> Outcome:
        if self.solution is None and self.is_settled:
            return Outcome(infeasible=True, stats=self.stats)
        return Outcome(self.solution, self.bound_s, stats=self.stats)


class _Scaled(Incumbent):
    """An incumbent as seen in a larger unit of time. The original still judges each plan."""

    def __init__(self, original: Incumbent, unit_s: float) -> None:
        self._original, self._unit_s = original, unit_s
        problem = _in_units(original.problem, unit_s)
        super().__init__(problem, aside(original.run), original.most_left_out)
        self.ceiling_s, self.stats = original.ceiling_s / unit_s, original.stats
        self.bound_s = original.bound_s / unit_s

    def offer(self, solution: Solution | None) -> None:
        self._original.offer(solution)
        self.solution, self.got_s = self._original.solution, self._original.got_s / self._unit_s

    def prove(self, bound_s: float) -> None:
        self._original.prove(min(bound_s, self.ceiling_s) * self._unit_s)
        self.bound_s = self._original.bound_s / self._unit_s


def _in_units(problem: Problem, unit_s: float) -> Problem:
    stops, options, demand = problem.stops, problem.options, problem.demand
    return replace(
        problem,
        drive_s=problem.drive_s / unit_s,
        back_s=problem.back_s / unit_s,
        options=options._replace(
            trip_s=options.trip_s / unit_s, one_way_s=options.one_way_s / unit_s
        ),
        stops=stops._replace(
            service_s=stops.service_s / unit_s, transshipment_s=stops.transshipment_s / unit_s
        ),
        fleet=replace(problem.fleet, preflight_s=problem.fleet.preflight_s / unit_s),
        demand=replace(
            demand, earliest_s=demand.earliest_s / unit_s, latest_s=demand.latest_s / unit_s
        ),
    )

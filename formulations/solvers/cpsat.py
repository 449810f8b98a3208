"""`cpsat`: solving the CP-SAT model."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

from ortools.sat.python import cp_model

from formulations.models.cpsat.model import CpsatModel
from formulations.solvers.background import supervised
from formulations.solvers.incumbent import SOLVER_GAP, Incumbent, keep_time
from formulations.solvers.scheduling import Scheduler
from instances.evaluation.rules import is_plan
from instances.problem import Solution

_FULL_PORTFOLIO = 8
"""With fewer workers, CP-SAT would leave out the search with the strongest LP."""


def solve_with_cpsat(incumbent: Incumbent) -> None:
    """Offer each plan that CP-SAT finds, and prove its bound."""
    problem, precision_s = incumbent.problem, SOLVER_GAP * max(incumbent.bound_s, 1)
    check = partial(keep_time, incumbent.run)
    model = CpsatModel(problem, incumbent.ceiling_s, incumbent.most_left_out, precision_s, check)
    if incumbent.solution is not None:
        model.add_hint(incumbent.solution)
    while (value := _search(model, incumbent)) and not incumbent.is_settled:
        found = model.solution(value)
        if found is None or is_plan(problem, found, partial=True):
            return
        # Rounding hid that it is late or too heavy. Another deal of its flights may yet be in time.
        incumbent.offer(Scheduler(problem, check).best(found))
        model.forbid(value)
        check()


def _search(model: CpsatModel, incumbent: Incumbent) -> Callable[[Any], int] | None:
    """Gives the values of the model's optimum, if that is reached."""
    run, solver, tick_s = incumbent.run, cp_model.CpSolver(), model.ticks.size
    parameters = solver.parameters
    parameters.num_workers, parameters.random_seed = run.workers, run.seed % 2**31
    parameters.max_time_in_seconds, parameters.relative_gap_limit = run.remaining(), SOLVER_GAP
    parameters.linearization_level = 2  # the circuit's cuts
    if run.workers < _FULL_PORTFOLIO:
        parameters.subsolvers.append("max_lp")
    parameters.catch_sigint_signal = False
    solutions: deque[Solution | None] = deque()
    bounds: deque[float] = deque([0], maxlen=1)
    solver.best_bound_callback = bounds.append

    def poll() -> None:
        while solutions:
            incumbent.offer(solutions.popleft())
        incumbent.prove(bounds[0] * tick_s)

    listener = _Listener(lambda value: solutions.append(model.solution(value)))
    status = supervised(lambda: solver.solve(model.cp, listener), solver.stop_search, poll, run)
    incumbent.stats |= {"solver_status": solver.status_name(status), "tick_s": tick_s}
    if status == cp_model.INFEASIBLE:
        incumbent.prove_empty()
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        incumbent.prove(solver.best_objective_bound * tick_s)
    return solver.value if status == cp_model.OPTIMAL else None


class _Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, take: Callable[[Callable[[Any], int]], None]) -> None:
        super().__init__()
        self._take = take

    def on_solution_callback(self) -> None:
        self._take(self.value)

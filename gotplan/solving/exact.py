"""The exact methods, which start from the GA's plan."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from formulations.models.routes import count_left_out
from formulations.solvers import sizes
from formulations.solvers.incumbent import Incumbent, aside
from formulations.solvers.partial import empty_plan, settle_partial
from formulations.solvers.quick_bound import quick_bound_s
from gotplan.solving.paper_only import paper_only
from instances.common.errors import InputError
from instances.data.fields import Flag, Id, Record
from instances.data.validation import validated
from instances.evaluation.matching import assignment_within_caps
from instances.evaluation.timing import solution_times
from instances.problem import LEFT_OUT, Problem
from instances.run import Method, Outcome, Run

Attempt = Callable[[Incumbent], None]

log = logging.getLogger(__name__)

_WARM_START_SHARE = 0.3


class PaperSettings(Record):
    """The options of `milp-paper`."""

    solver: Id = "highs"
    """Pyomo's name for the solver."""


class CpsatSettings(Record):
    """The options of `cpsat`."""

    warm_start: Flag = True
    """Whether the GA supplies the first plan."""


class MilpSettings(CpsatSettings):
    """The options of `milp`."""

    solver: Id | None = None
    """Pyomo's name for a solver that gets the complete model, in place of the branch and cut."""


def exact_method(name: str, options: Mapping[str, Any]) -> Method:
    """The exact method `name`, with its libraries loaded."""
    given, source = dict(options), f"options of {name}"
    if name == "milp-paper":
        solver = validated(PaperSettings, given, source).solver
        return paper_only(
            name, partial(_solve, name, sizes.COMPLETE, _complete(name, solver), None)
        )
    if name == "cpsat":
        from formulations.solvers.cpsat import solve_with_cpsat

        first = _first_search(validated(CpsatSettings, given, source))
        return partial(_solve, name, sizes.COMPLETE, solve_with_cpsat, first)
    settings = validated(MilpSettings, given, source)
    first = _first_search(settings)
    if settings.solver:
        attempt = _complete(name, settings.solver)
        return partial(_solve, name, sizes.COMPLETE, attempt, first)
    from formulations.solvers.branch_and_cut.search import branch_and_cut

    return partial(_solve, name, sizes.TREE, branch_and_cut, first)


def despite_failure(outcome: Outcome) -> Outcome:
    """If a solver failed: the plan from before with a warning, or else an `InputError`."""
    if error := outcome.stats.get("solver_error"):
        if outcome.solution is None or (outcome.solution.choice == LEFT_OUT).all():
            raise InputError(error)
        log.warning(f"warning: {error}; the plan is the best one found until then")
    return outcome


def settle(attempt: Attempt, incumbent: Incumbent) -> Outcome:
    """The bound that needs no solver, and then the solver."""
    incumbent.prove(quick_bound_s(incumbent.problem, incumbent.most_left_out))
    return incumbent.settle(attempt)


def _complete(name: str, solver: str) -> Attempt:
    from formulations.solvers.complete import solve_complete
    from formulations.solvers.external import installed_solver

    return partial(solve_complete, method=name, solver=installed_solver(solver))


def _first_search(settings: CpsatSettings) -> Method | None:
    if not settings.warm_start:
        return None
    from gotplan.solving.heuristic import heuristic_method

    return heuristic_method("ga", None, {})


def _solve(
    name: str, size: sizes.Size, attempt: Attempt, first: Method | None, problem: Problem, run: Run
) -> Outcome:
    size.require(problem, name)
    if run.partial:
        return despite_failure(_solve_partial(attempt, first, problem, run))
    if assignment_within_caps(problem) is None:
        return Outcome(infeasible=True)
    incumbent = Incumbent(problem, run)
    incumbent.prove(quick_bound_s(problem))
    if first and not incumbent.is_settled:
        stage = replace(_warm_start(problem, run), target_s=incumbent.bound_s)
        incumbent.offer(first(problem, stage).solution)
    return despite_failure(incumbent.settle(attempt))


def _solve_partial(attempt: Attempt, first: Method | None, problem: Problem, run: Run) -> Outcome:
    # The search's progress stays aside, since a plan that leaves out more has a misleading GOT.
    found = first(problem, aside(_warm_start(problem, run))).solution if first else None
    plans = (plan for plan in (found, run.start, empty_plan(problem)) if plan is not None)
    start = min(plans, key=lambda p: (count_left_out(p), solution_times(problem, p).got_s))
    return settle_partial(problem, replace(run, start=start), partial(settle, attempt))


def _warm_start(problem: Problem, run: Run) -> Run:
    generations = 2 + min(problem.n_parcels, 200) ** 2 // 100
    return run.stage(_WARM_START_SHARE * run.remaining(), iterations=generations, target_s=None)

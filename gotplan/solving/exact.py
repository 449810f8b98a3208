"""The exact methods, and a bound for a heuristic's plan. Here the GA and the models meet."""

import logging
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from formulations.models.routes import count_left_out
from formulations.solvers import sizes
from formulations.solvers.incumbent import Incumbent, aside
from formulations.solvers.partial import any_plan, empty_plan, settle_partial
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
_SEARCH_SHARE = 0.4
"""With `--bound`, the heuristic's share of the time limit."""
_BOUND_S = 30
"""With `--bound` and no time limit, the most time that the bound gets."""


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


def with_bound(search: Method) -> Method:
    """`search`, and then a bound, within one time limit. The plan stays the heuristic's own."""
    from formulations.solvers.branch_and_cut.search import branch_and_cut

    return partial(_search_and_bound, search, branch_and_cut)


def despite_failure(outcome: Outcome) -> Outcome:
    """If a solver failed: the plan from before with a warning, or else an `InputError`."""
    if error := outcome.stats.get("solver_error"):
        if outcome.solution is None or (outcome.solution.choice == LEFT_OUT).all():
            raise InputError(error)
        log.warning(f"warning: {error}; the plan is the best one found until then")
    return outcome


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
    return settle_partial(problem, replace(run, start=start), partial(_settle, attempt))


def _warm_start(problem: Problem, run: Run) -> Run:
    generations = 2 + min(problem.n_parcels, 200) ** 2 // 100
    return run.stage(_WARM_START_SHARE * run.remaining(), iterations=generations, target_s=None)


def _settle(attempt: Attempt, incumbent: Incumbent) -> Outcome:
    incumbent.prove(quick_bound_s(incumbent.problem, incumbent.most_left_out))
    return incumbent.settle(attempt)


def _search_and_bound(search: Method, attempt: Attempt, problem: Problem, run: Run) -> Outcome:
    bound = quick_bound_s(problem)
    if not run.partial:
        run.report(bound_s=bound)
    has_model = sizes.ROOT.fits(problem)
    outcome = search(problem, run.stage(_SEARCH_SHARE * run.remaining()) if has_model else run)
    if outcome.infeasible or (run.partial and outcome.solution is None):
        return outcome
    left_out = count_left_out(outcome.solution) if outcome.solution else 0
    if not has_model:
        return replace(outcome, bound_s=None if left_out else bound)
    rest, settle = (
        run.stage(_BOUND_S) if math.isinf(run.remaining()) else run,
        partial(_settle, attempt),
    )
    if left_out and not any_plan(problem, rest, left_out - 1, settle).infeasible:
        return outcome  # a bound would say that no plan leaves out fewer
    rest = aside(rest, lambda progress: run.report(bound_s=progress.bound_s))
    proof = settle(Incumbent(problem, replace(rest, start=outcome.solution), left_out))
    stats = outcome.stats | {f"bound_{key}": value for key, value in proof.stats.items()}
    return replace(outcome, bound_s=proof.bound_s, infeasible=proof.infeasible, stats=stats)

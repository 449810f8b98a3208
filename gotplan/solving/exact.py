"""The exact methods, and a bound for a heuristic's plan. Here the GA and the models meet."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from formulations.solvers import sizes
from formulations.solvers.incumbent import Incumbent, aside
from formulations.solvers.quick_bound import quick_bound_s
from gotplan.solving.paper_only import paper_only
from instances.data.fields import Flag, Id, Record
from instances.data.validation import validated
from instances.evaluation.matching import assignment_within_caps
from instances.problem import Problem
from instances.run import Method, Outcome, Run

Attempt = Callable[[Incumbent], None]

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
        return partial(_solve, name, sizes.COMPLETE, _complete(name, settings.solver), first)
    from formulations.solvers.branch_and_cut.search import branch_and_cut

    return partial(_solve, name, sizes.TREE, branch_and_cut, first)


def with_bound(search: Method) -> Method:
    """`search`, and then a bound, within one time limit. The plan stays the heuristic's own."""
    from formulations.solvers.branch_and_cut.search import branch_and_cut

    return partial(_search_and_bound, search, branch_and_cut)


def _complete(name: str, solver: str) -> Attempt:
    from formulations.solvers.complete import solve_complete
    from formulations.solvers.external import require_solver

    require_solver(solver)
    return partial(solve_complete, method=name, solver=solver)


def _first_search(settings: CpsatSettings) -> Method | None:
    if not settings.warm_start:
        return None
    from gotplan.solving.heuristic import heuristic_method

    return heuristic_method("ga", None, {})


def _solve(
    name: str, size: sizes.Size, attempt: Attempt, first: Method | None, problem: Problem, run: Run
) -> Outcome:
    size.require(problem, name)
    if assignment_within_caps(problem) is None:
        return Outcome(infeasible=True)
    incumbent = Incumbent(problem, run)
    incumbent.prove(quick_bound_s(problem))
    if first and not incumbent.is_settled:
        generations = 2 + min(problem.n_parcels, 200) ** 2 // 100
        seconds = _WARM_START_SHARE * run.remaining()
        stage = run.stage(seconds, iterations=generations, target_s=incumbent.bound_s)
        incumbent.offer(first(problem, stage).solution)
    return incumbent.settle(attempt)


def _search_and_bound(search: Method, attempt: Attempt, problem: Problem, run: Run) -> Outcome:
    bound = quick_bound_s(problem)
    run.report(bound_s=bound)
    has_model = sizes.ROOT.fits(problem)
    outcome = search(problem, run.stage(_SEARCH_SHARE * run.remaining()) if has_model else run)
    if outcome.infeasible:
        return outcome
    stats = outcome.stats
    if has_model:
        rest = run.stage(_BOUND_S) if math.isinf(run.remaining()) else run
        rest = aside(rest, lambda progress: run.report(bound_s=progress.bound_s))
        incumbent = Incumbent(problem, replace(rest, start=outcome.solution))
        incumbent.prove(bound)
        if incumbent.settle(attempt).infeasible:
            return replace(outcome, infeasible=True)
        bound = incumbent.bound_s
        stats = stats | {f"bound_{key}": value for key, value in incumbent.stats.items()}
    return replace(outcome, bound_s=bound, stats=stats)

"""Partial plans: first the fewest parcels left out, then the least GOT with so many."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from formulations.models.routes import count_left_out
from formulations.solvers.incumbent import Incumbent, aside
from instances.problem import LEFT_OUT, Problem, Solution
from instances.run import Outcome, Run

Settle = Callable[[Incumbent], Outcome]


def empty_plan(problem: Problem) -> Solution:
    """The plan that leaves every parcel out."""
    return Solution(np.empty(0, dtype=np.int64), np.full(problem.n_parcels, LEFT_OUT))


def settle_partial(problem: Problem, run: Run, settle: Settle) -> Outcome:
    """Improve on `run.start`. There is a bound only once no plan can leave out fewer.

    Each trial asks for any plan that leaves out at most some number, found by bisection. It gets
    half of the time that is left, so that a hard one does not take all.
    """
    best, proven, untried, most = run.start, 0, 0, 0
    count = problem.n_parcels + 1 if best is None else count_left_out(best)
    stats: dict[str, object] = {}
    if count < problem.n_parcels:  # a search's plan is seldom beaten, and one trial shows that
        most = count - 1
    while untried < count and not run.is_over() and "solver_error" not in stats:
        outcome = any_plan(problem, run.stage(run.remaining() / 2), most, settle)
        stats |= outcome.stats
        if outcome.solution is not None:
            best, count = outcome.solution, count_left_out(outcome.solution)
        else:
            proven, untried = most + 1 if outcome.infeasible else proven, most + 1
        most = (untried + count - 1) // 2
    stats["least_left_out"] = proven
    if best is None or "solver_error" in stats:
        return Outcome(best, infeasible=proven > problem.n_parcels, stats=stats)
    last = run if proven == count else aside(run, lambda progress: run.report(progress.got_s))
    outcome = settle(Incumbent(problem, replace(last, start=best), count))
    bound = outcome.bound_s if proven == count else None
    return Outcome(outcome.solution, bound, stats=stats | outcome.stats)


def any_plan(problem: Problem, run: Run, most_left_out: int, settle: Settle) -> Outcome:
    """The first plan found that leaves out no more than so many, or the proof that none does."""
    return settle(Incumbent(problem, replace(aside(run), start=None), most_left_out, any_plan=True))

"""`--bound`: a GA's own plan, with what the branch and cut proves within the same time limit."""

import math
from dataclasses import replace
from functools import partial

from formulations.models.routes import count_left_out
from formulations.solvers import sizes
from formulations.solvers.background import supervised
from formulations.solvers.branch_and_cut.search import branch_and_cut
from formulations.solvers.incumbent import Incumbent, aside
from formulations.solvers.partial import any_plan
from formulations.solvers.quick_bound import quick_bound_s
from gotplan.solving.exact import settle
from instances.data.result import Progress
from instances.problem import Problem
from instances.run import Method, Outcome, Run, Watch

_SEARCH_SHARE = 0.4
"""The GA's share of the time limit, where the two take turns."""
_BOUND_S = 30
"""The most time that the bound gets without a time limit."""
_HEAD_START_SHARE, _HEAD_START_S = 0.1, 0.02
"""Side by side, the proof waits for a fair plan: a share of the limit, or that long a parcel."""

_prove = partial(settle, branch_and_cut)


def with_bound(search: Method) -> Method:
    """`search`, with a bound."""
    return partial(_search_and_bound, search)


def _search_and_bound(search: Method, problem: Problem, run: Run) -> Outcome:
    bound = quick_bound_s(problem)
    if not run.partial:
        run.report(bound_s=bound)
    if not sizes.ROOT.fits(problem):
        outcome = search(problem, run)
        left_out = count_left_out(outcome.solution) if outcome.solution else run.partial
        return outcome if left_out or outcome.infeasible else replace(outcome, bound_s=bound)
    by_clock = run.time_limit is not None and run.iterations is None
    together = by_clock and run.workers > 1 and not run.partial
    outcome, proof = (_side_by_side if together else _in_turn)(search, problem, run)
    if proof is None:
        return outcome
    stats = outcome.stats | {f"bound_{key}": value for key, value in proof.stats.items()}
    return replace(outcome, bound_s=proof.bound_s, infeasible=proof.infeasible, stats=stats)


def _in_turn(search: Method, problem: Problem, run: Run) -> tuple[Outcome, Outcome | None]:
    outcome = search(problem, run.stage(_SEARCH_SHARE * run.remaining()))
    if outcome.infeasible or (run.partial and outcome.solution is None):
        return outcome, None
    left_out = count_left_out(outcome.solution) if outcome.solution else 0
    rest = run.stage(_BOUND_S) if math.isinf(run.remaining()) else run
    if left_out and not any_plan(problem, rest, left_out - 1, _prove).infeasible:
        return outcome, None  # a bound would say that no plan leaves out fewer
    rest = aside(rest, lambda progress: run.report(bound_s=progress.bound_s))
    return outcome, _prove(Incumbent(problem, replace(rest, start=outcome.solution), left_out))


def _side_by_side(search: Method, problem: Problem, run: Run) -> tuple[Outcome, Outcome | None]:
    """The GA's plans lower the proof's cutoff, and the proof ends the GA when the two meet."""
    outcomes: list[Outcome] = []
    exchange = run.watch.exchange
    head_start_s = min(_HEAD_START_SHARE * run.remaining(), _HEAD_START_S * problem.n_parcels)

    def pass_on(progress: Progress) -> None:
        exchange.bound_s = progress.bound_s

    own = Watch(pass_on, exchange=exchange)

    def prove() -> Outcome | None:
        while not (outcomes or (exchange.is_searching and run.elapsed() > head_start_s)):
            if own.interrupted.wait(0.01):
                return None
        if outcomes and outcomes[0].infeasible:
            return None
        own.began = run.watch.began
        return _prove(Incumbent(problem, replace(run, watch=own, workers=1)))

    def evolve() -> None:
        outcomes.append(search(problem, replace(run, workers=run.workers - 1)))

    proof = supervised(prove, own.interrupted.set, run.report, run, meanwhile=evolve)
    return outcomes[0], proof

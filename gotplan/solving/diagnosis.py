"""When a method finds no plan: which parcels are in the way, and why."""

from dataclasses import replace
from typing import Any

from instances.evaluation.evaluator import evaluate
from instances.evaluation.naming import to_plan
from instances.problem import Problem, Solution
from instances.run import Outcome, Run, Watch

_GENERATIONS = 20
_SECONDS = (0.5, 10.0)  # the least and the most


def closest_plan(problem: Problem, run: Run, outcome: Outcome) -> Solution | None:
    """The method's best partial plan, or that of a short search if any rule can be in the way."""
    if outcome.closest is not None:
        return outcome.closest
    can_clash = problem.has_windows or problem.capacity_binds or problem.visit_order
    if run.partial or run.watch.interrupted.is_set() or not (outcome.infeasible or can_clash):
        return None
    from gotplan.solving.heuristic import heuristic_method

    seconds = min(max(run.remaining(), _SECONDS[0]), _SECONDS[1])
    short = replace(
        run,
        time_limit=seconds,
        iterations=min(_GENERATIONS, 2 + problem.n_parcels),
        partial=True,
        watch=Watch(interrupted=run.watch.interrupted),
    )
    return heuristic_method("ga", None, {})(problem, short).solution


def explanation(problem: Problem, closest: Solution) -> dict[str, Any]:
    """What that plan shows, as fields of the result."""
    if left_out := evaluate(problem, to_plan(problem, closest), partial=True).left_out:
        return {"obstacles": left_out}
    return {"notes": ("a short search by ga finds a plan; use that method, or allow more time",)}

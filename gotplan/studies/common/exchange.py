"""Handing plans between scenarios, until none is worse off than another's plan would make it.

A plan of a tighter scenario is valid, and no slower, in a looser one that serves the same parcels.
So afterwards the looser one never looks worse, and nobody has to say which of two is the looser.
"""

from collections.abc import Mapping
from typing import Any

from gotplan import api
from gotplan.studies.common.repair import best_repaired
from gotplan.studies.common.solver import Effort, Solver, Task, no_worse, standing_of
from instances.data.plan import Plan
from instances.data.result import Result
from instances.problem import Problem
from instances.run import proves_optimal

_SOLVING_ROUNDS = 2  # later rounds only adopt plans
_BETTER = 1 - 1e-12


def exchanged(
    problems: Mapping[str, Problem], found: Mapping[str, Result], solver: Solver, effort: Effort
) -> dict[str, Result]:
    """The results once each scenario has taken up, and improved, any plan that suits it better."""
    results = dict(found)
    news, rounds = list(results), 0
    while news:
        plans = _distinct([plan for name in news if (plan := results[name].plan)])
        tasks = {}
        for name, problem in problems.items():
            own = standing_of(results[name], _BETTER)
            if offer := best_repaired(problem, plans, effort.partial, own):
                results[name] = _adopted(problem, offer.plan, results[name])
                tasks[name] = Task(name, problem.instance, [offer.plan], effort)
        if rounds < _SOLVING_ROUNDS:
            for name, result in solver.solve(tasks).items():
                results[name] = no_worse(result, results[name])
        news, rounds = list(tasks), rounds + 1
    return results


def _distinct(plans: list[Plan]) -> list[Plan]:
    return list({plan.model_dump_json(): plan for plan in plans}.values())


def _adopted(problem: Problem, plan: Plan, own: Result) -> Result:
    """The plan's result, with the bound that the scenario's own solve has proven."""
    result = api.evaluate(problem, plan, partial=True)
    got_s = result.got_s or 0.0
    kept: dict[str, Any] = {"method": own.method, "seconds": own.seconds}
    # A bound holds only for plans that leave out as many parcels.
    if own.bound_s is not None and len(own.left_out) == len(result.left_out):
        kept |= {"bound_s": own.bound_s, "instance_digest": own.instance_digest}
        if proves_optimal(own.bound_s, got_s):
            kept |= {"status": "optimal", "bound_s": min(own.bound_s, got_s)}
    return result.model_copy(update=kept)

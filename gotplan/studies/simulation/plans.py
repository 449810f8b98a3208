"""The plans of a simulation, each named and checked."""

from collections import Counter
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from gotplan import api
from gotplan.solving.arguments import require_plan
from instances.common.errors import InputError, PlanError
from instances.data.fields import Record
from instances.data.plan import Plan
from instances.data.result import Result
from instances.evaluation.evaluator import evaluate_stored
from instances.files.reading import read_json
from instances.files.results import plan_from_data
from instances.problem import Problem

Plans = api.PlanLike | Iterable[api.PlanLike] | Mapping[str, api.PlanLike]


def evaluated(problem: Problem, plans: Plans, partial: bool) -> dict[str, Result]:
    """Each plan's result. A result vouches for the parcels that its solver left out."""
    results = {}
    for name, given in _named(plans).items():
        plan, left_out = _with_left_out(given)
        try:
            results[name] = evaluate_stored(problem, plan, left_out, partial)
        except PlanError as error:
            raise PlanError(f"{name}: {violation}" for violation in error.violations) from None
    return results


def _named(plans: Any) -> dict[str, Any]:
    """Files go by their stems, or their paths where those are alike; others by their numbers."""
    if isinstance(plans, Mapping) and not plans.keys() & Plan.model_fields.keys():
        named = {str(name): plan for name, plan in plans.items()}
    else:
        single = isinstance(plans, Record | Mapping | str) or not isinstance(plans, Iterable)
        listed, named = [plans] if single else list(plans), {}
        stems = Counter(Path(plan).stem for plan in listed if isinstance(plan, str | PathLike))
        for number, plan in enumerate(listed, start=1):
            name = f"plan {number}"
            if isinstance(plan, str | PathLike):
                name = Path(plan).stem if stems[Path(plan).stem] == 1 else str(plan)
            named[f"{name} #{number}" if name in named else name] = plan
    if not named:
        raise InputError("plans: give at least one")
    return named


def _with_left_out(given: Any) -> tuple[Plan, Mapping[str, str]]:
    if isinstance(given, Plan | Result):
        return api.as_plan(given), getattr(given, "left_out", {})
    if isinstance(given, Mapping):
        plan = api.as_plan(data := given)
    else:  # it is read once, since it may be a pipe
        plan = plan_from_data(data := read_json(require_plan(given)), given)
    return plan, data["left_out"] if isinstance(data.get("left_out"), Mapping) else {}

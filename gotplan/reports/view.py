"""`PlanView`: a checked plan with its problem and its clock, which all reports and exports show."""

import logging
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gotplan.api import InstanceLike, PlanLike, evaluate, prepare
from gotplan.reports.timetable import StartLike, Timetable, timetable_of
from instances.data.plan import Plan
from instances.data.result import Result, Visit
from instances.data.validation import validated
from instances.files.reading import read_json
from instances.files.results import plan_from_data
from instances.problem import Problem
from instances.run import proves_optimal

_OF_THE_RUN = ("method", "seconds", "convergence", "history", "stats")
_ROUNDED_S = 0.01  # other programs round the GOT that they store

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class PlanView:
    """The result is the evaluator's own, so it has a plan and a timeline."""

    problem: Problem
    result: Result
    timetable: Timetable

    @property
    def name(self) -> str:
        return self.problem.instance.name or "Delivery plan"

    @property
    def got_s(self) -> float:
        return self.result.got_s or 0.0

    def stop_name(self, number: int) -> str:
        """A stop of the route by its node, with the depot's two visits told apart."""
        ends = {0: " (start)", len(self.result.timeline) - 1: " (return)"}
        return self.result.timeline[number].stop + ends.get(number, "")

    def visits(self) -> list[tuple[int, Visit]]:
        """The stops with their numbers, from 0 at the start."""
        return list(enumerate(self.result.timeline))


def view_of(instance: InstanceLike, given: PlanLike, start: StartLike = None) -> PlanView:
    """Check and cost a plan again. What its solver said of it is kept only while that fits."""
    timetable = timetable_of(start)
    problem = prepare(instance)
    if isinstance(given, Plan):
        return PlanView(problem, evaluate(problem, given), timetable)
    if isinstance(given, Result):
        return PlanView(problem, _with_run(problem, evaluate(problem, given), given), timetable)
    # The file is read once, since it may be a pipe.
    data, source = (
        (dict(given), "the plan") if isinstance(given, Mapping) else (read_json(given), given)
    )
    result = evaluate(problem, plan_from_data(data, source))
    return PlanView(problem, _with_run(problem, result, _claims(data, source)), timetable)


def _claims(data: dict[str, Any], source: object) -> Result:
    names = (*_OF_THE_RUN, "got_s", "bound_s", "instance_digest")
    return validated(Result, {key: data[key] for key in names if data.get(key) is not None}, source)


def _with_run(problem: Problem, result: Result, claimed: Result) -> Result:
    got, bound = result.got_s or 0.0, claimed.bound_s
    if claimed.got_s is None:
        return result
    if not math.isclose(got, claimed.got_s, rel_tol=1e-9, abs_tol=_ROUNDED_S):
        log.warning(
            f"warning: the plan costs {got:,.2f} s on this instance, not the "
            f"{claimed.got_s:,.2f} s stored with it; its method, bound and search are left out"
        )
        return result
    if claimed.instance_digest and claimed.instance_digest != problem.instance.digest():
        log.warning("warning: the result is of another instance; its bound and search are left out")
        return result
    kept = {name: getattr(claimed, name) for name in _OF_THE_RUN}
    if bound is not None:
        if proves_optimal(bound, claimed.got_s):
            kept |= {"status": "optimal", "bound_s": min(bound, got)}
        elif bound <= got:
            kept["bound_s"] = bound
    return result.model_copy(update=kept)

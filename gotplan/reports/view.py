"""`PlanView`: a checked plan with its problem and its clock, which all reports and exports show."""

import logging
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gotplan.api import InstanceLike, PlanLike, as_plan, prepare
from gotplan.reports.notices import notices_of
from gotplan.reports.roster import Roster
from gotplan.reports.timetable import StartLike, Timetable, timetable_of
from instances.data.plan import Plan
from instances.data.records import Parcel
from instances.data.result import Result
from instances.data.validation import validated
from instances.evaluation.evaluator import evaluate_stored
from instances.files.reading import read_json
from instances.files.results import plan_from_data
from instances.problem import Problem
from instances.run import proves_optimal

_OF_THE_RUN = ("method", "seconds", "convergence", "history", "stats")
_CLAIMS = (*_OF_THE_RUN, "got_s", "bound_s", "instance_digest")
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

    @cached_property
    def roster(self) -> Roster:
        return Roster(self.result)

    @cached_property
    def parcels(self) -> dict[str, Parcel]:
        return {parcel.id: parcel for parcel in self.problem.instance.parcels}

    @cached_property
    def notices(self) -> list[str]:
        return notices_of(self.problem.instance, self.result, self.timetable)

    def window(self, parcel: str) -> str:
        """A parcel's window as text, if it has one."""
        return self.timetable.window(self.parcels[parcel].earliest_s, self.parcels[parcel].latest_s)


def view_of(
    instance: InstanceLike, given: PlanLike, start: StartLike = None, partial: bool = False
) -> PlanView:
    """Check and cost a plan again. What its solver said of it is kept only while that fits."""
    timetable_of(start)  # a mistyped start is refused before the long work
    problem = prepare(instance)
    plan, claimed = _plan_and_claims(given)
    result = evaluate_stored(problem, plan, claimed.left_out, partial)
    timetable = timetable_of(start, problem.instance.start)
    return PlanView(problem, _with_run(problem, result, claimed), timetable)


def _plan_and_claims(given: PlanLike) -> tuple[Plan, Result]:
    if isinstance(given, Plan | Result):
        return as_plan(given), given if isinstance(given, Result) else Result()
    # The file is read once, since it may be a pipe.
    data, source = (
        (dict(given), "the plan") if isinstance(given, Mapping) else (read_json(given), given)
    )
    plan = plan_from_data(data, source)
    claims = {key: data[key] for key in _CLAIMS if data.get(key) is not None}
    # Other programs may use these names in their own ways, which is no fault in their plan.
    if data.get("status") == "optimal":
        claims["status"] = "optimal"
    if isinstance(notes := data.get("notes"), list):
        claims["notes"] = [note for note in notes if isinstance(note, str)]
    if isinstance(left_out := data.get("left_out"), list | dict):
        claims["left_out"] = dict.fromkeys(map(str, left_out), "")
    return plan, validated(Result, claims, source)


def _with_run(problem: Problem, result: Result, claimed: Result) -> Result:
    got = result.got_s or 0.0
    if claimed.got_s is None:
        return result
    if not math.isclose(got, claimed.got_s, rel_tol=1e-9, abs_tol=_ROUNDED_S):
        log.warning(
            f"warning: the plan costs {got:,.2f} s on this instance, not the "
            f"{claimed.got_s:,.2f} s stored with it; its method, bound and search are left out"
        )
        return result
    # After a user's constraints, the digest is the instance's with a mark at its end.
    digest = claimed.instance_digest and problem.instance.digest()
    if digest and not str(claimed.instance_digest).startswith(digest):
        log.warning("warning: the result is of another instance; its bound and search are left out")
        return result
    kept = {name: getattr(claimed, name) for name in _OF_THE_RUN}
    kept["notes"] = tuple(dict.fromkeys([*claimed.notes, *result.notes]))
    return result.model_copy(update=kept | _proof(result, claimed, digest))


def _proof(result: Result, claimed: Result, digest: str | None) -> dict[str, Any]:
    got, bound = result.got_s or 0.0, claimed.bound_s
    if (
        not digest
        or claimed.instance_digest != digest
        or len(claimed.left_out) != len(result.left_out)
    ):
        if bound is not None:
            log.warning("warning: the bound is left out: it is not known to hold for this instance")
        steps = (step.model_copy(update={"bound_s": None}) for step in claimed.convergence)
        return {"convergence": tuple(steps)}
    proof = {"instance_digest": claimed.instance_digest}
    # A bound on GOT does not prove that no plan leaves out fewer parcels.
    fewest = not result.left_out or claimed.status == "optimal"
    if bound is not None and fewest and proves_optimal(bound, claimed.got_s or 0.0):
        return proof | {"status": "optimal", "bound_s": min(bound, got)}
    return proof | {"bound_s": bound} if bound is not None and bound <= got else proof

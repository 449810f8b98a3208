"""Cross-validation: what runs and reference values claim about one instance must agree."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from gotplan import api
from instances.common.errors import InputError, PlanError
from instances.data.result import Result
from instances.problem import Problem
from instances.run import PROOF_GAP


class Tolerance(NamedTuple):
    """When two times count as the same: within some seconds, plus what a proof may leave open."""

    seconds: float

    def below(self, value: float, other: float, rounding_s: float = 0.0) -> bool:
        """Whether `value` is clearly the smaller."""
        return other - value > self.seconds + rounding_s + PROOF_GAP * value


class Claim(NamedTuple):
    """That a plan of this GOT exists, or that no plan is below this bound."""

    value_s: float
    """Infinite for a proof that there is no plan."""
    source: str
    rounding_s: float = 0.0


class Standing(NamedTuple):
    """What is known about an instance's optimum."""

    best: Claim | None
    bound: Claim | None
    """The best of those that no plan contradicts."""
    proven: bool


def contradicts(plan: Claim, bound: Claim, tolerance: Tolerance) -> bool:
    """Whether the plan is below the bound. Of two proofs that disagree, one always is."""
    return tolerance.below(plan.value_s, bound.value_s, plan.rounding_s + bound.rounding_s)


def standing(plans: list[Claim], bounds: list[Claim], tolerance: Tolerance) -> Standing:
    """The best plan and bound, and whether they meet."""
    # A rounded reference value stands back for a plan of the batch that is as good.
    best = min(plans, key=lambda plan: plan.value_s + plan.rounding_s, default=None)
    sound = (each for each in bounds if best is None or not contradicts(best, each, tolerance))
    bound = max((each for each in sound if math.isfinite(each.value_s)), default=None)
    proven = best is not None and bound is not None and not contradicts(bound, best, tolerance)
    return Standing(best, bound, proven)


def conflicts(
    plans: list[Claim], bounds: list[Claim], tolerance: Tolerance
) -> Iterator[tuple[Claim, Claim, str]]:
    """Each plan with the highest bound that it breaks, and each bound with the lowest such plan."""
    lowest, highest = min(plans, default=None), max(bounds, default=None)
    if lowest is None or highest is None:
        return
    pairs = [(lowest, bound) for bound in bounds] + [(plan, highest) for plan in plans]
    for plan, bound in dict.fromkeys(pairs):
        if contradicts(plan, bound, tolerance):
            proof = "proves that there is no plan"
            if math.isfinite(bound.value_s):
                proof = f"proves that none is below {bound.value_s:,.2f} s"
            text = f"{plan.source} has a plan of {plan.value_s:,.2f} s, but {bound.source} {proof}"
            yield plan, bound, text


def recosting_fault(problem: Problem, result: Result, tolerance: Tolerance) -> str:
    """What is wrong with a stored plan when the evaluator costs it again, if anything."""
    try:
        got, stored = api.evaluate(problem, result).got_s or 0.0, result.got_s or 0.0
    except (PlanError, InputError) as error:
        return f"its stored plan breaks the rules: {'; '.join(str(error).splitlines())}"
    if tolerance.below(min(got, stored), max(got, stored)):
        return f"its file gives a GOT of {stored:,.2f} s, but the plan costs {got:,.2f} s"
    return ""

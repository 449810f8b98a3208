"""Cross-validation: what runs and reference values claim about one instance must agree."""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from gotplan import api
from instances.common.errors import InputError, PlanError
from instances.data.result import Result
from instances.problem import Problem
from instances.run import PROOF_GAP

OPTIMUM, BEST_KNOWN = "optimum", "best known"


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
    left_out: int = 0
    """A bound holds for plans that leave out as many; an infinite one also for fewer."""


class Standing(NamedTuple):
    """What is known about an instance's optimum."""

    best: Claim | None
    bound: Claim | None
    """The best of those that no plan contradicts."""
    proven: bool


def contradicts(plan: Claim, bound: Claim, tolerance: Tolerance) -> bool:
    """Whether the plan is below the bound. Of two proofs that disagree, one always is."""
    if math.isinf(bound.value_s):
        return plan.left_out <= bound.left_out
    return plan.left_out == bound.left_out and tolerance.below(
        plan.value_s, bound.value_s, plan.rounding_s + bound.rounding_s
    )


def standing(plans: list[Claim], bounds: list[Claim], tolerance: Tolerance) -> Standing:
    """The best plan and bound, and whether they meet."""
    # A rounded reference value stands back for a plan of the batch that is as good.
    best = min(
        plans, key=lambda plan: (plan.left_out, plan.value_s + plan.rounding_s), default=None
    )
    sound = [each for each in bounds if best is None or not contradicts(best, each, tolerance)]
    left_out = best.left_out if best else 0
    finite = (each for each in sound if math.isfinite(each.value_s) and each.left_out == left_out)
    bound = max(finite, default=None)
    fewest = left_out == 0 or any(
        math.isinf(each.value_s) and each.left_out == left_out - 1 for each in sound
    )
    meet = best is not None and bound is not None and not contradicts(bound, best, tolerance)
    return Standing(best, bound, fewest and meet)


def conflicts(
    plans: list[Claim], bounds: list[Claim], tolerance: Tolerance
) -> Iterator[tuple[Claim, Claim, str]]:
    """Each plan with the highest bound that it breaks, and each bound with the lowest such plan."""
    # Only the extremes for each number left out are tried, since seeds may be many.
    lowest = {plan.left_out: plan for plan in sorted(plans, reverse=True)}
    highest = {bound.left_out: bound for bound in sorted(bounds)}
    pairs = [*product(lowest.values(), bounds), *product(plans, highest.values())]
    for plan, bound in dict.fromkeys(pairs):
        if contradicts(plan, bound, tolerance):
            proof = "there is no plan"
            if math.isfinite(bound.value_s):
                proof = f"none is below {bound.value_s:,.2f} s"
            elif bound.left_out:
                proof = f"every plan leaves out at least {bound.left_out + 1}"
            has = f"a plan of {plan.value_s:,.2f} s"
            has += f" that leaves out {plan.left_out}" * bool(plan.left_out)
            yield plan, bound, f"{plan.source} has {has}, but {bound.source} proves that {proof}"


def recosting_fault(problem: Problem, result: Result, tolerance: Tolerance, partial: bool) -> str:
    """What is wrong with a stored plan when the evaluator costs it again, if anything."""
    try:
        again = api.evaluate(problem, result, partial=partial)
    except (PlanError, InputError) as error:
        return f"its stored plan breaks the rules: {'; '.join(str(error).splitlines())}"
    if (left_out := len(again.left_out)) != len(result.left_out):
        return f"its file leaves out {len(result.left_out)} parcels, but the plan {left_out}"
    got, stored = again.got_s or 0.0, result.got_s or 0.0
    if tolerance.below(min(got, stored), max(got, stored)):
        return f"its file gives a GOT of {stored:,.2f} s, but the plan costs {got:,.2f} s"
    return ""

"""How one plan is annealed. The settings are drawn at random, since instances want different ones.

Temperatures are shares of what one parcel or stop adds to the objective, and penalties multiples of
what a second of a truck's time adds, so that both suit any scale of instance.
"""

import random
from typing import NamedTuple

from heuristics.common.operators import Candidate, Prices
from heuristics.kernels.education import Schedule
from instances.problem import Problem

_FINAL_TEMPERATURE = 0.02

Span = tuple[float, float]
"""A setting's value in the first stage and in the last."""


class Style(NamedTuple):
    """The settings of one annealing, in stages between which the router orders the stops."""

    stages: int
    temperature: float
    truck_weight: float
    most_removed: int = 10
    far_share: float = 0.0
    pressure_weight: float = 0.0
    sharpness: Span = (0, 0)
    penalty: Span = (1, 1)
    penalty_growth: float = 1
    """The factor by which the penalty may rise within a stage."""

    def stage(
        self, number: int, steps: int, plan: Candidate, trucks: int, prices: Prices
    ) -> tuple[Schedule, Prices]:
        """One stage of an annealing of so many steps, which starts from `plan`."""
        score, share = plan.score, number / max(self.stages - 1, 1)
        per_second = self.truck_weight + self.pressure_weight + 1 / trucks
        scale = 1e-9 + 2 * max(score.work_s, score.got_s) / (
            len(plan.genes.order) + len(plan.genes.choice)
        )
        scale *= per_second / 1.25 if self.pressure_weight else 1
        cooling = (_FINAL_TEMPERATURE / self.temperature) ** (1 / self.stages)
        hot = scale * self.temperature * cooling**number
        goes_on = self.pressure_weight > 0 and number < self.stages - 1
        search = (self.truck_weight, self.most_removed, goes_on, self.far_share)
        penalty = per_second * self.penalty[0] ** (1 - share) * self.penalty[1] ** share
        return Schedule(steps // self.stages, hot, hot * cooling, *search), prices._replace(
            penalty=penalty,
            most_penalty=penalty * self.penalty_growth,
            pressure_weight=self.pressure_weight,
            target=score.got_s,
            sharpness=round(self.sharpness[0] * (1 - share) + self.sharpness[1] * share),
        )


def between(rng: random.Random, least: float, most: float) -> float:
    """A number whose every order of magnitude is as likely as the others."""
    return float(least * (most / least) ** rng.random())


def initial_style(problem: Problem, rng: random.Random) -> Style:
    """For a plan from nothing. A fleet's begins hot and tolerant, to settle where the trucks go."""
    stages = 1 if problem.n_parcels < 30 else 4
    if problem.is_plain:
        return Style(stages, 0.3, between(rng, 0.05, 0.5))
    return _fleet_style(problem, rng, 2 * stages, between(rng, 1, 4))._replace(
        sharpness=(rng.uniform(2, 5), 8),
        penalty=(between(rng, 0.3, 1), 20),
        penalty_growth=4,
    )


def child_style(problem: Problem, rng: random.Random) -> Style:
    """For a plan that is good but for the part that has changed."""
    temperature = between(rng, 0.033, 0.3)
    if problem.is_plain:
        return Style(1, temperature, between(rng, 0.05, 0.5))
    sharpness, penalty = rng.uniform(4, 9), between(rng, 1, 30)
    return _fleet_style(problem, rng, 1, 1.5 * temperature)._replace(
        sharpness=(sharpness, sharpness), penalty=(penalty, penalty), penalty_growth=100
    )


def _fleet_style(problem: Problem, rng: random.Random, stages: int, temperature: float) -> Style:
    """Several trucks need pressure to share the work; one needs a price against its drones."""
    several = problem.fleet.trucks > 1
    return Style(
        stages,
        temperature,
        truck_weight=between(rng, 0.03, 0.5) if several else between(rng, 0.06, 2),
        most_removed=round(between(rng, 12, 25 if problem.has_windows else 45)),
        far_share=0.1 if several or problem.has_windows else 0.3,
        pressure_weight=between(rng, 1, 3) if several else between(rng, 0.15, 3),
    )

"""`ga`: a population of plans, each educated by ruin and recreate and ordered by a router."""

from typing import Annotated

from pydantic import Field

from heuristics.common.evolution import Evolution
from heuristics.common.operators import Candidate
from heuristics.kernels.compiling import Variant
from heuristics.kernels.diversity import distances
from heuristics.memetic.breeding import Breeder
from heuristics.memetic.budget import (
    STEPS_PER_CORE_S,
    TIDYING_SHARE,
    Budget,
    plan_budget,
    with_limits,
)
from heuristics.memetic.long_route import breed_route
from heuristics.memetic.population import Individual, survivors
from heuristics.memetic.tidying import tidy
from heuristics.routers import local
from heuristics.routers.task import NamedRouter
from instances.data.fields import Record
from instances.evaluation.matching import assignment_within_caps
from instances.problem import Problem
from instances.run import Outcome, Run

_CONVERGED_AT = 0.9  # the share of the run after which survivors may be as alike as they like
_GIVING_UP_AT = 0.7  # without a plan by then, it also seeks partial ones, to say what is in the way


class Settings(Record):
    """The GA's parameters."""

    population: Annotated[int, Field(ge=2, le=1000)] | None = None
    """By default it suits the instance and the limits."""
    education: Annotated[int, Field(ge=0, le=10**6)] = 5
    """A child's annealing steps, for each parcel in or near the part that changed."""
    diversity: Annotated[float, Field(ge=0, le=1)] = 0.3
    """The distance kept between survivors at first, as a share of the first population's mean."""


def search(problem: Problem, run: Run, router: NamedRouter, settings: Settings) -> Outcome:
    """Make a population, then cross, educate and select until the run ends."""
    within_caps = assignment_within_caps(problem)
    if within_caps is None and not run.partial:
        return Outcome(infeasible=True)
    run = with_limits(problem.n_parcels, run, problem.is_plain)
    tidying = router.built_in and not problem.is_plain
    with Evolution(problem, run, router) as evolution:
        breeder = Breeder(evolution, within_caps, settings.education)
        if router.route is local.route:
            breed_route(evolution)
        rate = STEPS_PER_CORE_S if problem.is_plain else breeder.steps_per_second()
        budget = plan_budget(
            problem.n_parcels, run, settings.population, rate, problem.fleet.trucks
        )
        _evolve(evolution, breeder, budget, settings.diversity, 1 - TIDYING_SHARE * tidying)
        if tidying:
            tidy(evolution, budget.tidying_steps)
        return evolution.outcome(population=budget.population)


def _evolve(
    evolution: Evolution, breeder: Breeder, budget: Budget, diversity: float, share: float
) -> None:
    """The genetic loop, for a share of the time limit."""
    size, trucks = budget.population, evolution.operators.problem.fleet.trucks
    plans = [] if evolution.start is None else evolution.breed(evolution.route, [evolution.start])
    jobs = list(enumerate(evolution.seeds(size)))
    plans += evolution.breed(lambda job: breeder.initial(*job, budget.initial_steps), jobs)
    if not (population := _individuals(evolution, plans)):
        return
    evolution.record([member.score.got_s for member in population], new_rate=1.0)
    spacing = diversity * distances([member.parent for member in population]).mean()

    while (
        progress := _progress(evolution, budget.by_clock, share)
    ) < 1 and not evolution.is_over():
        if evolution.best is None and progress >= _GIVING_UP_AT:
            evolution.partial = evolution.operators.variant != Variant.PLAIN
        matings = _matings(evolution, population, size)
        children = _individuals(evolution, evolution.breed(lambda m: breeder.child(*m), matings))
        elders = set(map(id, population))
        apart = spacing * max(1 - progress / _CONVERGED_AT, 0)
        population = survivors(population + children, size, apart, trucks)
        new_rate = sum(id(member) not in elders for member in population) / len(population)
        evolution.record([member.score.got_s for member in population], new_rate)


def _individuals(evolution: Evolution, plans: list[Candidate]) -> list[Individual]:
    return [Individual(evolution.operators.as_parent(plan.genes), plan.score) for plan in plans]


def _matings(
    evolution: Evolution, population: list[Individual], count: int
) -> list[tuple[int, Individual, Individual]]:
    """A seed, a host and a donor for each child. Every member is a host in turn."""
    size = len(population)
    offsets = evolution.rng.integers(1, max(size, 2), size=count)
    return [
        (seed, population[turn % size], population[(turn + offset) % size])
        for turn, (seed, offset) in enumerate(zip(evolution.seeds(count), offsets, strict=True))
    ]


def _progress(evolution: Evolution, by_clock: bool, share: float) -> float:
    """The share of the generations, or of the time after the first population, that is used."""
    run, shares = evolution.run, []
    if run.iterations is not None:
        shares.append(evolution.generations / run.iterations if run.iterations else 1.0)
    if run.time_limit is not None and by_clock:
        began, now = evolution.history[0]["seconds"], evolution.history[-1]["seconds"]
        end = run.time_limit * share
        shares.append((now - began) / max(end - began, 1e-9))
    return max(shares)

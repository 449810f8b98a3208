"""`ga`: a population of plans, each educated by ruin and recreate and ordered by a router."""

from typing import Annotated

from pydantic import Field

from heuristics.common.evolution import Evolution
from heuristics.common.operators import as_parent
from heuristics.kernels.diversity import distances
from heuristics.memetic.breeding import Breeder
from heuristics.memetic.budget import plan_budget
from heuristics.memetic.population import Individual, survivors
from heuristics.routers.task import NamedRouter, Routed
from instances.data.fields import Record
from instances.evaluation.matching import assignment_within_caps
from instances.problem import Problem
from instances.run import Outcome, Run

_CONVERGED_AT = 0.9  # the share of the run after which survivors may be as alike as they like


class Settings(Record):
    """The GA's parameters."""

    population: Annotated[int, Field(ge=2, le=1000)] | None = None
    """By default it suits the instance and the limits."""
    education: Annotated[int, Field(ge=0, le=10**6)] = 5
    """A child's annealing steps, for each parcel in or near the part that changed."""
    diversity: Annotated[float, Field(ge=0, le=1)] = 0.3
    """The distance kept between survivors at first, as a share of the founders' mean distance."""


def search(problem: Problem, run: Run, router: NamedRouter, settings: Settings) -> Outcome:
    """Found a population, then cross, educate and select until the run ends."""
    within_caps = assignment_within_caps(problem)
    if within_caps is None:
        return Outcome(infeasible=True)
    run, size, steps, by_clock = plan_budget(problem.n_parcels, run, settings.population)
    with Evolution(problem, run, router) as evolution:
        breeder = Breeder(evolution, within_caps, settings.education)
        founders = [] if run.start is None else evolution.breed(evolution.route, [run.start])
        founders += evolution.breed(
            lambda seed: breeder.initial(seed, steps), evolution.seeds(size)
        )
        if not (population := _individuals(problem, founders)):
            return evolution.outcome()
        evolution.record([member.got_s for member in population], new_rate=1.0)
        spacing = settings.diversity * distances([member.genes for member in population]).mean()

        while (progress := _progress(evolution, by_clock)) < 1 and not evolution.is_over():
            matings = _matings(evolution, population, size)
            children = _individuals(problem, evolution.breed(lambda m: breeder.child(*m), matings))
            elders = set(map(id, population))
            apart = spacing * max(1 - progress / _CONVERGED_AT, 0)
            population = survivors(population + children, size, apart)
            new_rate = sum(id(member) not in elders for member in population) / len(population)
            evolution.record([member.got_s for member in population], new_rate)
        return evolution.outcome(population=size)


def _individuals(problem: Problem, plans: list[Routed]) -> list[Individual]:
    return [
        Individual(as_parent(solution, problem.n_stops), times.got_s, times.cvt_s)
        for solution, times in plans
    ]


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


def _progress(evolution: Evolution, by_clock: bool) -> float:
    """The share of the generations, or of the time after the founding, that is used."""
    run, shares = evolution.run, []
    if run.iterations is not None:
        shares.append(evolution.generations / run.iterations if run.iterations else 1.0)
    if run.time_limit is not None and by_clock:
        founded, now = evolution.history[0]["seconds"], evolution.history[-1]["seconds"]
        shares.append((now - founded) / max(run.time_limit - founded, 1e-9))
    return max(shares)

"""`ga-paper`: the nested GA as published (the paper's section 2.5.1).

The outer chromosome has a gene for each parcel, over its pool. The inner router orders each
chromosome's stops, and that order's GOT is the chromosome's fitness.
"""

from typing import Annotated

import numpy as np
from pydantic import Field

from heuristics.common.evolution import Evolution
from heuristics.common.operators import NOTHING, Candidate
from heuristics.kernels.layout import Genes
from heuristics.routers.random_keys import RandomKeys
from heuristics.routers.task import NamedRouter
from instances.common.arrays import Ints
from instances.data.fields import Amount, Count, Record
from instances.evaluation.costs import workload
from instances.evaluation.matching import assignment_within_caps
from instances.problem import Problem, Solution
from instances.run import Outcome, Run

_Size = Annotated[int, Field(ge=2, le=10_000)]
_Share = Annotated[float, Field(ge=0, le=1)]
_LONGEST_S = 180  # without any limit


class Settings(Record):
    """The GA's parameters. The paper prints none of them."""

    population: _Size = 50
    parents: _Share = 0.3
    """The best share of a generation that may mate."""
    elite: _Share = 0.05
    """The best share that survives unchanged; at least one does."""
    crossover: _Share = 0.9
    mutations: Amount = 1.0
    """The mean number of genes drawn anew in a child."""
    patience: Count = 100
    """After this many generations with no gain it starts afresh or, without a limit, stops."""
    inner_population: _Size = RandomKeys.population
    inner_generations: Count = RandomKeys.generations
    inner_mutations: Amount = RandomKeys.mutations


def search(problem: Problem, run: Run, router: NamedRouter, settings: Settings) -> Outcome:
    """Evolve assignments by ranking selection, single-point crossover and random mutation."""
    within_caps = assignment_within_caps(problem)
    if within_caps is None:
        return Outcome(infeasible=True)
    if isinstance(router.route, RandomKeys):
        inner = (settings.inner_population, settings.inner_generations, settings.inner_mutations)
        router = router._replace(route=RandomKeys(*inner))
    unlimited = run.iterations is None and run.time_limit is None
    with Evolution(problem, run.stage(_LONGEST_S) if unlimited else run, router) as evolution:
        start, seen = run.start, set[int]()
        # A population that has stalled would waste the rest of a limit, so a new one takes over.
        while _evolve(evolution, start, within_caps, seen, settings) and not unlimited:
            start = None
        return evolution.outcome(population=settings.population)


def _evolve(
    evolution: Evolution,
    start: Solution | None,
    within_caps: Ints,
    seen: set[int],
    settings: Settings,
) -> bool:
    """Breed one population until the run ends or, which is returned, the population stalls."""
    problem, rng = evolution.operators.problem, evolution.rng
    chromosomes = _first_generation(problem, start, rng, settings.population)
    elite: list[Candidate] = []
    stalled = 0
    while stalled <= settings.patience:
        children = _evaluate(evolution, chromosomes, None if elite else within_caps)
        if not (ranked := sorted(elite + children, key=lambda plan: plan.score.got_s)):
            return False
        _record(evolution, ranked, children, seen)
        if evolution.is_over() or evolution.generations == evolution.run.iterations:
            return False
        stalled = stalled + 1 if elite and ranked[0] is elite[0] else 0
        elite = ranked[: min(max(round(settings.elite * len(ranked)), 1), settings.population - 1)]
        mothers, fathers = _select(ranked, settings.population - len(elite), rng, settings)
        genes = _cross(mothers, fathers, rng, settings.crossover)
        _mutate(problem, genes, rng, settings.mutations)
        chromosomes = [Solution(m.order, choice) for m, choice in zip(mothers, genes, strict=True)]
    return True


def _random_genes(problem: Problem, rng: np.random.Generator, count: int) -> Ints:
    first = problem.options.first
    return rng.integers(first[:-1], first[1:], size=(count, problem.n_parcels))


def _first_generation(
    problem: Problem, start: Solution | None, rng: np.random.Generator, count: int
) -> list[Solution]:
    chromosomes = [
        Solution(rng.permutation(workload(problem, choice).visited), choice)
        for choice in _random_genes(problem, rng, count)
    ]
    return chromosomes if start is None else [start, *chromosomes[1:]]


def _evaluate(
    evolution: Evolution, chromosomes: list[Solution], fallback: Ints | None
) -> list[Candidate]:
    """Route each chromosome, starting from its mother's order with the new stops put in."""

    def routed(job: tuple[Solution, int]) -> Candidate | None:
        # This changes a gene only where it breaks a cap or a visit order, which the paper lacks.
        operators, (chromosome, seed) = evolution.operators, job
        plan = operators.complete(operators.parts(*chromosome), seed)
        if plan.score.missing and fallback is not None:
            plan = operators.complete(operators.parts(NOTHING, fallback), seed)
        return None if plan.score.missing else evolution.route(plan)

    return evolution.breed(
        routed, list(zip(chromosomes, evolution.seeds(len(chromosomes)), strict=True))
    )


def _select(
    ranked: list[Candidate], count: int, rng: np.random.Generator, settings: Settings
) -> tuple[list[Genes], list[Genes]]:
    """Pairs of parents, with chances that fall linearly with rank."""
    weights = np.arange(max(round(settings.parents * len(ranked)), 1), 0, -1)
    mothers, fathers = rng.choice(len(weights), size=(2, count), p=weights / weights.sum())
    return [ranked[rank].genes for rank in mothers], [ranked[rank].genes for rank in fathers]


def _cross(
    mothers: list[Genes], fathers: list[Genes], rng: np.random.Generator, rate: float
) -> Ints:
    """Single-point crossover. The longer part comes from the mother."""
    genes = np.stack([mother.choice for mother in mothers])
    count, length = genes.shape
    cuts = rng.integers(length + 1, size=(count, 1))
    swapped = ((np.arange(length) >= cuts) == (2 * cuts >= length)) & (
        rng.random((count, 1)) < rate
    )
    return np.where(swapped, np.stack([father.choice for father in fathers]), genes)


def _mutate(problem: Problem, genes: Ints, rng: np.random.Generator, mutations: float) -> None:
    drawn = rng.random(genes.shape) * problem.n_parcels < mutations
    genes[drawn] = _random_genes(problem, rng, len(genes))[drawn]


def _record(
    evolution: Evolution, ranked: list[Candidate], children: list[Candidate], seen: set[int]
) -> None:
    """The data of the paper's Figures 16 and 17."""
    known = len(seen)
    seen.update(hash(child.genes.choice.tobytes()) for child in children)
    genes = ranked[0].genes.choice - evolution.operators.problem.options.first[:-1]
    got_s = [plan.score.got_s for plan in ranked]
    evolution.record(got_s, (len(seen) - known) / len(ranked), genes=genes.tolist())

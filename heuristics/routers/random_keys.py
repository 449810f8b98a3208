"""`ga`: the paper's inner GA. A stop's gene is a key, and the stops are visited by rising key."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from heuristics.kernels.compiling import compiled, kernel, subroutine
from heuristics.kernels.rng import RandomNumberGenerator, below, new_rng, uniform
from heuristics.routers.moves import Path, leave, new_path, variant_of
from heuristics.routers.task import RoutingTask
from instances.common.arrays import Bools, Floats, Ints
from instances.problem import RETURN, START


class KeyPopulation(NamedTuple):
    """Two generations of keys, the newer one's GOT, and room to sort."""

    keys: Floats
    got: Floats
    ranking: Ints
    order: Ints


@dataclass(frozen=True)
class RandomKeys:
    """The router, with its parameters."""

    population: int = 8
    generations: int = 16
    mutations: float = 1.0
    """The mean number of keys drawn anew in a child."""

    def __call__(self, task: RoutingTask) -> Ints:
        path, count = new_path(task), len(task.stops)
        keys = np.empty((2, self.population, count))
        population = KeyPopulation(
            keys, np.empty(self.population), np.arange(self.population), np.arange(count)
        )
        rate = min(self.mutations / count, 0.5)
        evolve = compiled(_evolve, variant_of(task))
        evolve(path, population, self.generations, rate, new_rng(task.seed), task.halt)
        return task.stops[population.order]


def by_rank(rng: RandomNumberGenerator, count: int) -> int:
    """Linear ranking selection: rank 0 is the best and the most likely."""
    return min(below(rng, count), below(rng, count))


@kernel
def _evolve(
    path: Path,
    population: KeyPopulation,
    generations: int,
    rate: float,
    rng: RandomNumberGenerator,
    halt: Bools,
) -> None:
    _, size, count = population.keys.shape
    for index in range(count):
        path.position[path.stops[index + 1]] = index
    for generation in range(generations + 1):
        parents, children = population.keys[1 - generation % 2], population.keys[generation % 2]
        for member in range(size):
            mother, father = (
                population.ranking[by_rank(rng, size)],
                population.ranking[by_rank(rng, size)],
            )
            cut, child = below(rng, count), children[member]
            for gene in range(count):
                if member == 0:  # the starting order, and from then on the best so far
                    child[gene] = (
                        parents[population.ranking[0], gene] if generation else (gene + 0.5) / count
                    )
                elif generation == 0 or uniform(rng) < rate:
                    child[gene] = uniform(rng)
                else:
                    child[gene] = parents[mother if gene < cut else father, gene]
            population.got[member] = _decode(path, child, population.order)
        for member in range(size):
            population.ranking[member] = member
        _sort(population.ranking, population.got)
        if halt[0] or generation == generations:
            _decode(path, children[population.ranking[0]], population.order)
            return


@subroutine
def _sort(items: Ints, keys: Floats) -> None:
    """Shell sort, since kernels cannot allocate; it is fast on the nearly sorted."""
    gap = 1
    while gap < len(items) // 9:
        gap = 3 * gap + 1
    while gap:
        for end in range(gap, len(items)):
            item, at = items[end], end
            while at >= gap and keys[items[at - gap]] > keys[item]:
                items[at], at = items[at - gap], at - gap
            items[at] = item
        gap //= 3


@subroutine
def _decode(path: Path, keys: Floats, order: Ints) -> float:
    """Sort the stops by key and return their GOT. Keys that break a visit order are swapped."""
    broken = True
    while broken:
        broken = False
        for pair in range(len(path.before)):
            one, other = path.position[path.before[pair, 0]], path.position[path.before[pair, 1]]
            if keys[one] >= keys[other]:
                keys[one], keys[other], broken = keys[other], keys[one] + 1e-9, True
    _sort(order, keys)
    last, now = START, path.wait[START]
    got = now + path.tail[START]
    for at in range(len(order) + 1):
        stop = path.stops[order[at] + 1] if at < len(order) else RETURN
        now = leave(path, stop, now + path.drive[last, stop])
        last, got = stop, max(got, now + path.tail[stop])
    return float(got)

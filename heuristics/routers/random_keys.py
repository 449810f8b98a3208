"""`ga`: the paper's inner GA. A stop's gene is a key, and the stops are visited by rising key."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from heuristics.compiling import inlined, kernel, subroutine
from heuristics.kernels.chance import Dice, below, dice_from, uniform
from heuristics.routers.moves import Path, new_path
from heuristics.routing import RoutingTask
from instances.arrays import Bools, Floats, Ints
from instances.problem import RETURN, START


class Herd(NamedTuple):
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
        herd = Herd(keys, np.empty(self.population), np.arange(self.population), np.arange(count))
        rate = min(self.mutations / count, 0.5)
        _evolve(path, herd, self.generations, rate, dice_from(task.seed), task.halt)
        return task.stops[herd.order]


@inlined
def by_rank(dice: Dice, count: int) -> int:
    """Linear ranking selection: rank 0 is the best and the most likely."""
    return min(below(dice, count), below(dice, count))


@kernel
def _evolve(path: Path, herd: Herd, generations: int, rate: float, dice: Dice, halt: Bools) -> None:
    _, size, count = herd.keys.shape
    for index in range(count):
        path.position[path.stops[index + 1]] = index
    for generation in range(generations + 1):
        parents, children = herd.keys[1 - generation % 2], herd.keys[generation % 2]
        for member in range(size):
            mother, father = herd.ranking[by_rank(dice, size)], herd.ranking[by_rank(dice, size)]
            cut, child = below(dice, count), children[member]
            for gene in range(count):
                if member == 0:  # the starting order, and from then on the best so far
                    child[gene] = (
                        parents[herd.ranking[0], gene] if generation else (gene + 0.5) / count
                    )
                elif generation == 0 or uniform(dice) < rate:
                    child[gene] = uniform(dice)
                else:
                    child[gene] = parents[mother if gene < cut else father, gene]
            herd.got[member] = _decode(path, child, herd.order)
        for member in range(size):
            herd.ranking[member] = member
        _sort(herd.ranking, herd.got)
        if halt[0] or generation == generations:
            _decode(path, children[herd.ranking[0]], herd.order)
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
        now += path.drive[last, stop] + path.wait[stop]
        last, got = stop, max(got, now + path.tail[stop])
    return float(got)

"""Who survives: the best plans that are not too much alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heuristics.kernels.crossover import Parent
from heuristics.kernels.diversity import distances
from instances.problem import Solution

_CVT_WEIGHT = 0.01


class Individual(NamedTuple):
    """A complete plan, in its router's order."""

    genes: Parent
    got_s: float
    cvt_s: float

    @property
    def solution(self) -> Solution:
        return Solution(self.genes.order, self.genes.choice)

    @property
    def fitness(self) -> float:
        """Lower is better. A truck with time to spare is worth a little."""
        return self.got_s + _CVT_WEIGHT * self.cvt_s


def survivors(candidates: Sequence[Individual], count: int, spacing: float) -> list[Individual]:
    """The fittest that are over `spacing` apart, then those farthest from them; never twins."""
    ranked = sorted(candidates, key=lambda individual: individual.fitness)
    apart = distances([individual.genes for individual in ranked])
    chosen, nearest = [0], apart[0]
    while len(chosen) < count and nearest.max() > 0:
        chosen.append(int(np.argmax(nearest > spacing if nearest.max() > spacing else nearest)))
        nearest = np.minimum(nearest, apart[chosen[-1]])
    return [ranked[index] for index in chosen]

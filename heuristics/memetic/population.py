"""Who survives: the best plans that are not too much alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heuristics.common.operators import Score
from heuristics.kernels.crossover import Parent
from heuristics.kernels.diversity import distances

_WORK_WEIGHT = 0.01


class Individual(NamedTuple):
    """A plan in its router's orders."""

    parent: Parent
    score: Score

    def fitness(self, trucks: int) -> tuple[float, ...]:
        """Lower is better. Trucks with time to spare are worth a little."""
        violation, missing, got_s, work_s = self.score
        return violation, missing, got_s + _WORK_WEIGHT * work_s / trucks


def survivors(
    candidates: Sequence[Individual], count: int, spacing: float, trucks: int = 1
) -> list[Individual]:
    """The fittest that are over `spacing` apart, then those farthest from them; never twins."""
    ranked = sorted(candidates, key=lambda individual: individual.fitness(trucks))
    apart = distances([individual.parent for individual in ranked])
    chosen, nearest = [0], apart[0]
    while len(chosen) < count and nearest.max() > 0:
        chosen.append(int(np.argmax(nearest > spacing if nearest.max() > spacing else nearest)))
        nearest = np.minimum(nearest, apart[chosen[-1]])
    return [ranked[index] for index in chosen]

"""How far apart plans are."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from heuristics.kernels.compiling import compiled, kernel
from heuristics.kernels.crossover import Parent
from instances.common.arrays import Ints


def distances(plans: Sequence[Parent]) -> Ints:
    """For each two plans, the parcels and the stops' neighbours in which they differ."""
    sides = np.stack([plan.sides for plan in plans])
    choices = np.stack([plan.genes.choice for plan in plans]).astype(np.int32)
    genes = np.hstack(
        [
            choices,
            np.minimum(sides[..., 0], sides[..., 1]),
            np.maximum(sides[..., 0], sides[..., 1]),
        ]
    )
    apart = np.zeros((len(plans),) * 2, dtype=np.int64)
    compiled(_count_differences)(genes, apart)
    return apart


@kernel
def _count_differences(genes: Any, apart: Ints) -> None:
    for one in range(len(genes)):
        for other in range(one):
            count = 0
            for gene in range(genes.shape[1]):
                count += genes[one, gene] != genes[other, gene]
            apart[one, other] = apart[other, one] = count

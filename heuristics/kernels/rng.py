"""Random numbers for kernels. The generator's state is passed in, as an array of one number."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from heuristics.kernels.compiling import subroutine

RandomNumberGenerator = NDArray[np.uint64]


def new_rng(seed: int) -> RandomNumberGenerator:
    """A generator's state."""
    return np.array([seed], dtype=np.uint64)


def uniform(rng: RandomNumberGenerator) -> float:
    """A number in [0, 1), by SplitMix64."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = (rng[0] ^ (rng[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


def below(rng: RandomNumberGenerator, count: int) -> int:
    """One of 0 to `count - 1`."""
    return int(uniform(rng) * count)


def log_uniform(rng: RandomNumberGenerator, most: int) -> int:
    """One of 1 to `most`, each order of magnitude being as likely as the others."""
    return int(math.exp(uniform(rng) * math.log(most + 1.0)))


@subroutine
def shuffle(rng: RandomNumberGenerator, items: NDArray[Any], count: int) -> None:
    """Shuffle the first `count` items."""
    for last in range(count - 1, 0, -1):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]

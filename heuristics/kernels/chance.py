"""Random numbers for kernels. The generator's state is passed in, as an array of one number."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from heuristics.compiling import inlined, subroutine

Dice = NDArray[np.uint64]


def dice_from(seed: int) -> Dice:
    """A generator's state."""
    return np.array([seed], dtype=np.uint64)


@inlined
def uniform(dice: Dice) -> float:
    """A number in [0, 1), by SplitMix64."""
    dice[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = (dice[0] ^ (dice[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(dice: Dice, count: int) -> int:
    """One of 0 to `count - 1`."""
    return int(uniform(dice) * count)


@inlined
def log_uniform(dice: Dice, most: int) -> int:
    """One of 1 to `most`, each order of magnitude being as likely as the others."""
    return int(math.exp(uniform(dice) * math.log(most + 1.0)))


@subroutine
def shuffle(dice: Dice, items: NDArray[Any], count: int) -> None:
    """Shuffle the first `count` items."""
    for last in range(count - 1, 0, -1):
        other = below(dice, last + 1)
        items[last], items[other] = items[other], items[last]

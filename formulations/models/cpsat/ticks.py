"""Whole numbers for CP-SAT."""

import math
from typing import Any, NamedTuple

import numpy as np

from instances.problem import TOLERANCE


class Ticks(NamedTuple):
    """A unit of time or of weight. Amounts are rounded down, so every plan stays in the model."""

    size: float
    most: int

    @classmethod
    def of(cls, longest_tick: float, ceiling: float) -> "Ticks":
        """Ticks of a power of two, by which floats divide exactly."""
        size = 2.0 ** math.floor(math.log2(longest_tick))
        return cls(size, math.ceil(ceiling / size))

    def down(self, amount: Any) -> Any:
        """An int, or lists of them. Anything over the ceiling is as good as endless."""
        ticks = np.clip(np.floor(amount / self.size), 0, self.most + 1)
        return ticks.astype(np.int64).tolist()

    def limit(self, amount: float) -> int:
        """An upper limit with its tolerance, and a tick for the evaluator's own rounding."""
        return int(self.down(amount + TOLERANCE)) + 1

"""An LP as plain arrays, on which duals from any source can be checked."""

from typing import Any, NamedTuple

import numpy as np

from instances.common.arrays import Floats


class Programme(NamedTuple):
    """Minimise cost · x, with lower ≤ x ≤ upper, both finite, and least ≤ matrix · x ≤ most."""

    cost: Floats
    lower: Floats
    upper: Floats
    matrix: Any
    least: Floats
    most: Floats

    def least_of_rows(self, duals: Floats) -> float:
        """What duals · matrix · x is at least, if x keeps the rows."""
        return float(np.where(duals > 0, self.least, np.where(duals < 0, self.most, 0)) @ duals)

    def least_by_column(self, costs: Floats) -> Floats:
        """What each term of costs · x is at least."""
        return np.minimum(costs * self.lower, costs * self.upper)

    def is_refuted_by(self, ray: Floats) -> bool:
        """Whether these multiples of the rows add up to one that no x keeps (Farkas's lemma)."""
        ray = ray * np.isfinite(np.where(ray > 0, self.least, self.most))
        short = self.least_of_rows(ray) + self.least_by_column(-ray @ self.matrix).sum()
        return bool(short > 1e-9 * np.abs(ray).max())

"""A variable that equals the largest of several terms, so that a model's times are true ones."""

from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo

from formulations.models.common import Model

Term = tuple[Any, Any]
"""An expression, and a binary that says whether it counts, or 1."""


class Maxima:
    """The constraints `name`, and the binaries `name_is` that pick the largest term."""

    def __init__(self, model: Model, name: str, ceiling_s: float) -> None:
        self._rows, self._picks = pyo.ConstraintList(), pyo.VarList(domain=pyo.Binary)
        model.add_component(name, self._rows)
        model.add_component(f"{name}_is", self._picks)
        self._big = 2 * ceiling_s  # values and terms lie within the ceiling of 0

    def add(self, value: Any, terms: Iterable[Term]) -> None:
        """value ≥ each term that counts, and value ≤ the one that is picked among them."""
        picks = []
        for term, counts in terms:
            picks.append(pick := self._picks.add())
            self._rows.add(value >= term - self._big * (1 - counts))
            self._rows.add(value <= term + self._big * (1 - pick))
            if not isinstance(counts, int):
                self._rows.add(pick <= counts)
        self._rows.add(pyo.quicksum(picks) == 1)

"""Constraints that join the LP as they are needed, and the points that they cut off."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from formulations.models.routes import follow_routes
from instances.common.arrays import Bools, Floats, Ints
from instances.problem import Problem, Solution

ZERO = 1e-6
"""Values this near a whole number count as whole."""
VIOLATION = 1e-3
"""A cut is worth adding if a point breaks it by more than this."""

OnArcs = Callable[[Ints, Ints], Floats]
"""The coefficients of arcs, from arrays of tails and heads that broadcast."""


@dataclass(frozen=True, eq=False)
class Between:
    """One coefficient for the arcs from one set of stops to another, and 0 for the rest."""

    tails: Bools
    heads: Bools
    coefficient: float = 1

    def __call__(self, i: Ints, j: Ints) -> Floats:
        return np.multiply(self.tails[i] & self.heads[j], self.coefficient, dtype=np.float64)


@dataclass(eq=False)
class Row:
    """values · columns + Σ on_arcs(tail, head) · drive ≥ least.

    The arcs' part is a function, since arcs come and go. A column may be named more than once.
    """

    columns: Ints
    values: Floats
    least: float
    on_arcs: OnArcs | None = None
    least_when_off: float | None = None
    """For a row that holds at some nodes only: a right-hand side that all plans keep."""
    dual: float = 0.0
    """In the last solve."""
    idle: int = 0
    """For how many solves in a row it has been slack."""

    def slack(self, point: "Point") -> float:
        """Negative if the point breaks the row."""
        on_arcs = self.on_arcs(point.tails, point.heads) @ point.drive if self.on_arcs else 0
        return float(self.values @ point.values[self.columns] + on_arcs - self.least)


class Point(NamedTuple):
    """A solution of the LP."""

    got_s: float
    values: Floats
    """Every column's value; the arcs come last."""
    reduced_s: Floats | None
    """None for a rough solution."""
    assign: Floats
    visit: Floats
    tails: Ints
    """The arcs in use, with `heads` and `drive`."""
    heads: Ints
    drive: Floats

    @property
    def is_rough(self) -> bool:
        return self.reduced_s is None

    def solution(self, problem: Problem) -> Solution | None:
        """A whole point's routes and assignment, unless some of its arcs form a cycle."""
        arcs = np.column_stack([self.tails, self.heads]).tolist()
        return follow_routes(problem, arcs, np.flatnonzero(self.assign > 0.5))

    def entering(self, sets: Bools) -> Floats:
        """How much the truck drives into each of some sets of stops."""
        return (sets[:, self.heads] & ~sets[:, self.tails]) @ self.drive

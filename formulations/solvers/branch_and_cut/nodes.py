"""The nodes of the search tree, and how the LP moves from one to another."""

from typing import NamedTuple

import numpy as np

from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import Row
from instances.common.arrays import Floats, Ints


class Bounds(NamedTuple):
    """Limits on some columns."""

    columns: Ints
    lower: Floats | float
    upper: Floats | float


Restriction = Bounds | Row


class Node(NamedTuple):
    """The plans of `parent` that keep one more restriction. The root is None."""

    parent: "Node | None"
    restriction: Restriction


class State(NamedTuple):
    """All restrictions of a node together."""

    lower: Floats
    upper: Floats
    rows: tuple[Row, ...]

    def restricted(self, restrictions: list[Restriction]) -> "State":
        lower, upper, rows = self.lower.copy(), self.upper.copy(), self.rows
        for new in restrictions:
            if isinstance(new, Row):
                rows += (new,)
            else:
                lower[new.columns] = np.maximum(lower[new.columns], new.lower)
                upper[new.columns] = np.minimum(upper[new.columns], new.upper)
        return State(lower, upper, rows)


class Position:
    """Keeps the LP at one node."""

    def __init__(self, lp: Relaxation) -> None:
        self._lp = lp
        self._root = self.state = State(lp.lower, lp.upper, ())

    def move_to(self, node: Node | None) -> None:
        restrictions = []
        while node is not None:
            node, restriction = node
            restrictions.append(restriction)
        self.set(self._root.restricted(restrictions))

    def set(self, state: State) -> None:
        self._lp.set_bounds(state.lower, state.upper)
        for row in self.state.rows:
            if row not in state.rows:
                self._lp.switch(row, on=False)
        for row in state.rows:
            if row not in self.state.rows:
                self._lp.switch(row, on=True)
        self.state = state

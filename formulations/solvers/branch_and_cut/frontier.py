"""The open nodes of the tree, from which any number of threads take their work."""

import heapq
import math
import threading
from itertools import count
from typing import NamedTuple

from formulations.solvers.branch_and_cut.decisions import Decision
from formulations.solvers.branch_and_cut.nodes import Node


class Open(NamedTuple):
    """A node still to be searched."""

    bound_s: float
    node: Node | None
    origin: tuple[Decision, int, float] | None = None
    """The branching that made it: on what, to which side, and from which LP value."""


class Frontier:
    """A node that is taken counts towards the bound until all below it is put back or ruled out."""

    def __init__(self, root: Open) -> None:
        self._numbers, self._changed = count(0, -1), threading.Condition()
        self._waiting = [(root.bound_s, next(self._numbers), root)]
        self._taken: list[float] = []
        self._unsolved_s = math.inf

    @property
    def bound_s(self) -> float:
        with self._changed:
            return min([self._unsolved_s, *self._taken, *(entry[0] for entry in self._waiting[:1])])

    @property
    def is_exhausted(self) -> bool:
        with self._changed:
            return not (self._waiting or self._taken)

    def put(self, node: Open) -> None:
        with self._changed:
            heapq.heappush(self._waiting, (node.bound_s, next(self._numbers), node))
            self._changed.notify()

    def take(self, patience_s: float) -> Open | None:
        """The node with the least bound, and among those the newest, if there is one in time."""
        with self._changed:
            if not self._changed.wait_for(lambda: self._waiting, patience_s):
                return None
            node = heapq.heappop(self._waiting)[-1]
            self._taken.append(node.bound_s)
            return node

    def finish(self, taken: Open, unsolved_s: float = math.inf) -> None:
        """`unsolved_s` is the bound of a node below it that had to be given up."""
        with self._changed:
            self._taken.remove(taken.bound_s)
            self._unsolved_s = min(self._unsolved_s, unsolved_s)

"""Between a solution's order of stops and a model's arcs."""

from itertools import pairwise

import numpy as np

from instances.common.arrays import Ints
from instances.problem import RETURN, START, Solution


def route_arcs(solution: Solution) -> set[tuple[int, int]]:
    """The arcs that the truck drives."""
    return set(pairwise([START, *solution.order.tolist(), RETURN]))


def follow_route(arcs: Ints, choice: Ints) -> Solution | None:
    """The solution that follows the arcs from the start, if they lead to the return."""
    following, order = dict(arcs.tolist()), [START]
    while order[-1] in following:
        order.append(following.pop(order[-1]))
    return Solution(np.array(order[1:-1], dtype=np.int64), choice) if order[-1] == RETURN else None

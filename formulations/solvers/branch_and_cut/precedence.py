"""Cuts that keep the visit orders."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from formulations.solvers.branch_and_cut.min_cuts import starved_sets
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import VIOLATION, Between, Point, Row
from instances.common.arrays import Bools, Ints
from instances.problem import RETURN, START


def order_cuts(lp: Relaxation, point: Point) -> Iterator[Row]:
    """If a comes before b, the truck gets from a to b by no listed stop before a or after b:

    drive(into S, between the other stops) ≥ visit(a) + visit(b) − 1, for b in S and a not in S.
    """
    stretches = [each for order in lp.problem.visit_order for each in _stretches(order, point)]
    if not stretches:
        return
    origins, goals, allowed = map(np.array, zip(*stretches, strict=True))
    demands = np.zeros(allowed.shape)
    demands[np.arange(len(goals)), goals] = point.visit[origins] + point.visit[goals] - 1
    supplied = origins[:, None] == np.arange(len(point.visit))
    sets = starved_sets(point, supplied, demands, allowed[:, point.tails] & allowed[:, point.heads])
    for inside, (origin, goal, stops) in zip(sets, stretches, strict=True):
        if inside[goal]:
            crossing = Between(stops & ~inside, stops & inside)
            row = Row(lp.layout.visit[[origin, goal]], -np.ones(2), -1, crossing)
            if row.slack(point) < -VIOLATION:
                yield row


def _stretches(order: Ints, point: Point) -> Iterator[tuple[int, int, Bools]]:
    """Pairs of a list's stops worth checking, each with the stops that may lie between them."""
    listed = np.array([START, *order, RETURN])
    places = np.flatnonzero(point.visit[listed] > VIOLATION)[1:-1].tolist()
    likely = [place for place in places if point.visit[listed[place]] > 0.5]
    ends = [pair for place in places for pair in ((0, place), (place, len(listed) - 1))]
    for first, last in (*ends, *pairwise(likely)):
        allowed = np.ones(len(point.visit), dtype=np.bool_)
        allowed[listed[:first]] = allowed[listed[last + 1 :]] = False
        yield listed[first], listed[last], allowed

"""Making routes out of the pieces of two plans."""

from typing import Any, NamedTuple

import numpy as np

from heuristics.kernels.compiling import FLEET, pasted, subroutine
from heuristics.kernels.layout import NONE, RETURN, START, Tour
from instances.common.arrays import Bools, Ints


class Edges(NamedTuple):
    """Undirected legs between stops. A leg from `RETURN` to `START` closes the route."""

    wanted: Bools
    sides: Any
    on_route: Bools
    scratch: Ints
    roots: Ints


def new_edges(n_stops: int) -> Edges:
    """No stops and no legs."""
    flags = np.zeros((2, n_stops), dtype=np.bool_)
    room = np.empty((2, n_stops), dtype=np.int64)
    return Edges(flags[0], np.full((n_stops, 2), NONE), flags[1], room[0], room[1])


def swap_side(sides: Any, stop: int, old: int, new: int) -> None:
    """Replace one of the two stops beside a stop."""
    sides[stop, 0 if sides[stop, 0] == old else 1] = new


def onward(sides: Any, last: int, stop: int) -> int:
    """The stop that follows, for a truck that came from `last`."""
    return int(sides[stop, 0] + sides[stop, 1] - last)


@subroutine
def join(edges: Edges, one: int, other: int) -> None:
    """Add a leg, unless it is there or one of its stops has two already."""
    sides = edges.sides
    if sides[one, 1] == NONE and sides[other, 1] == NONE and sides[one, 0] != other:
        swap_side(edges.sides, one, NONE, other)
        swap_side(edges.sides, other, NONE, one)


@pasted
def _pair_loose_ends(tour: Tour, edges: Edges) -> None:
    """Close the pieces into rings, nearest ends first. Stops without a leg are left out."""
    ends, count = edges.scratch, 0
    for stop in range(len(ends)):
        if edges.sides[stop, 0] != NONE and edges.sides[stop, 1] == NONE:
            ends[count], count = stop, count + 1
    while count:
        best, first, second = np.inf, 0, 1
        for one in range(count):
            for other in range(one + 1, count):
                if tour.drive[ends[one], ends[other]] < best:
                    best, first, second = tour.drive[ends[one], ends[other]], one, other
        edges.sides[ends[first], 1], edges.sides[ends[second], 1] = ends[second], ends[first]
        ends[second] = ends[count - 1]
        ends[first] = ends[count - 2]
        count -= 2


@subroutine
def _ring(edges: Edges, first: int, ring: Ints) -> int:
    """List the ring through `first`, leaving by its second side."""
    last, stop, count = edges.sides[first, 0], first, 0
    while count == 0 or stop != first:
        ring[count], count = stop, count + 1
        last, stop = stop, onward(edges.sides, last, stop)
    return count


@pasted
def _merge(tour: Tour, edges: Edges, ring: Ints) -> bool:
    """Join a ring to the route by the cheapest exchange of two legs, if it is near the route."""
    drive, best, legs = tour.drive, np.inf, (0, 0, 0, 0)
    for stop in ring:
        for near in tour.near[stop, :16]:
            if not edges.on_route[near]:
                continue
            for beside in edges.sides[stop]:
                for next_to in edges.sides[near]:
                    cost = drive[stop, near] + drive[beside, next_to]
                    cost -= drive[stop, beside] + drive[near, next_to]
                    if cost < best and near + next_to != START + RETURN:
                        best, legs = cost, (stop, beside, near, next_to)
    if best == np.inf:
        return False
    stop, beside, near, next_to = legs
    swap_side(edges.sides, stop, beside, near)
    swap_side(edges.sides, beside, stop, next_to)
    swap_side(edges.sides, near, next_to, stop)
    swap_side(edges.sides, next_to, near, beside)
    return True


@pasted
def stitch(tour: Tour, edges: Edges, order: Ints) -> int:
    """Write the stops that can be joined into routes, and return their number."""
    _pair_loose_ends(tour, edges)
    ring, count, roots = edges.scratch, 0, 0
    # A ring through the start or a separator is whole routes. Any other is merged into those.
    separators = len(tour.routes) - 1 if FLEET else 0
    for step in range(len(ring)):
        first = (
            START if step == 0 else len(ring) - step if step <= separators else step - separators
        )
        if edges.wanted[first] and edges.sides[first, 0] != NONE:
            length = _ring(edges, first, ring)
            joined = step <= separators or _merge(tour, edges, ring[:length])
            if step <= separators:
                edges.roots[roots], roots = first, roots + 1
            for stop in ring[:length]:
                edges.on_route[stop], edges.wanted[stop] = joined, False
    for first in edges.roots[:roots]:
        for stop in ring[: _ring(edges, first, ring)]:
            if stop > RETURN:
                order[count], count = stop, count + 1
    return count

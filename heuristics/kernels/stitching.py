"""Making one route out of pieces of two."""

from typing import Any, NamedTuple

import numpy as np

from heuristics.compiling import inlined, subroutine
from heuristics.kernels.tour import NONE, RETURN, START, Tour
from instances.arrays import Bools, Ints


class Seams(NamedTuple):
    """Undirected legs between stops. A leg from `RETURN` to `START` closes the route."""

    wanted: Bools
    sides: Any
    on_route: Bools
    scratch: Ints


def new_seams(n_stops: int) -> Seams:
    """No stops and no legs."""
    flags = np.zeros((2, n_stops), dtype=np.bool_)
    return Seams(flags[0], np.full((n_stops, 2), NONE), flags[1], np.empty(n_stops, dtype=np.int64))


@inlined
def _swap(seams: Seams, stop: int, old: int, new: int) -> None:
    seams.sides[stop, 0 if seams.sides[stop, 0] == old else 1] = new


@inlined
def _onward(seams: Seams, last: int, stop: int) -> int:
    return int(seams.sides[stop, 0] + seams.sides[stop, 1] - last)


@subroutine
def join(seams: Seams, one: int, other: int) -> None:
    """Add a leg, unless it is there or one of its stops has two already."""
    sides = seams.sides
    if sides[one, 1] == NONE and sides[other, 1] == NONE and sides[one, 0] != other:
        _swap(seams, one, NONE, other)
        _swap(seams, other, NONE, one)


@subroutine
def _pair_loose_ends(tour: Tour, seams: Seams) -> None:
    """Close the pieces into rings, nearest ends first. Stops without a leg are left out."""
    ends, count = seams.scratch, 0
    for stop in range(len(ends)):
        if seams.sides[stop, 0] != NONE and seams.sides[stop, 1] == NONE:
            ends[count], count = stop, count + 1
    while count:
        best, first, second = np.inf, 0, 1
        for one in range(count):
            for other in range(one + 1, count):
                if tour.drive[ends[one], ends[other]] < best:
                    best, first, second = tour.drive[ends[one], ends[other]], one, other
        seams.sides[ends[first], 1], seams.sides[ends[second], 1] = ends[second], ends[first]
        ends[second] = ends[count - 1]
        ends[first] = ends[count - 2]
        count -= 2


@subroutine
def _ring(seams: Seams, first: int, ring: Ints) -> int:
    """List the ring through `first`, leaving by its second side."""
    last, stop, count = seams.sides[first, 0], first, 0
    while count == 0 or stop != first:
        ring[count], count = stop, count + 1
        last, stop = stop, _onward(seams, last, stop)
    return count


@subroutine
def _merge(tour: Tour, seams: Seams, ring: Ints) -> bool:
    """Join a ring to the route by the cheapest exchange of two legs, if it is near the route."""
    drive, best, legs = tour.drive, np.inf, (0, 0, 0, 0)
    for stop in ring:
        for near in tour.near[stop, :16]:
            if not seams.on_route[near]:
                continue
            for beside in seams.sides[stop]:
                for next_to in seams.sides[near]:
                    cost = drive[stop, near] + drive[beside, next_to]
                    cost -= drive[stop, beside] + drive[near, next_to]
                    if cost < best and near + next_to != START + RETURN:
                        best, legs = cost, (stop, beside, near, next_to)
    if best == np.inf:
        return False
    stop, beside, near, next_to = legs
    _swap(seams, stop, beside, near)
    _swap(seams, beside, stop, next_to)
    _swap(seams, near, next_to, stop)
    _swap(seams, next_to, near, beside)
    return True


@subroutine
def stitch(tour: Tour, seams: Seams, order: Ints) -> int:
    """Write the stops that can be joined into one route, and return their number."""
    _pair_loose_ends(tour, seams)
    ring = seams.scratch
    for first in range(len(ring)):
        if seams.wanted[first] and seams.sides[first, 0] != NONE:
            count = _ring(seams, first, ring)
            joined = first == START or _merge(tour, seams, ring[:count])
            for stop in ring[:count]:
                seams.on_route[stop], seams.wanted[stop] = joined, False
    count = _ring(seams, START, ring) - 2
    for position in range(count):
        order[position] = ring[position + 1]
    return count

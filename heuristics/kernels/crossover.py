"""Transplanting a region of one parent's plan into the other's.

The region grows along the parents' differences, so it tends to hold a whole alternative: other
launch sites together with the other roads to them. Outside it the first parent stays intact.
"""

from typing import Any, NamedTuple

import numpy as np

from heuristics.kernels.compiling import FLEET, kernel, pasted, subroutine
from heuristics.kernels.layout import NONE, RETURN, START, Genes, Tour
from heuristics.kernels.rng import below
from heuristics.kernels.stitching import Edges, join, stitch
from instances.common.arrays import Bools, Ints


class Parent(NamedTuple):
    """A plan, with the two stops beside each stop; `NONE` for stops that it does not visit.

    With several trucks, `START` stands for every separator among the sides.
    """

    genes: Genes
    sides: Any


def _adjacent(parent: Parent, stop: int, other: int) -> bool:
    return bool(parent.sides[stop, 0] == other or parent.sides[stop, 1] == other)


def _reach(inside: Bools, queue: Ints, count: int, stop: int) -> int:
    # Every route and many flights meet at a fleet's depot, so a region does not spread through it.
    if stop > (RETURN if FLEET else NONE) and not inside[stop]:
        inside[stop], queue[count] = True, stop
        return count + 1
    return count


@subroutine
def _spread(
    tour: Tour, host: Parent, donor: Parent, inside: Bools, queue: Ints, count: int, stop: int
) -> int:
    """Add the stops to which only one parent ties `stop`, by a leg or by a parcel."""
    for side in range(2):
        if not _adjacent(donor, stop, host.sides[stop, side]):
            count = _reach(inside, queue, count, host.sides[stop, side])
        if not _adjacent(host, stop, donor.sides[stop, side]):
            count = _reach(inside, queue, count, donor.sides[stop, side])
    for index in range(tour.stops[stop].first_offer, tour.stops[stop].last_offer):
        option = tour.offers[index]
        ours, theirs = (
            host.genes.choice[tour.options[option].parcel],
            donor.genes.choice[tour.options[option].parcel],
        )
        if (option == ours) != (option == theirs) and min(ours, theirs) != NONE:
            count = _reach(inside, queue, count, tour.options[ours + theirs - option].stop)
    return count


@pasted
def _grow_region(
    tour: Tour, host: Parent, donor: Parent, size: int, inside: Bools, queue: Ints
) -> None:
    """Mark one connected set of differences, or as much of it as `size` stops allow."""
    count: Any = np.int64(0)  # not a literal, for which the callee would be compiled again
    done = 0
    for _ in range(4 * len(inside)):
        stop = below(tour.rng, len(inside))
        if not FLEET or stop > RETURN:
            count = _spread(tour, host, donor, inside, queue, count, stop)
        if count:
            break
    while done < count < size:
        count = _spread(tour, host, donor, inside, queue, count, queue[done])
        done += 1


@subroutine
def _inherit_legs(parent: Parent, edges: Edges, inside: Bools, ends_inside: int) -> None:
    """Join the child's stops that are consecutive in a parent and have so many ends inside."""
    last = START
    for position in range(len(parent.genes.order) + 1):
        stop = parent.genes.order[position] if position < len(parent.genes.order) else RETURN
        if edges.wanted[stop]:
            if int(inside[last]) + int(inside[stop]) == ends_inside:
                join(edges, last, stop)
            last = stop


@subroutine
def _orient(tour: Tour, host: Parent, order: Ints) -> None:
    """Turn each route that stitching has left running mostly against the host's direction."""
    first = votes = 0
    for position in range(len(order) + 1):
        if position == len(order) or tour.stops[order[position]].is_separator:
            for step in range((position - first) // 2 if votes < 0 else 0):
                one, other = first + step, position - 1 - step
                order[one], order[other] = order[other], order[one]
            first, votes = position + 1, 0
        elif position > first:
            sides, last = host.sides[order[position]], order[position - 1]
            votes += int(sides[0] == last) - int(sides[1] == last)


@kernel
def cross(
    tour: Tour, host: Parent, donor: Parent, size: int, inside: Bools, edges: Edges, child: Genes
) -> int:
    """The host with a region of the donor, which `inside` marks. Some parcels may be `NONE`."""
    _grow_region(tour, host, donor, size, inside, child.order)
    edges.wanted[START] = edges.wanted[RETURN] = True
    for parcel in range(len(child.choice)):
        option, theirs = host.genes.choice[parcel], donor.genes.choice[parcel]
        their_stop = tour.options[theirs].stop
        if theirs != NONE and inside[their_stop]:
            option = theirs
        elif option != NONE and inside[tour.options[option].stop]:
            option = theirs if host.sides[their_stop, 0] != NONE else NONE
        child.choice[parcel] = option
        if option != NONE:
            edges.wanted[tour.options[option].stop] = True
        if FLEET:
            parent = donor if inside[tour.options[option].stop] else host
            kept = option == parent.genes.choice[parcel]
            child.drone[parcel] = parent.genes.drone[parcel] if kept else NONE
            child.turn[parcel] = parent.genes.turn[parcel]
    if FLEET:
        for separator in range(len(tour.stops) - len(tour.routes) + 1, len(tour.stops)):
            edges.wanted[separator] = True
    join(edges, START, RETURN)
    for parent, ends_inside in ((donor, 2), (host, 0), (host, 1), (donor, 1)):
        _inherit_legs(parent, edges, inside, ends_inside)
    count = stitch(tour, edges, child.order)
    if FLEET:
        _orient(tour, host, child.order[:count])
    return count

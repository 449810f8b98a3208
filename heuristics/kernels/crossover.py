"""Transplanting a region of one parent's plan into the other's.

The region grows along the parents' differences, so it tends to hold a whole alternative: other
launch sites together with the other roads to them. Outside it the first parent stays intact.
"""

from typing import Any, NamedTuple

from heuristics.kernels.compiling import inlined, kernel, subroutine
from heuristics.kernels.education import PlanBuffer
from heuristics.kernels.rng import below
from heuristics.kernels.stitching import Edges, join, stitch
from heuristics.kernels.tour import NONE, RETURN, START, Tour
from instances.common.arrays import Bools, Ints


class Parent(NamedTuple):
    """A plan, with the two stops beside each stop; `NONE` for stops that it does not visit."""

    order: Ints
    choice: Ints
    sides: Any


@inlined
def _adjacent(parent: Parent, stop: int, other: int) -> bool:
    return bool(parent.sides[stop, 0] == other or parent.sides[stop, 1] == other)


@inlined
def _reach(inside: Bools, queue: Ints, count: int, stop: int) -> int:
    if stop != NONE and not inside[stop]:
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
            host.choice[tour.options[option].parcel],
            donor.choice[tour.options[option].parcel],
        )
        if (option == ours) != (option == theirs):
            count = _reach(inside, queue, count, tour.options[ours + theirs - option].stop)
    return count


@subroutine
def _grow_region(
    tour: Tour, host: Parent, donor: Parent, size: int, inside: Bools, queue: Ints
) -> None:
    """Mark one connected set of differences, or as much of it as `size` stops allow."""
    count = done = 0
    for _ in range(4 * len(inside)):
        count = _spread(tour, host, donor, inside, queue, count, below(tour.rng, len(inside)))
        if count:
            break
    while done < count < size:
        count = _spread(tour, host, donor, inside, queue, count, queue[done])
        done += 1


@subroutine
def _inherit_legs(parent: Parent, edges: Edges, inside: Bools, ends_inside: int) -> None:
    """Join the child's stops that are consecutive in a parent and have so many ends inside."""
    last = START
    for position in range(len(parent.order) + 1):
        stop = parent.order[position] if position < len(parent.order) else RETURN
        if edges.wanted[stop]:
            if int(inside[last]) + int(inside[stop]) == ends_inside:
                join(edges, last, stop)
            last = stop


@kernel
def cross(
    tour: Tour,
    host: Parent,
    donor: Parent,
    size: int,
    inside: Bools,
    edges: Edges,
    buffer: PlanBuffer,
) -> int:
    """The host with a region of the donor, which `inside` marks. Some parcels may be `NONE`."""
    _grow_region(tour, host, donor, size, inside, buffer.order)
    edges.wanted[START] = edges.wanted[RETURN] = True
    for parcel in range(len(host.choice)):
        option, theirs = host.choice[parcel], donor.choice[parcel]
        their_stop = tour.options[theirs].stop
        if inside[their_stop]:
            option = theirs
        elif inside[tour.options[option].stop]:
            option = theirs if host.sides[their_stop, 0] != NONE else NONE
        buffer.choice[parcel] = option
        if option != NONE:
            edges.wanted[tour.options[option].stop] = True
    join(edges, START, RETURN)
    for parent, ends_inside in ((donor, 2), (host, 0), (host, 1), (donor, 1)):
        _inherit_legs(parent, edges, inside, ends_inside)
    return stitch(tour, edges, buffer.order)

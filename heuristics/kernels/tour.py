"""`Tour`: a plan under change, in which any insertion is costed in constant time.

The route is a linked list. Only depots have drones out after the truck has left, so GOT is the
latest finish (departure plus tail) over the route's few depots. Each of those keeps the latest
finish before it and from it on: a delay anywhere shifts the second and leaves the first.
"""

from typing import Any, NamedTuple

import numpy as np

from heuristics.kernels.compiling import inlined, subroutine
from heuristics.kernels.rng import RandomNumberGenerator
from instances import problem
from instances.common.arrays import Floats, Ints
from instances.evaluation import costs

stop_cost = inlined(costs.stop_cost)

# numba compiles a function anew for each plain integer constant that it is called with.
NONE: Any = np.int64(-1)
START: Any = np.int64(problem.START)
RETURN: Any = np.int64(problem.RETURN)

Records = Any
"""A NumPy record array; kernels read its fields as attributes."""


def _record(integers: str, numbers: str = "") -> np.dtype[Any]:
    fields = [(name, "f8") for name in numbers.split()] + [(n, "i8") for n in integers.split()]
    return np.dtype(fields, align=True)


STOP = _record(
    "visited succ pred rank next_depot trucked flown first_parcel"
    " is_depot cap listed first_offer last_offer first_local",
    "wait tail longest leg departure service transshipment",
)
OPTION = _record("stop parcel drone", "trip")
PARCEL = _record("option next prev first_option last_option home next_local")
DEPOT = _record("stop", "gap departure latest_before latest_after")
CHANGE = _record("parcel option after")
TOTALS = _record("size depots stale unsettled waiting changes")


class Tour(NamedTuple):
    """A problem's data and one thread's plan."""

    drive: Floats
    near: Any
    """Each stop's nearest stops."""
    stops: Records
    options: Records
    offers: Ints
    """The options by stop, shortest trip first."""
    lists: Ints
    """The visit orders, one after another, with `NONE` before and after each."""
    parcels: Records
    """A parcel's `home` is the stop nearest to it; it is one of that stop's locals."""
    depots: Records
    """The route's depots, in order. `gap` is the time since the departure from the one before."""
    waiting: Ints
    """The parcels that have no option."""
    changes: Records
    totals: Records
    rng: RandomNumberGenerator


@subroutine
def clear(tour: Tour) -> None:
    """Make the plan empty."""
    for stop in tour.stops:
        stop.visited = stop.trucked = stop.flown = stop.next_depot = 0
        stop.wait = stop.tail = stop.longest = stop.leg = 0.0
        stop.first_parcel = NONE
    for parcel in tour.parcels:
        parcel.option = NONE
    start, end, totals = tour.stops[START], tour.stops[RETURN], tour.totals[0]
    start.visited = end.visited = totals.stale = 1
    start.succ, end.pred = RETURN, START
    totals.size = totals.waiting = totals.changes = 0


@inlined
def link(tour: Tour, new: int, after: int) -> None:
    """Put a stop on the route, as yet without work."""
    stop, before, totals = tour.stops[new], tour.stops[after], tour.totals[0]
    stop.visited, stop.pred, stop.succ, stop.next_depot = 1, after, before.succ, before.next_depot
    tour.stops[stop.succ].pred = before.succ = new
    stop.leg, arriving = tour.drive[new, stop.succ], tour.drive[after, new]
    tour.depots[stop.next_depot].gap += arriving + stop.leg - before.leg
    before.leg, stop.departure = arriving, before.departure + arriving
    totals.size += 1
    totals.stale |= stop.is_depot


@inlined
def unlink(tour: Tour, old: int) -> None:
    """Take a stop without work off the route."""
    stop, totals = tour.stops[old], tour.totals[0]
    before, direct = tour.stops[stop.pred], tour.drive[stop.pred, stop.succ]
    tour.depots[stop.next_depot].gap += direct - before.leg - stop.leg
    stop.visited, before.leg, before.succ, tour.stops[stop.succ].pred = (
        0,
        direct,
        stop.succ,
        stop.pred,
    )
    totals.size -= 1
    totals.stale |= stop.is_depot


@inlined
def cost_with(stop: Records, option: Records) -> tuple[float, float]:
    """A stop's wait and tail if it took one more option."""
    trucked, flown = stop.trucked + 1 - option.drone, stop.flown + option.drone
    longest = max(stop.longest, option.trip)
    return stop_cost(stop.service, stop.transshipment, stop.is_depot, trucked, flown, longest)


@inlined
def _recost(tour: Tour, stop: Records) -> None:
    wait, stop.tail = stop_cost(
        stop.service, stop.transshipment, stop.is_depot, stop.trucked, stop.flown, stop.longest
    )
    tour.depots[max(stop.next_depot - stop.is_depot, 0)].gap += wait - stop.wait
    stop.wait, tour.totals[0].unsettled = wait, 1


@inlined
def attach(tour: Tour, chosen: int, after: int) -> None:
    """Give a parcel an option. Its stop, if not on the route, comes after the stop `after`."""
    option = tour.options[chosen]
    stop, parcel = tour.stops[option.stop], tour.parcels[option.parcel]
    if not stop.visited:
        link(tour, option.stop, after)
    parcel.option, parcel.prev, parcel.next = chosen, NONE, stop.first_parcel
    if parcel.next != NONE:
        tour.parcels[parcel.next].prev = option.parcel
    stop.first_parcel = option.parcel
    stop.trucked += 1 - option.drone
    stop.flown += option.drone
    stop.longest = max(stop.longest, option.trip)
    _recost(tour, stop)


@inlined
def detach(tour: Tour, number: int) -> None:
    """Take a parcel's option away, and its stop too if that has no other work."""
    parcel = tour.parcels[number]
    option = tour.options[parcel.option]
    stop, parcel.option = tour.stops[option.stop], NONE
    if parcel.next != NONE:
        tour.parcels[parcel.next].prev = parcel.prev
    if parcel.prev != NONE:
        tour.parcels[parcel.prev].next = parcel.next
    else:
        stop.first_parcel = parcel.next
    stop.trucked -= 1 - option.drone
    stop.flown -= option.drone
    if option.drone and option.trip == stop.longest:
        stop.longest, other = 0.0, stop.first_parcel
        while other != NONE:
            stop.longest = max(stop.longest, tour.options[tour.parcels[other].option].trip)
            other = tour.parcels[other].next
    _recost(tour, stop)
    if stop.first_parcel == NONE and option.stop > RETURN:
        unlink(tour, option.stop)


@subroutine
def retime(tour: Tour) -> None:
    """Walk the route and make every stop's rank, departure and next depot exact."""
    totals = tour.totals[0]
    current, rank, depots, now, last = START, 0, 0, 0.0, 0.0
    while True:
        stop = tour.stops[current]
        now += stop.wait
        if stop.is_depot:
            tour.depots[depots].stop, tour.depots[depots].gap = current, now - last
            depots, last = depots + 1, now
        stop.rank, stop.departure, stop.next_depot = rank, now, depots
        if current == RETURN:
            break
        current, rank, now = stop.succ, rank + 1, now + stop.leg
    totals.depots, totals.stale, totals.unsettled = depots, 0, 1


@inlined
def settle(tour: Tour) -> None:
    """Bring the depots' times up to date."""
    totals = tour.totals[0]
    if totals.stale:
        retime(tour)
    if not totals.unsettled:
        return
    now, latest = 0.0, 0.0
    for number in range(totals.depots):
        depot = tour.depots[number]
        now += depot.gap
        depot.departure, depot.latest_before = now, latest
        depot.latest_after = now + tour.stops[depot.stop].tail
        latest = max(latest, depot.latest_after)
    tour.depots[totals.depots].latest_after = latest = -np.inf
    for number in range(totals.depots - 1, -1, -1):
        tour.depots[number].latest_after = latest = max(latest, tour.depots[number].latest_after)
    totals.unsettled = 0


@inlined
def times(tour: Tour) -> tuple[float, float]:
    """GOT, and when the truck's work ends."""
    settle(tour)
    return tour.depots[0].latest_after, tour.depots[tour.totals[0].depots - 1].departure


@subroutine
def store(tour: Tour, order: Ints, choice: Ints) -> int:
    """Write the plan out, and return its number of stops."""
    current = tour.stops[START].succ
    for position in range(tour.totals[0].size):
        order[position], current = current, tour.stops[current].succ
    for number in range(len(choice)):
        choice[number] = tour.parcels[number].option
    return int(tour.totals[0].size)

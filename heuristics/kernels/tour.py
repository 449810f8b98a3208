"""The changes to a tour: stops join and leave a route, and parcels take and lose an option."""

from heuristics.kernels.compiling import FLEET, WINDOWS, subroutine
from heuristics.kernels.drones import board, unboard
from heuristics.kernels.layout import NONE, RETURN, START, Records, Tour, put_segment
from heuristics.kernels.stops import cost_now, summarise
from heuristics.kernels.windows import ANYWHERE, note_change
from instances.evaluation.segments import lasting


@subroutine
def clear(tour: Tour) -> None:
    """Make the plan empty, with one route."""
    for stop in tour.stops:
        stop.visited = stop.trucked = stop.flown = stop.next_depot = 0
        stop.wait = stop.tail = stop.longest = stop.leg = 0.0
        stop.first_parcel = NONE
        if FLEET:
            stop.idlest, stop.is_estimate = stop.first_drone, 0
            stop.load = stop.busiest = stop.flying = 0.0
        if WINDOWS:
            stop.tail_end = 0.0
            put_segment(stop.handovers, lasting(0.0))
            put_segment(stop.flights, lasting(0.0))
            put_segment(stop.stay, lasting(0.0))
    for parcel in tour.parcels:
        parcel.option = NONE
    start, end, totals = tour.stops[START], tour.stops[RETURN], tour.totals[0]
    start.visited = end.visited = totals.stale = totals.unsettled = 1
    start.succ, end.pred = RETURN, START
    totals.size = totals.waiting = totals.changes = 0
    if FLEET:
        for route in tour.routes:
            route.begin, route.end, route.load = START, RETURN, 0.0
            if WINDOWS:
                route.changed = ANYWHERE
        for drone in range(len(tour.parcels), len(tour.flights)):
            head = tour.flights[drone]
            head.next, head.prev, head.drone, head.load = drone, drone, drone, 0.0
            if WINDOWS:
                put_segment(head.so_far, lasting(0.0))
                put_segment(head.onward, lasting(0.0))


def link(tour: Tour, new: int, after: int) -> None:
    """Put a stop on a route, as yet without work."""
    stop, before, totals = tour.stops[new], tour.stops[after], tour.totals[0]
    stop.visited, stop.pred, stop.succ, stop.next_depot = 1, after, before.succ, before.next_depot
    tour.stops[stop.succ].pred = before.succ = new
    stop.leg, arriving = tour.drive[new, stop.succ], tour.drive[after, new]
    if FLEET:
        stop.route = before.route
    if not WINDOWS:
        tour.depots[stop.next_depot].gap += arriving + stop.leg - before.leg
        stop.departure = before.departure + arriving
    before.leg = arriving
    totals.size += 1
    totals.stale |= stop.is_depot


def unlink(tour: Tour, old: int) -> None:
    """Take a stop without work off its route."""
    stop, totals = tour.stops[old], tour.totals[0]
    before, direct = tour.stops[stop.pred], tour.drive[stop.pred, stop.succ]
    if WINDOWS:
        tour.routes[stop.route].changed = ANYWHERE
    else:
        tour.depots[stop.next_depot].gap += direct - before.leg - stop.leg
    stop.visited, before.leg, before.succ = 0, direct, stop.succ
    tour.stops[stop.succ].pred = stop.pred
    totals.size -= 1
    totals.stale |= stop.is_depot


def recost(tour: Tour, number: int) -> None:
    """Take note of a change to a stop's work."""
    stop = tour.stops[number]
    if WINDOWS:
        summarise(tour, stop)
        note_change(tour, number)
    else:
        wait, stop.tail = cost_now(tour, stop)
        tour.depots[max(stop.next_depot - stop.is_depot, 0)].gap += wait - stop.wait
        stop.wait = wait
    tour.totals[0].unsettled = 1


def is_shared(tour: Tour, option: Records) -> bool:
    """Whether an option is a flight on a drone that may fly again."""
    return bool(option.drone and tour.stops[option.stop].drones)


def attach(tour: Tour, chosen: int, after: int, behind: int) -> None:
    """Give a parcel an option.

    Its stop, if not on a route, comes `after` that stop. On a shared drone it flies `behind` that
    record of `tour.flights`.
    """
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
    if FLEET:
        stop.load += option.weight
        tour.routes[stop.route].load += option.weight
        if is_shared(tour, option):
            board(tour, option.parcel, behind)
    recost(tour, option.stop)


def detach(tour: Tour, number: int) -> None:
    """Take a parcel's option away, and its stop too if that has no other work."""
    parcel = tour.parcels[number]
    option = tour.options[parcel.option]
    stop = tour.stops[option.stop]
    if FLEET:
        stop.load -= option.weight
        tour.routes[stop.route].load -= option.weight
        if is_shared(tour, option):
            unboard(tour, number)
    parcel.option = NONE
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
    recost(tour, option.stop)
    if stop.first_parcel == NONE and option.stop > RETURN:
        unlink(tour, option.stop)

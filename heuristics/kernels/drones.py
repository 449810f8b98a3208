"""Who flies what, at the stops whose drones are shared among more flights than there are drones.

`tour.flights` has a record for each parcel and then one for each such drone. A drone's record heads
a ring of its flights, and holds their total as its `load`. Under windows each record also has the
segment of the flights up to it, and of those after it.
"""

import numpy as np

from heuristics.kernels.compiling import WINDOWS, subroutine
from heuristics.kernels.layout import NONE, Records, Tour, put_segment, segment_in
from heuristics.kernels.rng import uniform
from instances.evaluation.costs import stop_cost
from instances.evaluation.segments import Segment, beside, end_of, lasting, lateness_of, then

_BLINK = 0.05
_LATENESS_WEIGHT = 100.0


def trip_of(tour: Tour, parcel: int) -> float:
    """How long a parcel's flight holds its drone."""
    return float(tour.options[tour.parcels[parcel].option].trip)


@subroutine
def board(tour: Tour, parcel: int, behind: int) -> None:
    """Put a parcel's flight into a drone's ring."""
    flight, before = tour.flights[parcel], tour.flights[behind]
    flight.drone, flight.prev, flight.next = before.drone, behind, before.next
    tour.flights[flight.next].prev = before.next = parcel
    _update(tour, flight.drone, trip_of(tour, parcel))


@subroutine
def unboard(tour: Tour, parcel: int) -> None:
    """Take it out again."""
    flight = tour.flights[parcel]
    tour.flights[flight.prev].next, tour.flights[flight.next].prev = flight.next, flight.prev
    _update(tour, flight.drone, -trip_of(tour, parcel))


def _work_of(tour: Tour, parcel: int) -> Segment:
    return segment_in(tour.options[tour.parcels[parcel].option].work)


def _update(tour: Tour, drone: int, added_s: float) -> None:
    head = tour.flights[drone]
    head.load = 0.0 if head.next == drone else head.load + added_s
    if WINDOWS:
        run, at = lasting(0.0), head.next
        while at != drone:
            run = then(run, _work_of(tour, at))
            put_segment(tour.flights[at].so_far, run)
            at = tour.flights[at].next
        run, at = lasting(0.0), head.prev
        while at != drone:
            put_segment(tour.flights[at].onward, run)
            run, at = then(_work_of(tour, at), run), tour.flights[at].prev
        put_segment(head.onward, run)


def weigh_drones(tour: Tour, stop: Records) -> None:
    """Note the stop's idlest drone, and the totals of its busiest one and of all."""
    stop.idlest, stop.busiest, stop.flying = stop.first_drone, 0.0, 0.0
    for drone in range(stop.first_drone, stop.first_drone + stop.drones):
        load = tour.flights[drone].load
        stop.busiest, stop.flying = max(stop.busiest, load), stop.flying + load
        if load < tour.flights[stop.idlest].load:
            stop.idlest = drone


def all_flights(tour: Tour, stop: Records, but: int) -> Segment:
    """The work of the stop's drones, side by side, without the drone `but`."""
    run = lasting(0.0)
    for drone in range(stop.first_drone, stop.first_drone + stop.drones):
        if drone != but:
            run = beside(run, segment_in(tour.flights[drone].onward))
    return run


@subroutine
def best_turn(tour: Tour, stop: Records, work: Segment) -> tuple[int, Segment]:
    """Behind what a new flight fits best between windows, and then all the stop's flights."""
    if stop.flown == 0:
        return stop.first_drone, work
    wait, tail = stop_cost(stop.service, stop.transshipment, stop.is_depot, 0, stop.flown + 1, 0.0)
    free = end_of(segment_in(stop.handovers), stop.arrival) + wait + tail
    last_home = end_of(segment_in(stop.flights), free)
    best, behind, its_run = np.inf, NONE, work
    for drone in range(stop.first_drone, stop.first_drone + stop.drones):
        at, was = drone, segment_in(tour.flights[drone].onward)
        while True:
            before = segment_in(tour.flights[at].so_far)
            run = then(then(before, work), segment_in(tour.flights[at].onward))
            home, late = end_of(run, free), lateness_of(run, free) - lateness_of(was, free)
            cost = max(home, last_home) + _LATENESS_WEIGHT * late + 0.1 * (home - end_of(was, free))
            cost -= 0.01 * (min(run.latest_start, last_home) - min(was.latest_start, last_home))
            if cost < best and (behind == NONE or uniform(tour.rng) > _BLINK):
                best, behind, its_run = cost, at, run
            at = tour.flights[at].next
            if at == drone or end_of(before, free) > work.latest_start:
                break
    return behind, beside(all_flights(tour, stop, tour.flights[behind].drone), its_run)

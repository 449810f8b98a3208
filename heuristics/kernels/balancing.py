"""Evening out the loads of a stop's shared drones, by moving and swapping flights."""

from heuristics.kernels.clock import settle
from heuristics.kernels.compiling import subroutine
from heuristics.kernels.drones import trip_of
from heuristics.kernels.journal import insert, remove
from heuristics.kernels.layout import NONE, Records, Tour
from heuristics.kernels.tour import recost

_EVEN_ENOUGH = 2e-6  # as a share of the load
_MOST_SWAPS = 8
_MOST_PAIRS = 3000  # tried for one swap


@subroutine
def balance(tour: Tour) -> None:
    """End `estimating`: even out each stop that has changed, and give it its true cost."""
    totals = tour.totals[0]
    settle(tour)
    totals.estimating, got = 0, totals.got
    for index in range(totals.changes):
        change = tour.changes[index]
        option = tour.parcels[change.parcel].option if change.option == NONE else change.option
        number = tour.options[option].stop
        stop = tour.stops[number]
        if stop.is_estimate and stop.visited:
            goal = max(stop.longest, stop.flying / stop.drones)
            if stop.is_depot:  # its drones need only be home by GOT
                goal += max(got - tour.depots[stop.next_depot - 1].departure - stop.tail, 0.0)
            _even_out(tour, stop, goal * (1 + _EVEN_ENOUGH))
            recost(tour, number)


def _even_out(tour: Tour, stop: Records, goal: float) -> None:
    for _ in range(_MOST_SWAPS):
        if stop.busiest <= goal or tour.totals[0].changes + 4 > len(tour.changes):
            return
        busiest = stop.first_drone
        while tour.flights[busiest].load < stop.busiest:
            busiest += 1
        given, taken, other = NONE, NONE, NONE
        for step in range(stop.drones):
            other = stop.first_drone + (stop.idlest - stop.first_drone + step) % stop.drones
            given, taken = _best_swap(tour, busiest, other, goal)
            if given != NONE:
                break
        if given == NONE:
            return
        _move(tour, given, other)
        if taken != other:
            _move(tour, taken, busiest)


def _best_swap(tour: Tour, busiest: int, other: int, goal: float) -> tuple[int, int]:
    """A flight of each drone whose exchange helps most. The other drone itself stands for none."""
    high, low = tour.flights[busiest].load, tour.flights[other].load
    enough = max(goal, (high + low) / 2 * (1 + _EVEN_ENOUGH))
    best, pair, given, tried = high * (1 - 1e-12), (NONE, NONE), tour.flights[busiest].next, 0
    while given != busiest and low < best and tried < _MOST_PAIRS:
        taken, trip = other, trip_of(tour, given)
        while True:
            shift = trip if taken == other else trip - trip_of(tour, taken)
            if max(high - shift, low + shift) < best:
                best, pair = max(high - shift, low + shift), (given, taken)
                if best <= enough:
                    return pair
            taken, tried = tour.flights[taken].next, tried + 1
            if taken == other:
                break
        given = tour.flights[given].next
    return pair


def _move(tour: Tour, parcel: int, drone: int) -> None:
    option, waiting = tour.parcels[parcel].option, tour.totals[0].waiting
    remove(tour, parcel)
    tour.totals[0].waiting = waiting
    insert(tour, option, NONE, drone)

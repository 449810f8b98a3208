"""A stop's cost, as it is and with one more option, by the rule that the evaluator uses."""

from heuristics.kernels.compiling import FLEET, subroutine
from heuristics.kernels.drones import all_flights, best_turn, weigh_drones
from heuristics.kernels.layout import NONE, Records, Tour, put_segment, segment_in
from instances.evaluation.costs import stop_cost
from instances.evaluation.segments import Segment, beside, lasting, stay_at, then


def cost_now(tour: Tour, stop: Records) -> tuple[float, float]:
    """A stop's wait and tail.

    While `estimating`, shared drones count as evenly loaded. Greedy insertion leaves them a whole
    flight apart, which would hide every small gain until `balancing` has evened them out.
    """
    longest = stop.longest
    if FLEET and stop.drones:
        weigh_drones(tour, stop)
        stop.is_estimate = tour.totals[0].estimating
        longest = max(longest, stop.flying / stop.drones if stop.is_estimate else stop.busiest)
    return stop_cost(
        stop.service, stop.transshipment, stop.is_depot, stop.trucked, stop.flown, longest
    )


def cost_with(tour: Tour, stop: Records, option: Records) -> tuple[float, float]:
    """A stop's wait and tail if it took one more option, on its idlest drone."""
    trucked, flown = stop.trucked + 1 - option.drone, stop.flown + option.drone
    longest = max(stop.longest, option.trip)
    if FLEET and stop.drones:
        if tour.totals[0].estimating:
            longest = max(longest, (stop.flying + option.trip) / stop.drones)
        else:
            longest = max(stop.busiest, tour.flights[stop.idlest].load + option.trip)
    return stop_cost(stop.service, stop.transshipment, stop.is_depot, trucked, flown, longest)


def _handovers(tour: Tour, stop: Records, also: int) -> Segment:
    run = lasting(0.0)
    for index in range(stop.first_offer, stop.last_offer):
        number = tour.offers[index]
        option = tour.options[number]
        if option.drone:
            break
        if number == also or tour.parcels[option.parcel].option == number:
            run = then(run, segment_in(option.work))
    return run


@subroutine
def summarise(tour: Tour, stop: Records) -> None:
    """Under windows: bring the segments of a stop's work up to date."""
    flights, parcel = all_flights(tour, stop, NONE), NONE if stop.drones else stop.first_parcel
    while parcel != NONE:
        option = tour.options[tour.parcels[parcel].option]
        if option.drone:
            flights = beside(flights, segment_in(option.work))
        parcel = tour.parcels[parcel].next
    handovers = _handovers(tour, stop, NONE)
    stay, stop.tail, stop.tail_end = stay_at(
        stop.service, stop.transshipment, stop.is_depot, handovers, stop.flown, flights
    )
    stop.wait = stay.duration + stay.lateness  # being late must not pass for less work
    put_segment(stop.handovers, handovers)
    put_segment(stop.flights, flights)
    put_segment(stop.stay, stay)


@subroutine
def stay_with(tour: Tour, chosen: int) -> tuple[tuple[Segment, float, float], int]:
    """Under windows: `stay_at` with one more option, and behind what a shared drone flies it."""
    option, behind = tour.options[chosen], NONE
    stop = tour.stops[option.stop]
    handovers, flights = segment_in(stop.handovers), segment_in(stop.flights)
    if not option.drone:
        handovers = _handovers(tour, stop, chosen)
    elif stop.drones:
        behind, flights = best_turn(tour, stop, segment_in(option.work))
    else:
        flights = beside(flights, segment_in(option.work))
    flown = stop.flown + option.drone
    return stay_at(
        stop.service, stop.transshipment, stop.is_depot, handovers, flown, flights
    ), behind

"""What it costs to give a waiting parcel an option, in constant time, and where its stop goes.

The pressure on a route is taken at its present slope, which is far cheaper than its powers.
"""

from typing import NamedTuple

import numpy as np

from heuristics.kernels.clock import overload, price, retime, settle
from heuristics.kernels.compiling import FLEET, WINDOWS, subroutine
from heuristics.kernels.layout import NONE, RETURN, START, Records, Tour, segment_in
from heuristics.kernels.pressure import pressure_of
from heuristics.kernels.rng import uniform
from heuristics.kernels.stops import cost_with, stay_with
from instances.evaluation.segments import Segment, end_of, lasting, lateness_of

BLINK = 0.03  # the chance of overlooking a better choice, so that greed does not always repeat
SHORT_ROUTE = 14  # on routes of up to this many stops in all, a new stop is tried everywhere
_NEIGHBOURS = 6  # ... and otherwise on both sides of this many near ones
_NEIGHBOURS_IN_TIME = 10


class InsertionWeights(NamedTuple):
    """How insertions are ranked, besides by GOT."""

    truck_weight: float
    """The cost of a second of a truck's time, even where it leaves GOT as it is."""
    tail_weight: float
    """The same for a second of a depot's drones."""
    departure_weight: float
    """The cost of leaving a newly opened depot a second later."""
    barred: int
    """A stop that launches nothing, or `NONE`."""


class Offer(NamedTuple):
    """What a stop would cost with one more option."""

    stay: Segment
    tail: float
    tail_end: float
    behind: int
    """See `attach`."""


def offer_of(tour: Tour, chosen: int) -> Offer:
    """The offer of an option's stop."""
    if WINDOWS:
        (stay, tail, tail_end), behind = stay_with(tour, chosen)
        return Offer(stay, tail, tail_end, behind)
    stop = tour.stops[tour.options[chosen].stop]
    wait, tail = cost_with(tour, stop, tour.options[chosen])
    return Offer(lasting(wait), tail, 0.0, stop.idlest if FLEET else NONE)


def _broken(tour: Tour, option: Records, route: int, late: float) -> float:
    """The price of this lateness, and of the option's weight on a route."""
    totals, load = tour.totals[0], tour.routes[route].load
    return price(totals, late + overload(totals, load + option.weight) - overload(totals, load))


def _added_pressure(tour: Tour, was: float, finish: float) -> float:
    return pressure_of(tour.totals[0], finish)[0] - pressure_of(tour.totals[0], was)[0]


def _between(tour: Tour, option: Records, offer: Offer, before: int, following: int) -> float:
    """Under windows: GOT and the fleet's terms, with the option's stop between two others."""
    last = tour.stops[before]
    route, onward = tour.routes[last.route], segment_in(tour.stops[following].onward)
    arrival = last.departure + tour.drive[before, option.stop]
    departure = end_of(offer.stay, arrival)
    next_arrival = departure + tour.drive[option.stop, following]
    finish = max(last.finish_so_far, end_of(onward, next_arrival))
    finish = max(finish, max(departure + offer.tail, offer.tail_end))
    late = last.late_so_far + lateness_of(offer.stay, arrival) + lateness_of(onward, next_arrival)
    cost = max(route.others, finish) + route.slope * (finish - route.finish)
    return float(cost + _broken(tour, option, last.route, late - route.late))


def cost_at(tour: Tour, option: Records, offer: Offer, weights: InsertionWeights) -> float:
    """The cost of an option whose stop is on a route."""
    stop, totals = tour.stops[option.stop], tour.totals[0]
    delay = offer.stay.duration + offer.stay.lateness - stop.wait
    slope = weights.truck_weight * delay + weights.tail_weight * (offer.tail - stop.tail)
    if FLEET and option.stop <= RETURN:  # these two belong to every route
        arrival, late = totals.cvt * (option.stop == RETURN), 0.0
        was = arrival + stop.wait + stop.tail
        if WINDOWS:
            was = max(stop.departure + stop.tail, stop.tail_end)
            late = lateness_of(offer.stay, arrival) - lateness_of(segment_in(stop.stay), arrival)
        finish = max(end_of(offer.stay, arrival) + offer.tail, offer.tail_end)
        slope += _added_pressure(tour, was, finish) + _broken(tour, option, stop.route, late)
        return float(max(totals.got, finish) + slope)
    if WINDOWS:
        return float(slope + _between(tour, option, offer, stop.pred, stop.succ))
    ahead, own = tour.depots[stop.next_depot], tour.depots[stop.next_depot - stop.is_depot]
    finish = own.departure + delay + offer.tail if stop.is_depot else 0.0
    cost = max(max(own.latest_before, ahead.latest_after + delay), finish) + slope
    if FLEET:
        cost += ahead.slope * delay + _broken(tour, option, stop.route, 0.0)
        if stop.is_depot:
            cost += _added_pressure(tour, own.departure + stop.tail, finish)
    return float(cost)


def _cost_after(
    tour: Tour, option: Records, offer: Offer, after: int, weights: InsertionWeights
) -> float:
    """The cost of an option whose stop is new, after one that is on a route."""
    before, arriving = tour.stops[after], tour.drive[after, option.stop] + offer.stay.duration
    delay = arriving + tour.drive[option.stop, before.succ] - before.leg
    departure, cost = before.departure + arriving, weights.truck_weight * delay
    if offer.tail > 0:
        cost += weights.departure_weight * departure + weights.tail_weight * offer.tail
    if WINDOWS:
        return float(cost + _between(tour, option, offer, after, before.succ))
    ahead, finish = (
        tour.depots[before.next_depot],
        departure + offer.tail if offer.tail > 0 else 0.0,
    )
    if FLEET:
        cost += ahead.slope * delay + _broken(tour, option, before.route, 0.0)
        if offer.tail > 0:
            cost += _added_pressure(tour, 0.0, finish)
    return float(cost + max(max(ahead.latest_before, ahead.latest_after + delay), finish))


@subroutine
def allowed_ranks(tour: Tour, new: int) -> tuple[int, int]:
    """The ranks of the stops between which the visit orders let a new stop come."""
    low, high = 0, tour.stops[RETURN].rank
    for index in range(len(tour.lists) if tour.stops[new].listed else 0):
        if tour.lists[index] != new:
            continue
        for step in (-1, 1):
            other = index + step
            while tour.lists[other] != NONE and not tour.stops[tour.lists[other]].visited:
                other += step
            if tour.lists[other] != NONE:
                mate = tour.stops[tour.lists[other]]
                low, high = (max(low, mate.rank), high) if step < 0 else (low, min(high, mate.rank))
                if FLEET:
                    route = tour.routes[mate.route]
                    low = max(low, tour.stops[route.begin].rank)
                    high = min(high, tour.stops[route.end].rank)
    return low, high


def _better(
    tour: Tour,
    best: tuple[float, int],
    option: Records,
    offer: Offer,
    after: int,
    weights: InsertionWeights,
) -> tuple[float, int]:
    cost = _cost_after(tour, option, offer, after, weights)
    if cost < best[0] and (best[1] == NONE or uniform(tour.rng) > BLINK):
        return cost, after
    return best


@subroutine
def best_place(
    tour: Tour, chosen: int, offer: Offer, weights: InsertionWeights, everywhere: bool
) -> tuple[float, int]:
    """The cost of an option whose stop is not on a route, and the stop that it should follow."""
    option, best, found = tour.options[chosen], (np.inf, NONE), 0
    stop = tour.stops[option.stop]
    if stop.listed or stop.is_depot:
        if stop.listed or not WINDOWS:
            retime(tour)
        settle(tour)
    elif tour.totals[0].size > SHORT_ROUTE and not everywhere:
        at_depot = False
        for near in tour.near[option.stop]:
            if not tour.stops[near].visited:
                continue
            for side in range(1 if near == RETURN else 0, 1 if near == START else 2):
                after = tour.stops[near].pred if side else near
                best = _better(tour, best, option, offer, after, weights)
            found, at_depot = found + 1, at_depot or near <= RETURN
            if found == (_NEIGHBOURS_IN_TIME if WINDOWS else _NEIGHBOURS):
                break
        if FLEET:
            at_depot = at_depot or uniform(tour.rng) < 0.1
            for route in tour.routes:
                last = tour.stops[route.end].pred
                for side in range(2 if at_depot else int(last == route.begin)):
                    best = _better(
                        tour, best, option, offer, route.begin if side else last, weights
                    )
        if found > 1:
            return best
    low, high = allowed_ranks(tour, option.stop)
    after = START
    while after != RETURN:
        skipped = stop.listed and not low <= tour.stops[after].rank < high
        if (
            WINDOWS and not stop.listed
        ):  # too early, if the truck leaves the next stop before it opens
            following = tour.stops[tour.stops[after].succ]
            too_early = (
                following.departure + following.leg < offer.stay.earliest_end - offer.stay.duration
            )
            skipped = (
                too_early
                and not following.is_depot
                and following.onward[2] < offer.stay.earliest_end
            )
        if not skipped:
            best = _better(tour, best, option, offer, after, weights)
        if WINDOWS and not stop.listed and tour.stops[after].departure > offer.stay.latest_start:
            after = tour.stops[tour.routes[tour.stops[after].route].end].pred  # later is worse
        after = tour.stops[after].succ
    return best

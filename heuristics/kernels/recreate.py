"""Giving waiting parcels their cheapest options."""

import numpy as np

from heuristics.kernels.clock import objective, settle
from heuristics.kernels.compiling import FLEET, WINDOWS, pasted, subroutine
from heuristics.kernels.insertion import (
    BLINK,
    SHORT_ROUTE,
    InsertionWeights,
    best_place,
    cost_at,
    offer_of,
)
from heuristics.kernels.journal import LEFT_OUT, insert
from heuristics.kernels.layout import NO, NONE, YES, Records, Tour
from heuristics.kernels.rng import shuffle, uniform

_EVERYWHERE, _EVERYWHERE_IN_TIME = 3, 30  # the places that this adds to an insertion, on average
_RETRIED = 8  # of more waiting parcels, only a share of those left out far away is tried again


def has_room(tour: Tour, option: Records) -> bool:
    """Whether the option's stop keeps its cap with it."""
    stop = tour.stops[option.stop]
    return bool(stop.flown + option.drone <= stop.cap)


@subroutine
def force(tour: Tour, chosen: int, weights: InsertionWeights) -> bool:
    """Give a waiting parcel this option, if the rules allow it."""
    option, after = tour.options[chosen], NONE
    if tour.parcels[option.parcel].option != NONE or not has_room(tour, option):
        return False
    settle(tour)
    offer, cost = offer_of(tour, chosen), 0.0
    if not tour.stops[option.stop].visited:
        cost, after = best_place(tour, chosen, offer, weights, YES if WINDOWS else NO)
    elif FLEET:
        cost = cost_at(tour, option, offer, weights)
    if cost < np.inf:
        insert(tour, chosen, after, offer.behind)
    return bool(cost < np.inf)


@pasted
def _insert_cheapest(
    tour: Tour, parcel: Records, weights: InsertionWeights, everywhere: bool
) -> bool:
    settle(tour)
    totals = tour.totals[0]
    best, choice, place, behind = np.inf, NONE, NONE, NONE
    soonest = -np.inf if WINDOWS else totals.soonest if FLEET else totals.work
    per_second = weights.truck_weight + (totals.least_slope if FLEET else 0.0)
    # In a drive matrix a new stop may even shorten the route, so short routes sometimes try all.
    prune = totals.size > SHORT_ROUTE or uniform(tour.rng) > 0.1
    # Stops on a route come first: they are cheap to cost, and rule most of the others out.
    for visited in (1, 0):
        for number in range(parcel.first_option, parcel.last_option):
            option = tour.options[number]
            stop, after = tour.stops[option.stop], NONE
            if stop.visited != visited or not has_room(tour, option):
                continue
            if option.drone and option.stop == weights.barred:
                continue
            new_hub = WINDOWS and prune and not (visited or stop.is_depot)
            if new_hub and totals.got + per_second * option.trip >= best:
                continue  # without the offer, which windows make dear
            offer = offer_of(tour, number)
            if visited:
                cost = cost_at(tour, option, offer, weights)
            else:
                wait = offer.stay.duration
                if prune and max(totals.got, soonest + wait) + per_second * wait >= best:
                    continue
                # Placing a depot takes a walk along all routes, so long ones seldom try.
                if stop.is_depot and choice != NONE and uniform(tour.rng) * totals.size > 3:
                    continue
                # Far places are tried for the truck, and for a flight only if nothing else will do.
                widely = everywhere and (choice == NONE or not option.drone)
                cost, after = best_place(tour, number, offer, weights, widely)
            if cost < best and (choice == NONE or uniform(tour.rng) > BLINK):
                best, choice, place, behind = cost, number, after, offer.behind
    if choice != NONE:
        insert(tour, choice, place, behind)
    return bool(choice != NONE)


@subroutine
def _insert_in_fleet(tour: Tour, parcel: Records, weights: InsertionWeights) -> bool:
    """Near stops may be full or at the wrong time, so now and then it tries everywhere."""
    totals = tour.totals[0]
    usual = totals.strict
    totals.strict = usual or (totals.keep_out and parcel.left_out)
    everywhere = uniform(tour.rng) * totals.size < (_EVERYWHERE_IN_TIME if WINDOWS else _EVERYWHERE)
    everywhere |= totals.troubled and uniform(tour.rng) < 0.3
    done = False
    for _ in range(1 if everywhere else 2):
        done, everywhere = done or _insert_cheapest(tour, parcel, weights, everywhere), YES
    totals.strict = usual
    return done


def insert_by_due_time(tour: Tour) -> None:
    """Insert the waiting parcels through the day, so that the trucks follow their windows."""
    tour.totals[0].troubled = 1
    for record in tour.parcels:
        parcel = tour.parcels[record.by_due_time]
        if parcel.option == NONE:
            _insert_in_fleet(tour, parcel, InsertionWeights(1.0, 0.0, 0.0, NONE))


@subroutine
def recreate(tour: Tour, weights: InsertionWeights, ceiling: float, retry_all: bool) -> int:
    """Insert the waiting parcels in random order, and return how many found no option.

    It gives up, as if all had failed, once the objective passes `ceiling`.
    """
    count, failed = tour.totals[0].waiting, 0
    shuffle(tour.rng, tour.waiting, count)
    for index in range(count):
        parcel = tour.parcels[tour.waiting[index]]
        if parcel.option != NONE:
            continue
        if not FLEET:
            failed += not _insert_cheapest(tour, parcel, weights, NO)
        elif retry_all or parcel.left_out != LEFT_OUT or uniform(tour.rng) * count < _RETRIED:
            failed += not _insert_in_fleet(tour, parcel, weights)
        else:
            failed += 1
        if objective(tour, weights.truck_weight) > ceiling:
            return len(tour.parcels) + 1
    return failed

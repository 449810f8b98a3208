"""Giving waiting parcels their cheapest options."""

from typing import NamedTuple

import numpy as np

from heuristics.kernels.compiling import inlined, subroutine
from heuristics.kernels.journal import commit, insert
from heuristics.kernels.rng import shuffle, uniform
from heuristics.kernels.tour import (
    NONE,
    RETURN,
    START,
    Records,
    Tour,
    clear,
    cost_with,
    link,
    retime,
    settle,
    times,
    unlink,
)
from instances.common.arrays import Ints

_BLINK = 0.03  # the chance of overlooking a better choice, so that greed does not always repeat
_NEIGHBOURS = 6  # a new stop is tried on both sides of this many near ones
_SHORT_ROUTE = 14  # ... or everywhere, on a route of up to this many stops


class InsertionWeights(NamedTuple):
    """How insertions are ranked, besides by GOT."""

    truck_weight: float
    """The cost of a second of the truck's time, even where it leaves GOT as it is."""
    tail_weight: float
    """The same for a second of a depot's drones."""
    departure_weight: float
    """The cost of reaching a newly opened depot a second later."""
    barred: int
    """A stop that launches nothing, or `NONE`."""


@inlined
def _cost_at(tour: Tour, stop: Records, option: Records, weights: InsertionWeights) -> float:
    """The cost of an option whose stop is on the route."""
    wait, tail = cost_with(stop, option)
    delay, ahead = wait - stop.wait, tour.depots[stop.next_depot]
    own = tour.depots[stop.next_depot - stop.is_depot]
    got = max(own.latest_before, ahead.latest_after + delay)
    if stop.is_depot:
        got = max(got, own.departure + delay + tail)
    return float(got + weights.truck_weight * delay + weights.tail_weight * (tail - stop.tail))


@inlined
def _cost_after(
    tour: Tour, new: int, after: int, wait: float, tail: float, weights: InsertionWeights
) -> float:
    """The cost of a new stop, with this wait and tail, after one on the route."""
    before, arriving = tour.stops[after], tour.drive[after, new]
    delay = arriving + wait + tour.drive[new, before.succ] - before.leg
    ahead = tour.depots[before.next_depot]
    cost = max(ahead.latest_before, ahead.latest_after + delay)
    if tail > 0:
        departure = before.departure + arriving + wait
        cost = (
            max(cost, departure + tail)
            + weights.departure_weight * departure
            + weights.tail_weight * tail
        )
    return float(cost + weights.truck_weight * delay)


@subroutine
def window(tour: Tour, new: int) -> tuple[int, int]:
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
                rank = tour.stops[tour.lists[other]].rank
                low, high = (max(low, rank), high) if step < 0 else (low, min(high, rank))
    return low, high


@subroutine
def best_place(tour: Tour, chosen: int, weights: InsertionWeights) -> tuple[float, int]:
    """The cost of an option whose stop is not on the route, and the stop that it should follow."""
    new = tour.options[chosen].stop
    stop = tour.stops[new]
    wait, tail = cost_with(stop, tour.options[chosen])
    best, place, found = np.inf, NONE, 0
    if stop.listed or stop.is_depot:
        retime(tour)
        settle(tour)
    elif tour.totals[0].size > _SHORT_ROUTE:
        for near in tour.near[new]:
            if not tour.stops[near].visited:
                continue
            for side in range(1 if near == RETURN else 0, 1 if near == START else 2):
                after = tour.stops[near].pred if side else near
                cost = _cost_after(tour, new, after, wait, tail, weights)
                if cost < best and (place == NONE or uniform(tour.rng) > _BLINK):
                    best, place = cost, after
            found += 1
            if found == _NEIGHBOURS:
                break
        if found > 1:
            return best, place
    low, high = window(tour, new)
    after = START
    while after != RETURN:
        if not stop.listed or low <= tour.stops[after].rank < high:
            cost = _cost_after(tour, new, after, wait, tail, weights)
            if cost < best and (place == NONE or uniform(tour.rng) > _BLINK):
                best, place = cost, after
        after = tour.stops[after].succ
    return best, place


@inlined
def _has_room(tour: Tour, option: Records) -> bool:
    stop = tour.stops[option.stop]
    return bool(stop.flown + option.drone <= stop.cap)


@subroutine
def force(tour: Tour, chosen: int, weights: InsertionWeights) -> bool:
    """Give a waiting parcel this option, if the caps and the visit orders allow it."""
    option, after = tour.options[chosen], START
    if tour.parcels[option.parcel].option != NONE or not _has_room(tour, option):
        return False
    if not tour.stops[option.stop].visited:
        settle(tour)
        after = best_place(tour, chosen, weights)[1]
    if after != NONE:
        insert(tour, chosen, after)
    return bool(after != NONE)


@inlined
def _insert_cheapest(tour: Tour, parcel: Records, weights: InsertionWeights) -> bool:
    got, truck = times(tour)
    best, choice, place = np.inf, NONE, NONE
    # In a drive matrix a new stop may even shorten the route, so short routes sometimes try all.
    prune = tour.totals[0].size > _SHORT_ROUTE or uniform(tour.rng) > 0.1
    # Stops on the route come first: they are cheap to cost, and rule most of the others out.
    for visited in (1, 0):
        for number in range(parcel.first_option, parcel.last_option):
            option = tour.options[number]
            stop, after = tour.stops[option.stop], NONE
            if stop.visited != visited or not _has_room(tour, option):
                continue
            if option.drone and option.stop == weights.barred:
                continue
            if visited:
                cost = _cost_at(tour, stop, option, weights)
            else:
                wait = cost_with(stop, option)[0]
                if prune and max(got, truck + wait) + weights.truck_weight * wait >= best:
                    continue
                # Placing a depot takes a walk along the whole route, so long routes seldom try.
                if stop.is_depot and choice != NONE and uniform(tour.rng) * tour.totals[0].size > 3:
                    continue
                cost, after = best_place(tour, number, weights)
            if cost < best and (choice == NONE or uniform(tour.rng) > _BLINK):
                best, choice, place = cost, number, after
    if choice != NONE:
        insert(tour, choice, place)
    return bool(choice != NONE)


@subroutine
def recreate(tour: Tour, weights: InsertionWeights, ceiling: float) -> int:
    """Insert the waiting parcels in random order, and return how many found no option.

    It gives up, as if all had failed, once GOT and the truck's weighted time pass `ceiling`.
    """
    count, failed = tour.totals[0].waiting, 0
    shuffle(tour.rng, tour.waiting, count)
    for index in range(count):
        parcel = tour.parcels[tour.waiting[index]]
        if parcel.option == NONE and not _insert_cheapest(tour, parcel, weights):
            failed += 1
        got, truck = times(tour)
        if got + weights.truck_weight * truck > ceiling:
            return len(tour.parcels)
    return failed


@subroutine
def load(tour: Tour, order: Ints, choice: Ints) -> None:
    """Take on a plan, as far as it keeps the rules; the other parcels wait.

    Stops that `order` lacks are placed where they cost least. `choice` may hold `NONE`.
    """
    clear(tour)
    totals, weights = tour.totals[0], InsertionWeights(1.0, 0.0, 0.0, NONE)
    for new in order:
        if tour.stops[new].listed:
            retime(tour)
            if window(tour, new)[1] < tour.stops[RETURN].rank:
                continue
        link(tour, new, tour.stops[RETURN].pred)
    for number, option in enumerate(choice):
        if option == NONE or not force(tour, option, weights):
            tour.waiting[totals.waiting] = number
            totals.waiting += 1
    for old in order:
        if tour.stops[old].visited and tour.stops[old].first_parcel == NONE:
            unlink(tour, old)
    retime(tour)
    commit(tour)

"""GOT and the trucks' work as a plan changes. Without windows, a change costs no walk.

Only depots have drones out after the truck has left, so GOT is the latest finish (departure plus
tail) over the few depots on the routes, which `tour.depots` lists in order with the separators.
`gap` is the time since the departure from the one before. Each keeps the latest finish from it to
its route's end, which a delay ahead of it shifts, and the latest of all the others.
"""

import numpy as np

from heuristics.kernels.compiling import FLEET, WINDOWS, subroutine
from heuristics.kernels.layout import RETURN, START, TOLERANCE, Records, Tour
from heuristics.kernels.pressure import pressure_of
from heuristics.kernels.windows import settle_windows


@subroutine
def retime(tour: Tour) -> None:
    """Walk all routes and make each stop's rank exact; without windows, its times too."""
    totals = tour.totals[0]
    current, rank, depots, now, last = START, 0, 0, 0.0, 0.0
    while True:
        stop = tour.stops[current]
        now, stop.rank = now + stop.wait, rank
        if not WINDOWS:
            if stop.is_depot:
                tour.depots[depots].stop, tour.depots[depots].gap = current, now - last
                if FLEET and stop.is_separator:
                    now = 0.0
                depots, last = depots + 1, now
            stop.departure, stop.next_depot, totals.depots = now, depots, depots
        if current == RETURN:
            break
        current, rank, now = stop.succ, rank + 1, now + stop.leg
    totals.stale, totals.unsettled = 0, 1


def _settle_depots(tour: Tour) -> None:
    totals, end = tour.totals[0], tour.stops[RETURN]
    if totals.stale:
        retime(tour)
    now, latest, work = 0.0, 0.0, 0.0
    if FLEET:
        totals.violation, totals.pressure, totals.cvt, totals.soonest = 0.0, 0.0, 0.0, np.inf
    for number in range(totals.depots):
        depot = tour.depots[number]
        now, work = now + depot.gap, work + depot.gap
        depot.departure, depot.latest_before = now, latest
        depot.latest_after = now + tour.stops[depot.stop].tail
        if FLEET:
            if tour.stops[depot.stop].is_separator or depot.stop == RETURN:
                back, now = now - tour.stops[depot.stop].wait, 0.0
                totals.cvt, totals.soonest = max(totals.cvt, back), min(totals.soonest, back)
                depot.latest_after = back + end.wait + end.tail
            pressure, depot.slope = pressure_of(totals, depot.latest_after)
            totals.pressure += pressure
        latest = max(latest, depot.latest_after)
    totals.got, totals.work = latest, work
    tour.depots[totals.depots].latest_after = latest = later_routes = -np.inf
    if FLEET:
        slope, totals.least_slope = 0.0, np.inf
    for number in range(totals.depots - 1, -1, -1):
        depot = tour.depots[number]
        if FLEET:
            if tour.stops[depot.stop].is_separator:
                later_routes, latest, slope = max(later_routes, latest), -np.inf, 0.0
            depot.slope = slope = slope + depot.slope
            totals.least_slope = min(totals.least_slope, slope)
            depot.latest_before = max(depot.latest_before, later_routes)
        depot.latest_after = latest = max(latest, depot.latest_after)


def overload(totals: Records, load: float) -> float:
    """A load's weight over the capacity, in seconds, so that it adds to lateness."""
    over_kg = load - totals.capacity
    return float(over_kg * totals.seconds_per_kg) if over_kg > TOLERANCE else 0.0


@subroutine
def _settle_fleet(tour: Tour) -> None:
    if WINDOWS:
        settle_windows(tour)
    else:
        _settle_depots(tour)
    for route in tour.routes:
        tour.totals[0].violation += overload(tour.totals[0], route.load)


def settle(tour: Tour) -> None:
    """Bring the totals up to date."""
    if tour.totals[0].unsettled:
        if FLEET:
            _settle_fleet(tour)
        else:
            _settle_depots(tour)
        tour.totals[0].unsettled = 0


def price(totals: Records, violation: float) -> float:
    """The cost of lateness and overload, which a `strict` search does not allow at all."""
    if totals.strict:
        return np.inf if violation > TOLERANCE else 0.0
    return float(totals.penalty * violation)


def objective(tour: Tour, truck_weight: float) -> float:
    """What an annealing minimises. Beside GOT, its terms give a slope on GOT's plateaus."""
    settle(tour)
    totals = tour.totals[0]
    cost = totals.got + truck_weight * totals.work
    if FLEET:
        cost += totals.pressure + price(totals, totals.violation)
    return float(cost)

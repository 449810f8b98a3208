"""2-opt*: two trucks exchange the ends of their routes, which no short ruin can bring about."""

from heuristics.kernels.clock import objective
from heuristics.kernels.compiling import WINDOWS, subroutine
from heuristics.kernels.layout import RETURN, Tour
from heuristics.kernels.rng import below, uniform
from heuristics.kernels.windows import ANYWHERE

_TRIES = 12
_NEAR = 16


@subroutine
def exchange_tails(tour: Tour, focus_stop: int, truck_weight: float, ceiling: float) -> bool:
    """Try one exchange near a stop that adds little driving. Keep it if within `ceiling`."""
    per_second = truck_weight + tour.totals[0].pressure_weight / 2 + 1 / len(tour.routes)
    slack = (ceiling - objective(tour, truck_weight)) / per_second
    width = min(_NEAR, tour.near.shape[1])
    for _ in range(_TRIES):
        one = tour.near[focus_stop, below(tour.rng, width)]
        other = tour.near[one, below(tour.rng, width)]
        first, second = tour.stops[one], tour.stops[other]
        if min(one, other) <= RETURN or not (first.visited and second.visited):
            continue
        # The second route may be turned round first, unless windows fix its direction.
        turned = not WINDOWS and uniform(tour.rng) < 0.5
        before = second.succ if turned else second.pred
        added = tour.drive[one, other] + tour.drive[before, first.succ]
        if first.route == second.route or added - first.leg - tour.drive[before, other] > slack:
            continue
        if turned:
            _turn_round(tour, second.route)
        before = second.pred
        _swap_after(tour, one, before)
        if objective(tour, truck_weight) <= ceiling:
            return True
        _swap_after(tour, one, before)
        if turned:
            _turn_round(tour, second.route)
        break
    return False


def _join(tour: Tour, one: int, other: int) -> None:
    tour.stops[one].succ, tour.stops[one].leg = other, tour.drive[one, other]
    tour.stops[other].pred = one


@subroutine
def _turn_round(tour: Tour, number: int) -> None:
    route = tour.routes[number]
    current, following = tour.stops[route.begin].succ, route.end
    while current != route.end:
        onward = tour.stops[current].succ
        _join(tour, current, following)
        following, current = current, onward
    _join(tour, route.begin, following)
    tour.totals[0].stale = tour.totals[0].unsettled = 1


@subroutine
def _swap_after(tour: Tour, one: int, other: int) -> None:
    """Exchange what follows two stops on their routes."""
    ours, theirs = tour.stops[one].route, tour.stops[other].route
    our_end, their_end = tour.routes[ours].end, tour.routes[theirs].end
    our_tail, their_tail = tour.stops[one].succ, tour.stops[other].succ
    _hand_over(tour, one, ours, their_tail, theirs, their_end)
    _hand_over(tour, other, theirs, our_tail, ours, our_end)
    tour.totals[0].stale = tour.totals[0].unsettled = 1


def _hand_over(tour: Tour, last: int, taker: int, current: int, giver: int, end: int) -> None:
    while current != end:
        stop = tour.stops[current]
        _join(tour, last, current)
        tour.routes[giver].load -= stop.load
        tour.routes[taker].load += stop.load
        stop.route, last, current = taker, current, stop.succ
    _join(tour, last, tour.routes[taker].end)
    if WINDOWS:
        tour.routes[taker].changed = ANYWHERE

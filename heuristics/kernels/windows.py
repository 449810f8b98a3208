"""The clock under windows. Each stop keeps its route's times up to it, and a segment from it on.

An insertion is then costed in constant time, and a change costs one walk along one route.
"""

from heuristics.kernels.compiling import subroutine
from heuristics.kernels.layout import NONE, RETURN, START, Records, Tour, put_segment, segment_in
from heuristics.kernels.pressure import pressure_of
from instances.evaluation.segments import Segment, beside, end_of, lasting, lateness_of, then

ANYWHERE = NONE - 1
"""A route's `changed` is this, or the one stop that changed, or `NONE`."""


def note_change(tour: Tour, number: int) -> None:
    """Note that a stop's work or its place has changed."""
    if number > RETURN:
        route = tour.routes[tour.stops[number].route]
        route.changed = number if route.changed == NONE or route.changed == number else ANYWHERE
    elif number == RETURN:
        for route in tour.routes:
            route.changed = ANYWHERE


def _tail_of(stop: Records) -> Segment:
    return Segment(stop.tail, stop.tail_end, float("inf"), 0.0)


def _walk_forward(tour: Tour, route: Records, current: int) -> None:
    before = tour.stops[tour.stops[current].pred]
    while current != route.end:
        stop = tour.stops[current]
        stop.arrival, stay = before.departure + before.leg, segment_in(stop.stay)
        stop.departure = end_of(stay, stop.arrival)
        stop.finish_so_far = max(before.finish_so_far, end_of(_tail_of(stop), stop.departure))
        stop.late_so_far = before.late_so_far + lateness_of(stay, stop.arrival)
        stop.work_so_far = before.work_so_far + before.leg + stop.wait
        before, current = stop, stop.succ
    route.back, route.work = before.departure + before.leg, before.work_so_far + before.leg


def _walk_backward(tour: Tour, route: Records, current: int) -> None:
    onward = segment_in(tour.stops[tour.stops[current].succ].onward)
    while current != route.begin:
        stop = tour.stops[current]
        onward = then(lasting(stop.leg), onward)
        if stop.is_depot:
            onward = beside(onward, _tail_of(stop))
        onward = then(segment_in(stop.stay), onward)
        put_segment(stop.onward, onward)
        current = stop.pred
    leg = tour.stops[current].leg
    route.finish, route.late = end_of(onward, leg), lateness_of(onward, leg)


@subroutine
def settle_windows(tour: Tour) -> None:
    """Bring the routes that changed, and the totals, up to date."""
    totals, start, end = tour.totals[0], tour.stops[START], tour.stops[RETURN]
    got = second = max(start.tail, start.tail_end)
    totals.violation = lateness_of(segment_in(start.stay), 0.0)
    totals.pressure, totals.least_slope = pressure_of(totals, got)[0], 0.0
    totals.work, totals.cvt = end.wait, 0.0
    for route in tour.routes:
        if route.changed != NONE:
            first = last = route.changed
            if route.changed == ANYWHERE:
                first, last = tour.stops[route.begin].succ, tour.stops[route.end].pred
                put_segment(tour.stops[route.end].onward, then(segment_in(end.stay), _tail_of(end)))
            _walk_forward(tour, route, first)
            _walk_backward(tour, route, last)
            route.changed = NONE
        got, second = max(got, route.finish), max(second, min(got, route.finish))
        totals.violation += route.late
        pressure, route.slope = pressure_of(totals, route.finish)
        totals.pressure += pressure
        totals.work, totals.cvt = totals.work + route.work, max(totals.cvt, route.back)
    for route in tour.routes:
        route.others = second if route.finish == got else got
    totals.got, end.arrival = got, totals.cvt
    end.departure = end_of(segment_in(end.stay), totals.cvt)

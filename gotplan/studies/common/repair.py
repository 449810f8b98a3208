"""Repairing a plan for another scenario, in which parts of it may no longer be possible."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from instances.data.plan import Plan
from instances.evaluation.costs import stop_cost
from instances.evaluation.naming import to_plan
from instances.evaluation.rules import option_for
from instances.evaluation.timing import solution_times
from instances.problem import RETURN, START, Problem, Solution


class Repaired(NamedTuple):
    """A valid plan of the problem that it was repaired for, and its GOT there."""

    got_s: float
    plan: Plan


def best_repaired(problem: Problem, plans: Iterable[Plan]) -> Repaired | None:
    """The fastest of the plans once each is repaired; a plan that is valid stays as it is."""
    solutions = filter(None, (_repaired(problem, plan) for plan in plans))
    costed = [(solution_times(problem, solution).got_s, solution) for solution in solutions]
    if not costed:
        return None
    got_s, solution = min(costed, key=lambda pair: pair[0])
    return Repaired(got_s, to_plan(problem, solution))


def _repaired(problem: Problem, plan: Plan) -> Solution | None:
    """Keep what is still possible, and add each other parcel where it delays the truck least."""
    options, room = problem.options, problem.stops.cap.copy()
    choice = np.full(problem.n_parcels, -1)
    for parcel, name in enumerate(problem.parcel_ids):
        given = plan.assignment.get(name)
        option = None if given is None else option_for(problem, parcel, given)
        if option is not None and room[options.stop[option]] >= options.drone[option]:
            choice[parcel] = option
            room[options.stop[option]] -= options.drone[option]
    working = set(options.stop[choice[choice >= 0]].tolist())
    stops = (problem.stop_index.get(node, -1) for node in plan.route[1:-1])
    route = [START, *(stop for stop in stops if stop in working), RETURN]

    # Parcels with the fewest options go first, since the caps may leave them none.
    for parcel in sorted(np.flatnonzero(choice < 0).tolist(), key=lambda p: len(problem.pool(p))):
        offers = [
            (*offer, option)
            for option in problem.pool(parcel)
            if room[options.stop[option]] >= options.drone[option]
            and (offer := _offer(problem, route, option))
        ]
        if not offers:
            return None
        _, place, choice[parcel] = min(offers)
        stop = int(options.stop[choice[parcel]])
        room[stop] -= options.drone[choice[parcel]]
        if stop not in route:
            route.insert(place, stop)
    return Solution(np.array(route[1:-1], dtype=np.int64), choice)


def _offer(problem: Problem, route: list[int], option: int) -> tuple[float, int] | None:
    """About how much an option delays the truck, and where its stop goes in the route."""
    options, stops, drive = problem.options, problem.stops, problem.drive_s
    stop, flown = int(options.stop[option]), int(options.drone[option])
    figures = stops.service_s[stop], stops.transshipment_s[stop], stops.is_depot[stop]
    wait, tail = stop_cost(*figures, 1 - flown, flown, options.trip_s[option])
    if stop in route:
        return wait + tail * (stop == RETURN), route.index(stop)
    first, last = _allowed_places(problem, route, stop)
    if first > last:
        return None
    before, after = route[first - 1 : last], route[first : last + 1]
    detours = drive[before, stop] + drive[stop, after] - drive[before, after]
    return wait + detours.min(), first + int(detours.argmin())


def _allowed_places(problem: Problem, route: list[int], stop: int) -> tuple[int, int]:
    """The first and the last index at which a new stop keeps every visit order."""
    first, last = 1, len(route) - 1
    for order in (order.tolist() for order in problem.visit_order if stop in order):
        turn = order.index(stop)
        first = max([first, *(route.index(s) + 1 for s in order[:turn] if s in route)])
        last = min([last, *(route.index(s) for s in order[turn + 1 :] if s in route)])
    return first, last

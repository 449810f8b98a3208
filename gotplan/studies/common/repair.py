"""Repairing a plan for another scenario, in which parts of it may no longer be possible."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gotplan.studies.common.draft import Draft, solution_of
from instances.data.plan import Plan
from instances.evaluation.naming import to_plan
from instances.evaluation.rules import is_plan, option_for
from instances.evaluation.timing import Times, late_parcels, loads_kg, solution_times
from instances.evaluation.work import Work, in_handover_order
from instances.problem import LEFT_OUT, RETURN, START, TOLERANCE, UNLIMITED, Problem, Solution

Standing = tuple[float, float]
"""The parcels that a plan leaves out, then its GOT. Less is better."""
NO_PLAN: Standing = (math.inf, math.inf)


class Repaired(NamedTuple):
    """A valid plan of the problem that it was repaired for, and its GOT there."""

    got_s: float
    plan: Plan


def best_repaired(
    problem: Problem, plans: Iterable[Plan], partial: bool = False, to_beat: Standing = NO_PLAN
) -> Repaired | None:
    """The best of the plans once each is repaired, if it beats `to_beat`.

    A plan that is valid and complete stays as it is, with its drones' turns.
    """
    best = None
    for plan in plans:
        if repaired := _repaired(problem, plan, partial, to_beat):
            standing, solution = repaired
            if standing < to_beat and is_plan(problem, solution, partial):
                to_beat, best = standing, Repaired(standing[1], to_plan(problem, solution))
    return best


def _repaired(
    problem: Problem, plan: Plan, partial: bool, to_beat: Standing
) -> tuple[Standing, Solution] | None:
    """Keep what is still possible, drop what is too heavy or late, and add the rest again."""
    routes, work = _still_possible(problem, plan)
    while True:
        for route in routes:
            route[:] = [stop for stop in route if work[stop].trucked or work[stop].drones]
        times = solution_times(problem, solution := solution_of(problem, routes, work))
        if not (dropped := _too_heavy(problem, times) or set(late_parcels(problem, times))):
            break
        work = {stop: _without(problem, here, dropped) for stop, here in work.items()}
    if not (missing := np.flatnonzero(solution.choice == LEFT_OUT).tolist()):
        return (0, times.got_s), solution
    if (0, times.got_s) >= to_beat:  # more parcels will not make it quicker
        return None
    draft, demand, left_out = Draft(problem, routes, work), problem.demand, 0
    # The hardest to place go first, since the others may leave them no room.
    missing.sort(key=lambda p: (len(problem.pool(p)), demand.latest_s[p], -demand.weight_kg[p]))
    for parcel in missing:
        left_out += not draft.add(parcel)
        if left_out > (to_beat[0] if partial else 0):
            return None
    solution = solution_of(problem, routes, work)
    return (left_out, solution_times(problem, solution).got_s), solution


def _still_possible(problem: Problem, plan: Plan) -> tuple[list[list[int]], dict[int, Work]]:
    """Where there are fewer trucks or drones, the busiest keep their work."""
    given = sorted(plan.truck_routes, key=len, reverse=True)[: problem.fleet.trucks]
    given = list(plan.truck_routes) if len(given) == len(plan.truck_routes) else given
    index = problem.stop_index
    routes = [[index[node] for node in route[1:-1] if node in index] for route in given]
    routes += [[] for _ in range(problem.fleet.trucks - len(routes))]
    work = {stop: Work([], [], []) for route in ([START, RETURN], *routes) for stop in route}
    drones: dict[int, dict[int, list[tuple[int, int]]]] = defaultdict(lambda: defaultdict(list))
    room = problem.stops.cap.copy()
    for parcel, name in enumerate(problem.parcel_ids):
        way = plan.assignment.get(name)
        if way is None or (option := option_for(problem, parcel, way)) is None:
            continue
        if (stop := int(problem.options.stop[option])) not in work:
            continue
        if not problem.options.drone[option]:
            work[stop].trucked.append(option)
        elif room[stop]:
            room[stop] -= 1
            shared = way.drone if problem.fleet.drones[stop] < UNLIMITED else None
            drones[stop][shared or -option - 1].append((way.turn or 0, option))
    for stop, here in work.items():
        here.trucked[:] = in_handover_order(problem, here.trucked)
        hands = [[option for _, option in sorted(own)] for _, own in sorted(drones[stop].items())]
        if len(hands) > (count := problem.fleet.drones[stop]):
            hands = sorted(hands, key=len, reverse=True)[:count]
        here.drones.extend(hands)
    return routes, work


def _too_heavy(problem: Problem, times: Times) -> set[int]:
    """The heaviest parcels of each overloaded truck; first of those that could go another way."""
    weight_kg, dropped = problem.demand.weight_kg, set()
    for route, load_kg in zip(times.routes, loads_kg(problem, times), strict=True):
        if (over_kg := load_kg - problem.fleet.capacity_kg) > TOLERANCE:
            parcels = [int(problem.options.parcel[h.option]) for at in route for h in at.handovers]
            parcels.sort(key=lambda p: (len(problem.pool(p)) > 1, weight_kg[p]))
            while over_kg > TOLERANCE:
                dropped.add(parcel := parcels.pop())
                over_kg -= weight_kg[parcel]
    return dropped


def _without(problem: Problem, work: Work, parcels: set[int]) -> Work:
    def others(options: list[int]) -> list[int]:
        return [option for option in options if problem.options.parcel[option] not in parcels]

    return Work(others(work.trucked), list(filter(None, map(others, work.drones))), [])

"""From a problem's indices to the instance's ids."""

from typing import Any

from instances.data.plan import Assignment, Plan
from instances.problem import LEFT_OUT, RETURN, START, UNLIMITED, Problem, Solution


def assignment_of(problem: Problem, option: int, **drone_and_turn: int) -> Assignment:
    """An option in the instance's ids."""
    stop = problem.options.stop[option]
    fields: dict[str, Any] = drone_and_turn | ({"on_return": True} if stop == RETURN else {})
    mode = "drone" if problem.options.drone[option] else "truck"
    return Assignment(mode=mode, stop=problem.stop_ids[stop], **fields)


def to_plan(problem: Problem, solution: Solution) -> Plan:
    """A solution in the instance's ids. `rules.checked` goes the other way."""
    options, drone, turn = problem.options, solution.drone, solution.turn
    assignment = {}
    for parcel, option in zip(range(problem.n_parcels), map(int, solution.choice), strict=True):
        if option == LEFT_OUT:
            continue
        dealt = {}
        limited = options.drone[option] and problem.fleet.drones[options.stop[option]] < UNLIMITED
        if limited and drone is not None and turn is not None and drone[parcel] >= 0:
            dealt = {"drone": int(drone[parcel]) + 1, "turn": int(turn[parcel]) + 1}
        assignment[problem.parcel_ids[parcel]] = assignment_of(problem, option, **dealt)
    routes = tuple(
        tuple(problem.stop_ids[stop] for stop in (START, *route, RETURN))
        for route in solution.routes(problem.fleet.trucks)
    )
    if len(routes) == 1:
        return Plan(route=routes[0], assignment=assignment)
    return Plan(routes=routes, assignment=assignment)

"""Between a solution and a model's arcs, options and drones."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from instances.common.arrays import Ints
from instances.problem import LEFT_OUT, RETURN, START, Problem, Solution, joined


def route_arcs(solution: Solution) -> set[tuple[int, int]]:
    """The arcs that the trucks drive. The start leads to the return only if all stay at home."""
    routes = [route.tolist() for route in solution.routes() if len(route)] or [[]]
    return {arc for route in routes for arc in pairwise([START, *route, RETURN])}


def follow_routes(
    problem: Problem, arcs: Sequence[Sequence[int]], options: Ints
) -> Solution | None:
    """The solution with these options, if the arcs are just so many ways from start to return."""
    following = {tail: head for tail, head in arcs if tail != START}
    routes = [[head] for tail, head in arcs if tail == START]
    for route in routes:
        while route[-1] in following:
            route.append(following.pop(route[-1]))
    if following or not routes or any(route.pop() != RETURN for route in routes):
        return None
    choice = np.full(problem.n_parcels, LEFT_OUT)
    choice[problem.options.parcel[options]] = options
    return Solution(joined([route for route in routes if route]), choice)


def dealt(problem: Problem, solution: Solution, stops: Iterable[list[list[int]]]) -> Solution:
    """The solution in which, at each of some stops, each drone flies its list of options."""
    drone, turn = np.full((2, problem.n_parcels), -1)
    for hands in stops:
        for number, flights in enumerate(hands):
            parcels = problem.options.parcel[flights]
            drone[parcels], turn[parcels] = number, np.arange(len(flights))
    return Solution(solution.order, solution.choice, drone, turn)


def count_left_out(solution: Solution) -> int:
    return int((solution.choice == LEFT_OUT).sum())

"""Beginnings for a fleet's first plans, which cheapest insertion completes.

Annealing seldom changes which truck goes where, so the first population tries several kinds.
"""

import random

import numpy as np

from heuristics.common.operators import Operators
from heuristics.kernels.layout import NONE, Genes
from instances.common.arrays import Ints
from instances.problem import RETURN, START, Problem

_SECTOR_STOPS = (10, 100)  # with which a sector is begun: without windows, and with them


def sectors(operators: Operators, rng: random.Random) -> Genes:
    """The sweep: each truck has a sector, and visits it by due time or from the inside out."""
    problem, parcels = operators.problem, _by_truck(operators.problem)
    east, north = (
        problem.parcel_positions[parcels] - problem.positions[problem.stops.node[START]]
    ).T
    if np.isnan(east).any():
        return far_apart(operators, rng)
    swept = np.roll(parcels[np.argsort(np.arctan2(north, east))], rng.randint(0, len(parcels)))
    due = np.minimum(problem.demand.latest_s, 1e12) + problem.demand.earliest_s
    distance, most = problem.drive_s[START, operators.home], _SECTOR_STOPS[problem.has_windows]
    routes = [
        sorted(
            rng.sample(sector.tolist(), min(len(sector), most)), key=lambda p: (due[p], distance[p])
        )
        for sector in np.array_split(swept, problem.fleet.trucks)
    ]
    return _begun_with(operators, routes)


def far_apart(operators: Operators, rng: random.Random) -> Genes:
    """Most trucks have one stop far from the depot: annealing calls a truck back more readily."""
    problem, parcels = operators.problem, _by_truck(operators.problem)
    distance, trucks = problem.drive_s[START, operators.home[parcels]], problem.fleet.trucks
    if not distance.any():
        return operators.parts()
    weights = ((distance / distance.max()) ** 8).tolist()
    far = rng.choices(parcels.tolist(), weights, k=rng.randint(trucks // 2, trucks))
    return _begun_with(operators, [[parcel] for parcel in far])


def _by_truck(problem: Problem) -> Ints:
    """The parcels that a truck can take somewhere."""
    options, first = problem.options, problem.options.first[:-1]
    return np.flatnonzero(~options.drone[first] & (options.stop[first] > RETURN))


def _begun_with(operators: Operators, routes: list[list[int]]) -> Genes:
    """Each truck hands over its parcels in this order. A stop goes to the first that names it."""
    problem, order = operators.problem, list[int]()
    choice = np.full(problem.n_parcels, NONE)
    for separator, parcels in enumerate(routes, start=problem.n_stops - 1):
        choice[parcels] = problem.options.first[parcels]
        order += [separator, *problem.options.stop[choice[parcels]].tolist()]
    return operators.parts(np.array(list(dict.fromkeys(order[1:])), dtype=np.int64), choice)

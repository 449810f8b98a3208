"""A lower bound on GOT without a solver, for a problem of any size."""

import numpy as np

from formulations.models.scope import costs_at, lone_ends
from instances.common.arrays import Floats, Ints
from instances.problem import RETURN, START, Problem


def quick_bound_s(problem: Problem, most_left_out: int = 0) -> float:
    """The slowest parcel on its own, or a truck's share of the least driving and waiting."""
    delivered = problem.n_parcels - most_left_out
    if delivered <= 0:
        return float(problem.drive_s[START, RETURN])
    driving = 0 if most_left_out else _least_driving_s(problem)
    waiting = np.sort(_least_waits_s(problem))[:delivered].sum()
    slowest = np.sort(_alone_s(problem))[delivered - 1]
    return float(max(slowest, (driving + waiting) / problem.fleet.trucks))


def _alone_s(problem: Problem) -> Floats:
    """Each parcel's least GOT as the only one."""
    there = _nearest(problem.drive_s, np.array([START]))[0]
    back = _nearest(problem.drive_s.T, np.array([RETURN]))[0]
    departure, finish = lone_ends(problem, there)
    return _least_of_pools(problem, np.maximum(finish, departure + back[problem.options.stop]))


def _least_waits_s(problem: Problem) -> Floats:
    """Each parcel's own share of a wait. Its trip counts only where the drones take turns."""
    options, stop = problem.options, problem.options.stop
    trip = options.trip_s * problem.shares_drones[stop] / np.maximum(problem.fleet.drones[stop], 1)
    wait = costs_at(problem, stop, 1 - options.drone, 1 * options.drone, trip)[0]
    return _least_of_pools(problem, wait * (stop != RETURN))


def _least_driving_s(problem: Problem) -> float:
    """A spanning tree of pools that share no stop: the routes meet each, so are no shorter.

    Mehlhorn's construction finds the tree from each stop's nearest pool alone.
    """
    group = _disjoint_pools(problem)
    both_ways = np.minimum(problem.drive_s, problem.drive_s.T)
    distance, source = _nearest(both_ways, np.flatnonzero(group >= 0))
    group = group[source]
    link, joined, total = np.full(problem.n_stops, np.inf), group == group[START], 0.0
    newest = joined
    while not joined.all():
        link = np.minimum(link, (distance[newest, None] + both_ways[newest]).min(axis=0) + distance)
        nearest = np.argmin(np.where(joined, np.inf, link))
        total, newest = total + link[nearest], group == group[nearest]
        joined = joined | newest
    return total


def _disjoint_pools(problem: Problem) -> Ints:
    """Each stop's group, or -1: the depot, and pools without a common stop, the smallest first."""
    group = np.full(problem.n_stops, -1)
    group[[START, RETURN]] = problem.n_parcels
    for parcel in np.argsort(np.diff(problem.options.first), kind="stable").tolist():
        stops = problem.options.stop[problem.pool(parcel)]
        if (group[stops] < 0).all():
            group[stops] = parcel
    return group


def _nearest(drive_s: Floats, sources: Ints) -> tuple[Floats, Ints]:
    """Each stop's distance from its nearest source, and that source.

    Dijkstra's method on the dense matrix, which SciPy would first copy into a larger sparse one.
    """
    distance, source = np.full(len(drive_s), np.inf), np.arange(len(drive_s))
    distance[sources] = 0
    pending = distance.copy()
    for _ in range(len(drive_s)):
        stop = np.argmin(pending)
        pending[stop] = np.inf
        through = distance[stop] + drive_s[stop]
        better = np.flatnonzero(through < distance)
        distance[better] = pending[better] = through[better]
        source[better] = source[stop]
    return distance, source


def _least_of_pools(problem: Problem, values: Floats) -> Floats:
    return np.minimum.reduceat(values, problem.options.first[:-1])

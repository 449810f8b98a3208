"""Cuts on sets of stops that no truck can serve in one passage, from a table of all sets.

A set is an index whose bit k stands for the k-th stop after the depot's two.
"""

from collections.abc import Iterator

import numpy as np

from formulations.models.scope import Scope, ordered_pairs
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import VIOLATION, Between, Point, Row
from formulations.solvers.packing import subset_sums
from instances.common.arrays import Bools, Floats, Ints
from instances.problem import RETURN, TOLERANCE, Problem

MOST_STOPS = 18
"""The table doubles with each stop."""
_FIRST = RETURN + 1
_MOST_AT_ONCE = 8


def passage_cuts(lp: Relaxation, point: Point, passages: Ints) -> Iterator[Row]:
    """drive(into S) ≥ passages(S) − Σ (1 − visit) over S: each stop less saves one at most."""
    count = lp.problem.n_stops - _FIRST
    links = np.zeros((lp.problem.n_stops,) * 2)
    links[point.tails, point.heads] = point.drive
    links = (links + links.T)[_FIRST:, _FIRST:]
    # As drive(into S) = Σ visit − drive(within S), the cut is drive(within S) ≤ |S| − passages(S).
    excess = np.zeros(1)
    for stop in range(count):
        excess = np.append(excess, excess + subset_sums(links[stop, :stop]) - 1)
    excess += passages
    broken = np.flatnonzero((excess > VIOLATION) & (passages > 1))
    for members in broken[np.argsort(-excess[broken], kind="stable")[:_MOST_AT_ONCE]]:
        inside = np.append([False] * _FIRST, members >> np.arange(count) & 1 == 1)
        least = passages[members] - inside.sum()
        yield Row(np.empty(0, np.int64), np.empty(0), least, Between(inside, inside, -1))


def fewest_passages(problem: Problem, scope: Scope, cutoff_s: float) -> Ints:
    """For each set, how many runs of consecutive stops it takes at least to visit all of it."""
    one = _within_one_passage(problem, scope, cutoff_s)
    count = problem.n_stops - _FIRST
    one[1 << np.arange(count)] = one[0] = True
    for stop in range(count):  # count a set as served by any that holds it, so that unions do
        halves = one.reshape(-1, 2, 1 << stop)
        halves[:, 0] |= halves[:, 1]
    passages, covered, below_one = np.ones(len(one), np.int64), one, _over_subsets(one, 1)
    while not covered.all():
        passages += ~covered
        covered = _over_subsets(_over_subsets(covered, 1) * below_one, -1) > 0
    return passages


def _within_one_passage(problem: Problem, scope: Scope, cutoff_s: float) -> Bools:
    """Held and Karp's recursion for the earliest departure, at each stop's least wait."""
    count = problem.n_stops - _FIRST
    drive = np.where(scope.arcs, problem.drive_s, np.inf)[_FIRST:, _FIRST:]
    wait, ready, latest, homeward = (
        times[_FIRST:]
        for times in (scope.least_wait_s, scope.ready_s, scope.latest_s, scope.homeward_s)
    )
    sets, later = np.arange(1 << count), np.zeros(count, np.int64)
    for first, second in ordered_pairs(problem):
        later[first - _FIRST] |= 1 << second - _FIRST
    departure, size = np.full((len(sets), count), np.inf), subset_sums(np.ones(count))
    departure[1 << np.arange(count), np.arange(count)] = ready
    for visited in range(1, count):
        layer = sets[size == visited]
        layer = layer[np.isfinite(departure[layer]).any(axis=1)]
        for stop in range(count):
            before = layer[layer & (1 << stop | later[stop]) == 0]
            arrival = (departure[before] + drive[:, stop]).min(axis=1)
            leaves = np.maximum(arrival + wait[stop], ready[stop])
            in_time = (arrival <= latest[stop]) & (leaves + homeward[stop] <= cutoff_s)
            departure[before[in_time] | 1 << stop, stop] = leaves[in_time]
    fits = _least_loads_kg(problem, scope) <= problem.fleet.capacity_kg + TOLERANCE
    return np.asarray(np.isfinite(departure).any(axis=1) & fits)


def _least_loads_kg(problem: Problem, scope: Scope) -> Floats:
    """For each set, its stops' lightest parcels, or the parcels that have no option outside it."""
    options, weight = problem.options, problem.demand.weight_kg
    lightest = np.full(problem.n_stops, np.inf)
    np.minimum.at(lightest, options.stop, weight[options.parcel])
    loads = subset_sums(lightest[_FIRST:])
    if scope.most_left_out:
        return loads
    sets, bound_to = np.arange(len(loads)), np.zeros(len(loads))
    for parcel in range(problem.n_parcels):
        pool = problem.pool(parcel)
        stops = options.stop[pool][scope.options[pool]]
        if (stops >= _FIRST).all():
            bound_to += weight[parcel] * (~sets & (1 << stops - _FIRST).sum() == 0)
    return np.maximum(loads, bound_to)


def _over_subsets(values: Bools | Ints, sign: int) -> Ints:
    """For each set the sum over its subsets; with the sign -1, the inverse of that."""
    sums = values.astype(np.int64)
    for stop in range(len(sums).bit_length() - 1):
        halves = sums.reshape(-1, 2, 1 << stop)
        halves[:, 1] += sign * halves[:, 0]
    return sums

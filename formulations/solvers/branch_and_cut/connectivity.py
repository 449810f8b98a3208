"""Cuts that tie every stop to the start."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from formulations.solvers.branch_and_cut.clusters import clusters, distinct, nearest_visited
from formulations.solvers.branch_and_cut.min_cuts import starved_sets
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import VIOLATION, ZERO, Between, Point, Row
from instances.common.arrays import Bools, Floats, Ints
from instances.problem import RETURN, START

_ENOUGH = 10
"""With this many cuts from clusters and islands, the minimum cuts can wait for a later round."""
_MOST_ARCS, _SAMPLED_ARCS = 400_000, 100_000
"""In all of a round's minimum cuts together: if each demand has one, and else."""
_FEWEST_STOPS = 30


class ConnectivityCuts:
    """drive(into S) ≥ visit(s) for s in S, and ≥ Σ assign of one parcel at the stops of S."""

    def __init__(self, lp: Relaxation) -> None:
        self._lp, self._clusters = lp, clusters(lp.problem.drive_s)
        problem, layout, self._rng = lp.problem, lp.layout, np.random.default_rng(0)
        # A demand is a row of stops: one parcel's options, or one stop's visit.
        self._columns = np.full((problem.n_parcels + problem.n_stops, problem.n_stops), -1)
        self._columns[problem.options.parcel, problem.options.stop] = layout.assign
        np.fill_diagonal(self._columns[problem.n_parcels :], layout.visit)
        self._columns[:, [START, RETURN]] = -1

    def __call__(self, point: Point) -> list[Row]:
        columns, demands = self._demands(point)
        if len(demands) == 0:
            return []
        side = nearest_visited(self._lp.problem.drive_s, point)
        sets = distinct(np.vstack([self._clusters, _islands(point)[:, side]]))
        short = _shortfalls(point, demands, sets)
        if len(short) < _ENOUGH or point.is_rough:
            sets = distinct(np.vstack([sets, self._starved(point, distinct(demands))[:, side]]))
            short = _shortfalls(point, demands, sets)
        return [self._row(sets[number], columns[demand]) for number, demand in short]

    def _starved(self, point: Point, demands: Floats) -> Bools:
        """Each demand's minimum cut; or, where that takes long, some cuts near some demands."""
        supplied = np.zeros(demands.shape, dtype=np.bool_)
        if point.is_rough or len(demands) * len(point.drive) > _MOST_ARCS:
            demands, supplied = self._surroundings(point, self._rng.permutation(demands))
        supplied[:, START] = True
        return starved_sets(point, supplied, demands)

    def _surroundings(self, point: Point, demands: Floats) -> tuple[Floats, Bools]:
        """The first demands, each with the stops beyond a random distance, mostly a short one."""
        visited = point.visit > ZERO
        sizes = _FEWEST_STOPS * (1 + self._rng.pareto(1.4, len(demands)))
        sizes = np.minimum(sizes, visited.sum()).astype(np.int64)
        arcs = np.cumsum(sizes) * len(point.drive) / visited.sum()
        count = 1 + np.searchsorted(arcs[1:], _SAMPLED_ARCS)
        demands, sizes = demands[:count], sizes[:count]
        shares = csr_array(demands / demands.sum(axis=1, keepdims=True))
        distance = np.where(demands > ZERO, 0, shares @ self._lp.problem.drive_s)
        distance[:, ~visited] = distance[:, RETURN] = np.inf
        radius = np.take_along_axis(np.sort(distance, axis=1), sizes[:, None] - 1, axis=1)
        return demands, (distance > radius) | np.isinf(distance)

    def _demands(self, point: Point) -> tuple[Ints, Floats]:
        """The demands' columns and values. A visit counts only where no parcel's is as high."""
        parcels = self._lp.problem.n_parcels
        values = np.append(point.values, 0)[self._columns]
        values[parcels:] *= point.visit > values[:parcels].max(axis=0, initial=0) + VIOLATION
        matters = values.sum(axis=1) > VIOLATION
        return self._columns[matters], values[matters]

    def _row(self, inside: Bools, demand: Ints) -> Row:
        """drive(into S) = visit(S) − drive(within S), so take the form with fewer terms."""
        lp, needs = self._lp, demand[inside & (demand >= 0)]
        from_inside = inside[lp.tails[inside[lp.heads]]]
        if 2 * from_inside.sum() + inside.sum() >= len(from_inside):
            return Row(needs, -np.ones(len(needs)), 0, Between(~inside, inside))
        columns = np.append(needs, lp.layout.visit[inside])
        values = np.append(-np.ones(len(needs)), np.ones(inside.sum()))
        return Row(columns, values, 0, Between(inside, inside, -1))


def _shortfalls(point: Point, demands: Floats, sets: Bools) -> list[tuple[int, int]]:
    """Each set that is entered too little, with its highest demand."""
    wanted = csr_array(demands) @ sets.T
    short = np.flatnonzero(wanted.max(axis=0) > point.entering(sets) + VIOLATION)
    return [(number, wanted[:, number].argmax()) for number in short.tolist()]


def _islands(point: Point) -> Bools:
    """The sets of visited stops that no arc in use joins to the depot."""
    graph = csr_array((point.drive, (point.tails, point.heads)), shape=(len(point.visit),) * 2)
    part = connected_components(graph, directed=False)[1]
    islands = np.setdiff1d(part[point.visit > VIOLATION], part[[START, RETURN]])
    return np.asarray(part == islands[:, None])

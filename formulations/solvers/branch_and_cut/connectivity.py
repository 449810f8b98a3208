"""Cuts that tie every stop to the start."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from formulations.solvers.branch_and_cut.clusters import clusters, distinct, nearest_visited
from formulations.solvers.branch_and_cut.min_cuts import starved_sets
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import VIOLATION, Point, Row, between
from instances.common.arrays import Bools, Floats, Ints
from instances.problem import RETURN, START

_ENOUGH = 10
"""With this many cuts from clusters and islands, the minimum cuts can wait for a later round."""


class ConnectivityCuts:
    """drive(into S) ≥ visit(s) for s in S, and ≥ Σ assign of one parcel at the stops of S."""

    def __init__(self, lp: Relaxation) -> None:
        self._lp, self._clusters = lp, clusters(lp.problem.drive_s)
        problem, layout = lp.problem, lp.layout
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
        if len(short) < _ENOUGH:
            asked = distinct(demands)
            all_arcs = np.ones((len(asked), len(point.drive)), dtype=np.bool_)
            starved = starved_sets(point, np.full(len(asked), START), asked, all_arcs)
            sets = distinct(np.vstack([sets, starved[:, side]]))
            short = _shortfalls(point, demands, sets)
        return [self._row(sets[number], columns[demand]) for number, demand in short]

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
            return Row(needs, -np.ones(len(needs)), 0, between(~inside, inside))
        columns = np.append(needs, lp.layout.visit[inside])
        values = np.append(-np.ones(len(needs)), np.ones(inside.sum()))
        return Row(columns, values, 0, between(inside, inside, -1))


def _shortfalls(point: Point, demands: Floats, sets: Bools) -> list[tuple[int, int]]:
    """Each set that is entered too little, with its highest demand."""
    wanted = csr_array(demands) @ sets.T
    short = np.flatnonzero(wanted.max(axis=0) > point.entering(sets) + VIOLATION)
    return [(number, wanted[:, number].argmax()) for number in short.tolist()]


def _islands(point: Point) -> Bools:
    """The sets of visited stops that no arc in use joins to the depot."""
    graph = csr_array((point.drive, (point.tails, point.heads)), shape=(len(point.visit),) * 2)
    part = connected_components(graph, directed=False)[1]
    islands = np.unique(part[(point.visit > VIOLATION) & (part != part[START])])
    return np.asarray(part == islands[:, None])

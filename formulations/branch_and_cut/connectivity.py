"""Cuts that tie every stop to the start, in the order asked for. Found as minimum cuts."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

from formulations.branch_and_cut.clusters import clusters, distinct
from formulations.branch_and_cut.relaxation import Relaxation
from formulations.branch_and_cut.rows import ZERO, Point, Row
from instances.arrays import Bools, Floats, Ints
from instances.problem import RETURN, START

_VIOLATION = 1e-3
_ENOUGH = 10
"""With this many cuts from clusters and islands, the flows can wait for a later round."""
_UNIT = 2**20
"""A capacity of 1: SciPy's maximum flow takes whole numbers."""


class ConnectivityCuts:
    """drive(into S) ≥ visit(s) for s in S, and ≥ Σ assign of one parcel at the stops of S."""

    def __init__(self, lp: Relaxation) -> None:
        self._lp, self._clusters = lp, clusters(lp.problem.drive_s)

    def __call__(self, point: Point) -> list[Row]:
        problem, options = self._lp.problem, self._lp.problem.options
        shares = np.zeros((problem.n_parcels, problem.n_stops))
        shares[options.parcel, options.stop] = point.assign
        shares[:, [START, RETURN]] = 0
        used = np.flatnonzero(shares.any(axis=1))
        lone = np.flatnonzero(point.visit > shares.max(axis=0, initial=0) + _VIOLATION)
        lone = lone[lone > RETURN]
        demands = np.vstack([shares[used], np.diag(point.visit)[lone]])
        if len(demands) == 0:
            return []
        sets = distinct(np.vstack([self._clusters, _islands(point)]))
        wanted = csr_array(demands) @ sets.T
        if (wanted.max(axis=0) > point.entering(sets) + _VIOLATION).sum() < _ENOUGH:
            sets = distinct(np.vstack([sets, _starved_sets(point, distinct(demands))]))
            wanted = csr_array(demands) @ sets.T
        rows = []
        for number in np.flatnonzero(wanted.max(axis=0) > point.entering(sets) + _VIOLATION):
            inside, demand = sets[number], wanted[:, number].argmax()
            if demand < len(used):
                pool = np.array(problem.pool(used[demand]))
                needs = self._lp.layout.assign[pool[inside[options.stop[pool]]]]
            else:
                needs = self._lp.layout.visit[lone[[demand - len(used)]]]
            rows.append(_entering_row(self._lp, inside, needs))
        return rows


def _entering_row(lp: Relaxation, inside: Bools, needs: Ints) -> Row:
    """drive(into S) = visit(S) − drive(within S), so the cut takes the form with fewer terms."""
    from_inside = inside[lp.tails[inside[lp.heads]]]
    if 2 * from_inside.sum() + inside.sum() >= len(from_inside):
        return Row(needs, -np.ones(len(needs)), 0, lambda i, j: 1.0 * (~inside[i] & inside[j]))
    columns = np.append(needs, lp.layout.visit[inside])
    values = np.append(-np.ones(len(needs)), np.ones(inside.sum()))
    return Row(columns, values, 0, lambda i, j: -1.0 * (inside[i] & inside[j]))


def _islands(point: Point) -> Bools:
    """The sets of visited stops that no arc in use joins to the start."""
    graph = csr_array((point.drive, (point.tails, point.heads)), shape=(len(point.visit),) * 2)
    part = connected_components(graph, directed=False)[1]
    islands = np.unique(part[(point.visit > 10 * _VIOLATION) & (part != part[START])])
    return np.asarray(part == islands[:, None])


def _starved_sets(point: Point, demands: Floats) -> Bools:
    """The distinct sets of stops that get less flow from the start than some row of `demands`."""
    capacities = np.tile(point.drive, (len(demands), 1))
    return _sink_sides(point.tails, point.heads, capacities, START, demands)


def _sink_sides(
    tails: Ints, heads: Ints, capacities: Floats, source: int, demands: Floats
) -> Bools:
    """For each row of capacities and demands, the least set of stops behind a minimum cut.

    The graphs are solved side by side as one, since a call costs more than a small flow does.
    """
    copies, stops = demands.shape
    first = stops * np.arange(copies)
    top, sink = copies * stops, copies * stops + 1
    wanting = np.flatnonzero(demands > ZERO)
    starts = np.concatenate([np.add.outer(first, tails).ravel(), np.full(copies, top), wanting])
    ends = [np.add.outer(first, heads).ravel(), first + source, np.full(len(wanting), sink)]
    # Arcs are rounded up and demands down, so that rounding starves nothing.
    room = [np.ceil(capacities.ravel() * _UNIT) + 1, np.full(copies, 2 * _UNIT)]
    room.append(np.floor(demands.ravel()[wanting] * _UNIT * (1 - _VIOLATION)))
    places = (starts.astype(np.int32), np.concatenate(ends).astype(np.int32))
    graph = csr_array((np.concatenate(room).astype(np.int32), places), shape=(sink + 1,) * 2)
    residual = graph - maximum_flow(graph, top, sink).flow
    behind = np.zeros(sink + 1, dtype=np.bool_)
    behind[breadth_first_order((residual > 0).T, sink, return_predecessors=False)] = True
    return behind[:top].reshape(copies, stops)


def order_cuts(lp: Relaxation, point: Point) -> Iterator[Row]:
    """If a and b are visited, the truck gets to a without b, and home from b without a."""
    visit, pairs = point.visit, []
    for order in lp.problem.visit_order:
        pairs += list(pairwise(order[visit[order] > 0.5].tolist()))
    if pairs:
        earlier, later = np.array(pairs).T
        yield from _detour_cuts(lp, point, earlier, later, backwards=False)
        yield from _detour_cuts(lp, point, later, earlier, backwards=True)


def _detour_cuts(
    lp: Relaxation, point: Point, goals: Ints, shunned: Ints, backwards: bool
) -> Iterator[Row]:
    """drive(into S, not by way of the shunned stop) ≥ visit(goal) + visit(shunned) − 1."""
    tails, heads = (point.heads, point.tails) if backwards else (point.tails, point.heads)
    demands = np.zeros((len(goals), len(point.visit)))
    demands[np.arange(len(goals)), goals] = point.visit[goals] + point.visit[shunned] - 1
    capacities = point.drive * ((tails != shunned[:, None]) & (heads != shunned[:, None]))
    sets = _sink_sides(tails, heads, capacities, RETURN if backwards else START, demands)
    for inside, goal, other in zip(sets, goals, shunned, strict=True):
        outside = ~inside
        inside[other] = outside[other] = False
        row = _crossing_row(
            lp, *((inside, outside) if backwards else (outside, inside)), goal, other
        )
        if inside[goal] and row.slack(point) < -_VIOLATION:
            yield row


def _crossing_row(lp: Relaxation, origins: Bools, targets: Bools, a: int, b: int) -> Row:
    return Row(
        lp.layout.visit[[a, b]], -np.ones(2), -1, lambda i, j: 1.0 * (origins[i] & targets[j])
    )

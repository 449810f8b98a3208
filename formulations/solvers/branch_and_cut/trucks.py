"""Cuts on what one of several trucks can carry, and can do in the time that it has."""

from collections.abc import Iterator

import numpy as np

from formulations.models.scope import Scope
from formulations.solvers.branch_and_cut.clusters import nearest_visited
from formulations.solvers.branch_and_cut.min_cuts import starved_parts
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import VIOLATION, Between, Point, Row
from instances.common.arrays import Bools, Floats, Ints
from instances.problem import RETURN, START, TOLERANCE

_HARMLESS = 1e-4
"""A route may be too long by this share of the cutoff, without a cut."""


def load_cuts(lp: Relaxation, point: Point) -> Iterator[Row]:
    """capacity · drive(into S) ≥ Σ weight · assign at the stops of S."""
    problem, options = lp.problem, lp.problem.options
    share = problem.demand.weight_kg[options.parcel] / (problem.fleet.capacity_kg + TOLERANCE)
    loads = np.bincount(options.stop, share * point.assign, problem.n_stops).astype(np.float64)
    for inside in _starved(lp, point, point.drive, loads):
        here = inside[options.stop]
        row = Row(lp.layout.assign[here], -share[here], 0, Between(~inside, inside))
        if row.slack(point) < -VIOLATION:
            yield row


def duration_cuts(lp: Relaxation, scope: Scope, point: Point, cutoff_s: float) -> Iterator[Row]:
    """Each passage through a set S, with the quickest ways there and home, ends by the cutoff T:

    Σ passages ≤ T · drive(into S), and for s in S also ≤ T · (drive(into S) − visit(s)) + CVT.
    """
    layout, tails, heads = lp.layout, point.tails, point.heads
    home = scope.least_wait_s + scope.homeward_s
    onward = lp.problem.drive_s[tails, heads] + home[heads]
    # The time beyond the quickest way home flows from the start, and each stop uses some up.
    used = layout.waits @ point.values[: layout.first_arc] - home * point.visit
    used += np.bincount(tails, onward * point.drive, len(used))
    cvt_s = point.values[layout.arrival[RETURN]]
    for limit_s in {cutoff_s, min(cvt_s, cutoff_s)}:
        spare = np.maximum(limit_s - scope.ready_s[tails] - onward, 0)
        for inside in _starved(lp, point, spare * point.drive, used):
            row = _duration_row(lp, scope, point, inside, cutoff_s)
            if row.slack(point) < -_HARMLESS * cutoff_s:
                yield row


def _duration_row(lp: Relaxation, scope: Scope, point: Point, inside: Bools, limit_s: float) -> Row:
    layout, drive_s = lp.layout, lp.problem.drive_s
    entering = np.where(inside, 0, limit_s - scope.ready_s)
    leaving = np.where(inside, 0, scope.least_wait_s + scope.homeward_s)

    def on_arcs(i: Ints, j: Ints) -> Floats:
        return np.asarray((entering[i] - drive_s[i, j] - leaving[j]) * (inside[i] | inside[j]))

    values = -(inside.astype(np.float64) @ layout.waits)
    surest = np.argmax(point.visit * inside)
    if limit_s * point.visit[surest] > point.values[layout.arrival[RETURN]]:
        values[layout.visit[surest]] -= limit_s
        values[layout.arrival[RETURN]] += 1
    columns = np.flatnonzero(values)
    return Row(columns, values[columns], 0, on_arcs)


def _starved(lp: Relaxation, point: Point, room: Floats, demands: Floats) -> Bools:
    """Sets of stops on the way that the arcs from the start cannot supply."""
    demands = np.maximum(demands, 0)
    demands[[START, RETURN]] = 0
    parts = starved_parts(point.tails, point.heads, room, demands)
    sets = parts[:, nearest_visited(lp.problem.drive_s, point)]
    return np.asarray(sets[sets.any(axis=1)])  # a part may be rounding dust at an unvisited stop

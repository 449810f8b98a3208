"""Cuts that carry the time from each stop to the next, where there are windows."""

from collections.abc import Iterator

import numpy as np

from formulations.models.scope import Scope
from formulations.solvers.branch_and_cut.min_cuts import starved_parts
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import Point, Row
from instances.common.arrays import Bools, Floats, Ints
from instances.problem import RETURN, START

_HARMLESS = 1e-3
"""A fractional point's clock may be behind by this share of GOT, without a cut."""


def clock_cuts(lp: Relaxation, scope: Scope, point: Point, cutoff_s: float) -> Iterator[Row]:
    """For sets A and B of stops, with ready(i) the earliest departure and latest(j) the arrival:

    Σ_B arrival − Σ_A departure ≥ Σ_{into B} (d + ready(i) unless i is in A) · drive
                                  − Σ_{from A, not into B} (latest(j) − d) · drive.
    """
    layout, stops, tails, heads = lp.layout, lp.problem.n_stops, point.tails, point.heads
    latest = np.minimum(scope.latest_s, cutoff_s - scope.least_wait_s - scope.homeward_s)
    soonest = scope.ready_s[tails] + lp.problem.drive_s[tails, heads]
    arrival = point.values[layout.arrival]
    # A departure later than the earliest must be made up for by the next stops' later arrivals.
    delay = arrival + layout.waits @ point.values[: layout.first_arc] - scope.ready_s * point.visit
    room = arrival - np.bincount(heads, soonest * point.drive, stops)
    delay[[START, RETURN]] = 0
    if lp.problem.fleet.trucks > 1:
        room[RETURN] = np.inf
    each, none = np.arange(RETURN, stops), np.zeros(stops)
    passed_on = np.maximum(latest[heads] - soonest, 0) * point.drive
    parts = starved_parts(
        np.append(np.full(len(each), START), heads),
        np.append(each, stops + tails),
        np.append(np.maximum(room[each], 0), passed_on),
        np.append(none, np.maximum(delay, 0)),
    )
    tolerance = _HARMLESS * max(point.got_s, 1)
    for part in (*parts, *(np.arange(2 * stops) == j for j in np.flatnonzero(room < -tolerance))):
        row = _row(lp, scope, latest, part[stops:], part[:stops])
        if row.slack(point) < -tolerance:
            yield row


def _row(lp: Relaxation, scope: Scope, latest: Floats, left: Bools, reached: Bools) -> Row:
    layout, drive_s, ready = lp.layout, lp.problem.drive_s, np.where(left, 0, scope.ready_s)

    def on_arcs(i: Ints, j: Ints) -> Floats:
        drive = drive_s[i, j]
        return np.where(reached[j], -drive - ready[i], left[i] * (latest[j] - drive))

    values = -(left.astype(np.float64) @ layout.waits)
    values[layout.arrival] += 1.0 * reached - left
    columns = np.flatnonzero(values)
    return Row(columns, values[columns], 0, on_arcs)

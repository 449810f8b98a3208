"""Cuts on when the truck reaches a remote depot, from a cheapest flow along the arcs in use."""

from collections.abc import Iterator

import highspy
import numpy as np
from scipy.sparse import csr_array

from formulations.models.scope import Scope, costs_at, remote_depots
from formulations.solvers.branch_and_cut.capacity import launches_that_fit
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import ZERO, Point, Row
from formulations.solvers.highs_matrix import add_rows, quiet_highs
from instances.common.arrays import Floats, Ints
from instances.problem import RETURN, START

_HARMLESS = 1e-3
"""A depot's drones may be this share of GOT late in a fractional point, without a cut."""


class ArrivalCuts:
    """For any potentials p with p(start) = 0, and any weights w between 0 and 1:

    arrival(r) ≥ p(r)·visit(r) − Σ max(0, p(j) − p(i) − leg(i, j))·drive(i, j)
                 − Σ w(i)·(most wait(i)·visit(i) − wait(i)),

    where leg(i, j) = drive time + (1 − w(i))·least wait(i) + w(i)·most wait(i).
    """

    def __init__(self, lp: Relaxation, scope: Scope) -> None:
        self._lp, self._scope = lp, scope
        self._depots = [r for r in remote_depots(lp.problem).tolist() if r in lp.layout.levels]
        self._spread = np.maximum(_most_waits(lp, scope) - scope.least_wait_s, 0)
        self._highs = quiet_highs(presolve="off")

    def __call__(self, point: Point, is_whole: bool) -> Iterator[Row]:
        layout = self._lp.layout
        waits = layout.waits @ point.values[: layout.first_arc]
        finishes = layout.finishes @ point.values[: layout.first_arc]
        tolerance = (1e-9 if is_whole else _HARMLESS) * max(point.got_s, 1)
        for depot in self._depots:
            # How much later the depot could be reached without harm to this point.
            spare = min(point.got_s, self._scope.ceiling_s * point.visit[depot]) - finishes[depot]
            arrival = point.values[layout.arrival[depot]]
            after = waits[depot] + point.visit[depot] * self._scope.homeward_s[depot]
            latest = point.values[layout.arrival[RETURN]] - after
            if point.visit[depot] > _HARMLESS and arrival + spare < latest:
                row = self._row(point, depot, waits)
                if row and row.slack(point) < -spare - tolerance:
                    yield row

    def _row(self, point: Point, depot: int, waits: Floats) -> Row | None:
        duals = self._flow_duals(point, depot, waits)
        if duals is None:
            return None
        layout, drive_s, scope = self._lp.layout, self._lp.problem.drive_s, self._scope
        potential, weight = duals
        stay = scope.least_wait_s + weight * self._spread
        used = point.visit > ZERO
        used[RETURN] = False
        # Any potentials are valid. These make the coefficients of the arcs out of use small.
        nearest = ((potential + stay)[used, None] + drive_s[used]).min(axis=0)
        potential = np.maximum(np.where(used, potential, nearest), scope.earliest_s)
        potential = np.minimum(potential, potential[depot])

        def on_arcs(i: Ints, j: Ints) -> Floats:
            gain = np.maximum(potential[j] - potential[i] - stay[i] - drive_s[i, j], 0)
            return np.asarray(gain * ((i != depot) & (j != RETURN)))

        values = -(weight @ layout.waits)
        values[layout.visit] += weight * (scope.least_wait_s + self._spread)
        values[layout.visit[depot]] -= potential[depot]
        values[layout.arrival[depot]] += 1
        columns = np.flatnonzero(values)
        return Row(columns, values[columns], 0, on_arcs)

    def _flow_duals(self, point: Point, depot: int, waits: Floats) -> tuple[Floats, Floats] | None:
        """The p and w of the strongest cut: the duals of the cheapest flow to the depot."""
        scope, highs, stops = self._scope, self._highs, len(point.visit)
        on_way = (point.tails != depot) & (point.heads != RETURN)
        # One more arc, as slow as any plan, keeps the flow feasible before the route is connected.
        tails, heads = np.append(point.tails[on_way], START), np.append(point.heads[on_way], depot)
        legs = scope.least_wait_s[tails] + self._lp.problem.drive_s[tails, heads]
        legs[-1] = scope.ceiling_s
        arcs, each = np.arange(len(tails)), np.arange(stops)
        highs.clearModel()
        upper = np.concatenate([point.drive[on_way], np.full(1 + stops, np.inf)])
        highs.addVars(len(upper), np.zeros(len(upper)), upper)
        highs.changeColsCost(len(upper), np.arange(len(upper)), np.append(legs, np.ones(stops)))
        # Rows: the flow's balance at each stop, then each stop's wait beyond the least on the way.
        rows = np.concatenate([heads, tails, stops + tails, stops + each])
        columns = np.concatenate([arcs, arcs, arcs, len(arcs) + each])
        ones = np.ones(len(arcs))
        values = np.concatenate([ones, -ones, -self._spread[tails], np.ones(stops)])
        balance = point.visit[depot] * (1.0 * (each == depot) - (each == START))
        beyond = waits - (scope.least_wait_s + self._spread) * point.visit
        beyond[[START, RETURN, depot]] = -np.inf
        most = np.append(balance, np.full(stops, np.inf))
        add_rows(highs, csr_array((values, (rows, columns))), np.append(balance, beyond), most)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        duals = np.array(highs.getSolution().row_dual)
        return duals[:stops] - duals[START], np.clip(duals[stops:], 0, 1) * np.isfinite(beyond)


def _most_waits(lp: Relaxation, scope: Scope) -> Floats:
    """The truck's longest wait at each stop, in a plan under the ceiling."""
    problem, options = lp.problem, lp.problem.options
    trucked = np.bincount(options.stop[~options.drone], minlength=problem.n_stops)
    flown, longest = np.zeros((2, problem.n_stops))
    for stop, site in lp.layout.levels.items():
        within = scope.ceiling_s - scope.earliest_s[stop]
        fit = launches_that_fit(problem, stop, site.trip_s, within)
        flown[stop], longest[stop] = min(fit[0], len(site.options)), site.trip_s[-1]
        if problem.shares_drones[stop]:
            longest[stop] = np.sort(options.trip_s[site.options])[::-1][: int(flown[stop])].sum()
    most = costs_at(problem, np.arange(problem.n_stops), trucked, flown, longest)[0]
    opening = np.zeros(problem.n_stops)
    np.maximum.at(opening, options.stop, problem.demand.earliest_s[options.parcel])
    idle = np.maximum(opening - scope.earliest_s, 0)
    return np.asarray(np.minimum(most + idle, scope.ceiling_s))

"""The LP of the core model over a changing set of arcs and cuts."""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csc_array, csr_array

from formulations.models.scope import Scope
from formulations.models.strong import core_model
from formulations.solvers.branch_and_cut.layout import Layout
from formulations.solvers.branch_and_cut.programme import Programme
from formulations.solvers.branch_and_cut.rows import ZERO, Between, Point, Row
from formulations.solvers.highs_matrix import Matrix, add_rows, quiet_highs, rows_of, set_options
from formulations.solvers.incumbent import keep_time
from instances.common.arrays import Bools, Floats
from instances.problem import Problem
from instances.run import Run

_Status = highspy.HighsModelStatus
_DUAL, _PRIMAL = 1, 4  # HiGHS's simplex strategies
_UNWATCHED_ITERATIONS = 500
# Devex weights cost nothing to set up again after each change of rows or basis.
_OPTIONS = {"presolve": "off", "simplex_dual_edge_weight_strategy": 1}


class Unsolved(Exception):
    """HiGHS failed on an LP."""


class Relaxation:
    """Columns are the model's variables with the arcs last; rows are its constraints, then cuts."""

    def __init__(self, problem: Problem, scope: Scope, arcs: Bools, run: Run) -> None:
        model = core_model(problem, scope, arcs, partial(keep_time, run.stage(run.remaining() / 2)))
        matrix = Matrix(model)
        self.problem, self.run, self.highs = problem, run, matrix.highs
        self.layout = Layout(problem, scope, model, matrix)
        self.tails, self.heads = np.nonzero(arcs)
        self.lower, self.upper = matrix.lower, matrix.upper
        self.rows: list[Row] = []
        self._first_cut: int = self.highs.getNumRow()
        self.duals = np.zeros(self._first_cut)
        """The last solve's, for the model's own constraints."""
        set_options(self.highs, **_OPTIONS)

    def copy(self) -> "Relaxation":
        """The same LP with its basis, for another thread."""
        twin = copy(self)
        twin.rows, twin.highs = [replace(row) for row in self.rows], quiet_highs(**_OPTIONS)
        twin.highs.passModel(self.highs.getLp())
        twin.highs.setBasis(self.highs.getBasis())
        return twin

    def solve(self, cutoff_s: float = math.inf) -> Point | None:
        """The optimum, or None if there is none under the cutoff."""
        for strategy in (_DUAL, _PRIMAL):
            keep_time(self.run)
            status = self._run(cutoff_s, _UNWATCHED_ITERATIONS, strategy)
            if status == _Status.kIterationLimit:
                status = self._run_watched(cutoff_s, strategy)
            if status in (_Status.kInfeasible, _Status.kObjectiveBound):
                return None
            if status == _Status.kOptimal:
                return self._point() if self.highs.getObjectiveValue() < cutoff_s else None
            self.highs.clearSolver()  # numerical trouble seldom outlasts a fresh basis
        raise Unsolved

    def estimate(self, cutoff_s: float, iterations: int) -> float:
        """The objective after a few iterations: no proof, unless it is infinite."""
        status, value = self._run(cutoff_s, iterations), self.highs.getObjectiveValue()
        beyond = status == _Status.kOptimal and value >= cutoff_s
        if beyond or status in (_Status.kInfeasible, _Status.kObjectiveBound):
            return math.inf
        return min(float(value), cutoff_s)

    def _run(self, cutoff_s: float, iterations: int, strategy: int = _DUAL) -> Any:
        """The dual simplex method can call an LP infeasible over a rounding error, so check it."""
        limits = {"objective_bound": cutoff_s, "simplex_iteration_limit": iterations}
        set_options(self.highs, simplex_strategy=strategy, **limits)
        self.highs.run()
        status = self.highs.getModelStatus()
        if status == _Status.kInfeasible and strategy == _DUAL:
            _, has_ray, ray = self.highs.getDualRay()
            return status if has_ray and self.programme().is_refuted_by(ray) else _Status.kUnknown
        return status

    def _run_watched(self, cutoff_s: float, strategy: int) -> Any:
        """Run to the end, looking at the clock in each iteration. That also lets Ctrl-C in."""
        self.highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(self.run.is_over()))
        try:
            status = self._run(cutoff_s, highspy.kHighsIInf, strategy)
        finally:
            self.highs.cbSimplexInterrupt.clear()
        keep_time(self.run)
        return status

    def _point(self) -> Point:
        solution = self.highs.getSolution()
        vectors = map(np.array, (solution.col_value, solution.col_dual, solution.row_dual))
        return self.point_at(self.highs.getObjectiveValue(), *vectors)

    def all_duals(self) -> Floats:
        return np.append(self.duals, [row.dual for row in self.rows])

    def programme(self) -> Programme:
        """The LP as it stands, for the plans under the ceiling."""
        cost, upper = np.zeros(len(self.lower)), self.upper.copy()
        cost[self.layout.got] = 1
        times = np.flatnonzero(self.layout.longest_s)
        upper[times] = np.minimum(upper[times], self.layout.longest_s[times])
        return Programme(cost, self.lower, upper, *rows_of(self.highs))

    def point_at(self, got: float, values: Floats, reduced: Floats | None, duals: Floats) -> Point:
        """Take note of a solve."""
        layout, self.duals = self.layout, duals[: self._first_cut]
        for row, dual in zip(self.rows, duals[self._first_cut :].tolist(), strict=True):
            row.dual, row.idle = dual, 0 if dual else row.idle + 1
        drive = values[layout.first_arc :]
        used = np.flatnonzero(drive > ZERO)
        arcs = (self.tails[used], self.heads[used], drive[used])
        return Point(got, values, reduced, values[layout.assign], values[layout.visit], *arcs)

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper))
        self.highs.changeColsBounds(len(changed), changed, lower[changed], upper[changed])
        self.lower, self.upper = lower, upper

    def switch(self, row: Row, on: bool) -> None:
        """Make a row that holds at some nodes only bind, or not."""
        if row not in self.rows:
            self.add([row])
        least = row.least if on else row.least_when_off
        self.highs.changeRowBounds(self._first_cut + self.rows.index(row), least, np.inf)

    def add(self, rows: Sequence[Row], matrix: Any = None) -> None:
        """Add rows, switched off if they can be. `matrix` saves working theirs out again."""
        least = np.array([r.least if r.least_when_off is None else r.least_when_off for r in rows])
        matrix = self.matrix_of(rows) if matrix is None else matrix
        add_rows(self.highs, matrix, least, np.full(len(rows), np.inf))
        self.rows.extend(rows)
        for row in rows:
            row.idle = 0

    def matrix_of(self, rows: Sequence[Row]) -> Any:
        """The rows' coefficients on the present columns."""
        columns, values = [], []
        for row in rows:
            on_arcs = row.on_arcs(self.tails, self.heads) if row.on_arcs else np.empty(0)
            arcs = np.flatnonzero(on_arcs)
            columns.append(np.concatenate([row.columns, self.layout.first_arc + arcs]))
            values.append(np.concatenate([row.values, on_arcs[arcs]]))
        starts = np.cumsum([0, *map(len, columns)])
        entries = (np.concatenate([[], *values]), np.concatenate([starts[:0], *columns]), starts)
        matrix = csr_array(entries, shape=(len(rows), len(self.lower)))
        matrix.sum_duplicates()
        return matrix

    def drop_idle(self, solves: int, but: Sequence[Row] = ()) -> list[Row]:
        """Take out and return the rows that have been slack for that many solves."""
        idle = [n for n, row in enumerate(self.rows) if row.idle >= solves and row not in but]
        if len(idle) < 10:
            return []
        if (basis := self.highs.getBasis()).valid:
            # Without a row whose slack is not basic, HiGHS would lose its basis.
            status, basic = basis.row_status, highspy.HighsBasisStatus.kBasic
            idle = [number for number in idle if status[self._first_cut + number] == basic]
        self.highs.deleteRows(len(idle), self._first_cut + np.array(idle, dtype=np.int32))
        dropped = [self.rows[number] for number in idle]
        gone = set(dropped)
        self.rows = [row for row in self.rows if row not in gone]
        return dropped

    def reduced_costs(self) -> Floats:
        """The last solve's reduced cost of the arc from each stop to each other, present or not."""
        duals, layout, stops = self.duals, self.layout, np.arange(self.problem.n_stops)
        priced: Floats = np.add.outer(duals[layout.leave], duals[layout.enter])
        priced += duals[layout.truck_time] * self.problem.drive_s
        tails, heads = [], []  # of the cuts on sets, which one product prices together
        for row in self.rows:
            if row.dual and isinstance(row.on_arcs, Between):
                tails.append(row.on_arcs.tails * (row.dual * row.on_arcs.coefficient))
                heads.append(row.on_arcs.heads)
            elif row.dual and row.on_arcs:
                priced += row.dual * row.on_arcs(stops[:, None], stops)
        if tails:
            priced += np.array(tails).T @ np.array(heads)
        return -priced

    def add_arcs(self, arcs: Bools) -> None:
        """An arc appears in the constraints leave, enter and truck_time, and in the cuts."""
        tails, heads = np.nonzero(arcs)
        layout, each = self.layout, np.arange(len(tails))
        none, one = np.zeros(len(each)), np.ones(len(each))
        rows = [layout.leave[tails], layout.enter[heads], np.full(len(each), layout.truck_time)]
        columns, values = [each] * 3, [one, one, self.problem.drive_s[tails, heads]]
        for number, row in enumerate(self.rows, start=self._first_cut):
            if row.on_arcs:
                on_arcs = row.on_arcs(tails, heads)
                columns.append(np.flatnonzero(on_arcs))
                values.append(on_arcs[columns[-1]])
                rows.append(np.full(len(columns[-1]), number))
        places = (np.concatenate(rows), np.concatenate(columns))
        new = csc_array((np.concatenate(values), places), (self.highs.getNumRow(), len(each)))
        self.highs.addCols(len(each), none, none, one, new.nnz, new.indptr, new.indices, new.data)
        self.tails, self.heads = np.append(self.tails, tails), np.append(self.heads, heads)
        self.lower, self.upper = np.append(self.lower, none), np.append(self.upper, one)

    def keep_arcs(self, arcs: Bools) -> None:
        """Delete the arcs that are not among `arcs`."""
        kept = arcs[self.tails, self.heads]
        columns = np.append(np.ones(self.layout.first_arc, dtype=np.bool_), kept)
        self.highs.deleteCols((~columns).sum(), np.flatnonzero(~columns))
        self.tails, self.heads = self.tails[kept], self.heads[kept]
        self.lower, self.upper = self.lower[columns], self.upper[columns]

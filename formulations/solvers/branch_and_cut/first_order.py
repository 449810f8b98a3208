"""A large LP solved roughly: the primal-dual hybrid gradient method, with Halpern's anchoring.

A step costs two products with the matrix, and any step's duals give a bound. HiGHS's own
first-order solver would start afresh after each round of cuts.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import diags_array

from formulations.solvers.branch_and_cut.lagrangian import lagrangian_bound_s
from formulations.solvers.branch_and_cut.programme import Programme
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import Point
from formulations.solvers.incumbent import keep_time
from instances.common.arrays import Floats
from instances.problem import RETURN

_STEPS = 300
_TIME_UNIT = 0.05
"""Columns that hold times are measured in this share of the ceiling."""
_WEIGHT = 3
"""How far duals move for a unit of the values, as a multiple of the ceiling's share of a stop."""
_NOISE = 2e-3


class Iterate(NamedTuple):
    """Values and duals."""

    x: Any
    y: Any


class FirstOrder:
    """Each solve goes on from the last one's values and duals, with the LP's new rows and arcs."""

    def __init__(self, lp: Relaxation, ceiling_s: float) -> None:
        self._lp, layout, trucks = lp, lp.layout, lp.problem.fleet.trucks
        self._weight = _WEIGHT * ceiling_s / lp.problem.n_stops
        counts = np.sqrt(np.maximum(lp.upper[: layout.first_arc], 1))
        self._units = np.where(layout.longest_s, _TIME_UNIT * layout.longest_s, counts)
        # It begins as if the trucks decided GOT, since these few duals set the scale of all others.
        self._values = np.zeros(layout.first_arc)
        self._values[[layout.got, layout.arrival[RETURN]]] = 0.7 * ceiling_s
        lp.duals[[layout.truck_time, *layout.truck_work]] = -1 / trucks
        lp.duals[layout.last_home] = -1

    def solve(self) -> Point:
        """The point after some more steps. It need not keep any row, nor be optimal."""
        lp, arcs = self._lp, np.ones(len(self._lp.tails))
        keep_time(lp.run)
        self._last = lp.programme()
        by_row, by_column = _scales(self._last.matrix, np.append(self._units, arcs))
        values = np.pad(self._values, (0, len(by_column) - len(self._values)))
        start = Iterate(*_single(values / by_column, lp.all_duals() / by_row))
        end = _halpern(_scaled(self._last, by_row, by_column), start, np.float32(self._weight))
        self._values = values = end.x * by_column
        cleared = np.where(values > _NOISE, values, 0)
        return lp.point_at(values[lp.layout.got], cleared, None, end.y * by_row)

    def bound_s(self, onward_s: Floats) -> float:
        """What the last solve's duals prove; see `lagrangian_bound_s`."""
        return lagrangian_bound_s(self._lp, self._last, onward_s)


def _scales(matrix: Any, units: Floats) -> tuple[Floats, Floats]:
    """Pock and Chambolle's factors for rows and columns, which give a norm of at most 1."""
    sizes = abs(matrix) @ diags_array(units)
    rows = 1 / np.maximum(sizes.max(axis=1).toarray(), 1e-9)
    sizes = diags_array(rows) @ sizes
    across, down = (np.sqrt(np.maximum(sizes.sum(axis=axis), 1e-9)) for axis in (1, 0))
    return rows / across, units / down


def _scaled(lp: Programme, by_row: Floats, by_column: Floats) -> Programme:
    matrix = (diags_array(by_row) @ lp.matrix @ diags_array(by_column)).tocsr()
    columns = (lp.cost * by_column, lp.lower / by_column, lp.upper / by_column)
    return Programme(*_single(*columns, matrix, lp.least * by_row, lp.most * by_row))


def _single(*arrays: Any) -> list[Any]:
    """Single precision is enough for the steps, since the bound is worked out afresh."""
    return [array.astype(np.float32) for array in arrays]


def _halpern(lp: Programme, start: Iterate, weight: np.float32) -> Iterate:
    """Each step is reflected, and then drawn back a little towards the start."""
    (x, y), transposed = start, lp.matrix.T.tocsr()
    for step in range(_STEPS):
        new_x = np.minimum(np.maximum(x - (lp.cost - transposed @ y) / weight, lp.lower), lp.upper)
        beyond = 2 * new_x - x
        rows = lp.matrix @ beyond - y / weight
        new_y = weight * (np.minimum(np.maximum(rows, lp.least), lp.most) - rows)
        back = np.float32(1 / (step + 2))
        x, y = (1 - back) * beyond + back * start.x, (1 - back) * (2 * new_y - y) + back * start.y
    return Iterate(new_x, new_y)

"""Cuts that have left the LP, kept because checking them is cheaper than finding them again."""

import numpy as np
from scipy.sparse import vstack

from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import VIOLATION, Point, Row

_MOST_ENTRIES = 500_000
_MOST_AT_ONCE = 30
_IDLE_SOLVES = 12


class Pool:
    """For an LP whose columns no longer change. The oldest cuts give way when it is full."""

    def __init__(self, lp: Relaxation) -> None:
        self._lp = lp
        self._rows: list[Row] = []
        self._matrix = lp.matrix_of([])
        self._least, self._norm = np.empty(0), np.empty(0)

    def collect(self, but: tuple[Row, ...]) -> None:
        """Take over the LP's idle cuts."""
        dropped, known = self._lp.drop_idle(_IDLE_SOLVES, but), set(self._rows)
        new = [row for row in dropped if row not in known and row.least_when_off is None]
        if new:
            matrix = self._lp.matrix_of(new)
            whole = vstack([self._matrix, matrix], format="csr")
            first = int(np.searchsorted(whole.indptr, whole.nnz - _MOST_ENTRIES))
            self._matrix, self._rows = whole[first:] if first else whole, (self._rows + new)[first:]
            self._least = np.append(self._least, [row.least for row in new])[first:]
            self._norm = np.append(self._norm, abs(matrix).max(axis=1).toarray())[first:]

    def restore(self, point: Point) -> bool:
        """Put back the cuts that a point breaks most, and say whether there were any."""
        violation = (self._least - self._matrix @ point.values) / self._norm
        broken = np.flatnonzero(violation > VIOLATION)
        broken = broken[np.argsort(-violation[broken])[:_MOST_AT_ONCE]]
        if len(broken):
            self._lp.add([self._rows[number] for number in broken], self._matrix[broken])
        return len(broken) > 0

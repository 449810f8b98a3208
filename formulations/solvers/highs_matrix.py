"""A Pyomo model as a matrix inside HiGHS.

Pyomo's own interface hides what is needed here: callbacks, a Ctrl-C that keeps the plan, and
thousands of re-solves a minute.
"""

from collections.abc import Iterable
from typing import Any

import highspy
import numpy as np
from pyomo.core import Var
from pyomo.repn.plugins.standard_form import (
    BoundType,
    LinearStandardFormCompiler,
    StandardFormFormat,
)
from scipy.sparse import csr_array

from formulations.models.common import Model
from instances.common.arrays import Floats, Ints


class Matrix:
    """HiGHS with a model loaded as a linear programme, and the places of its parts."""

    def __init__(self, model: Model) -> None:
        form = _standard_form(model)
        self.variables: list[Any] = form.columns
        self._column = {id(variable): number for number, variable in enumerate(form.columns)}
        self._row = {id(row.constraint): number for number, row in enumerate(form.rows)}
        bounds = np.array([(v.value,) * 2 if v.fixed else v.bounds for v in form.columns], float)
        self.lower = np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0])
        self.upper = np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1])
        self.highs = quiet_highs()
        self.highs.addVars(len(bounds), self.lower, self.upper)
        self.highs.changeColsCost(form.c.nnz, form.c.tocsr().indices, form.c.tocsr().data)
        sense, rhs = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, float)
        least = np.where(sense == BoundType.UPPER, -np.inf, rhs)
        most = np.where(sense == BoundType.LOWER, np.inf, rhs)
        add_rows(self.highs, form.A.tocsr(), least, most)

    def columns(self, variables: Iterable[Any]) -> Ints:
        """Each variable's column, or -1 if no constraint uses it."""
        return np.array([self._column.get(id(v), -1) for v in variables], dtype=np.int64)

    def rows(self, constraints: Iterable[Any]) -> Ints:
        """Each equation's row."""
        return np.array([self._row[id(constraint)] for constraint in constraints], dtype=np.int64)


def _standard_form(model: Model) -> Any:
    """With the arcs last. Fixed variables stay columns, since Pyomo would misplace the others."""
    arcs_last = [group for group in model.component_objects(Var) if group is not model.drive]
    fixed = [variable for variable in model.component_data_objects(Var) if variable.fixed]
    try:
        for variable in fixed:
            variable.unfix()
        return LinearStandardFormCompiler().write(
            model, format=StandardFormFormat.MIXED_STANDARD_FORM, column_order=arcs_last
        )
    finally:
        for variable in fixed:
            variable.fix()


def quiet_highs(**options: object) -> Any:
    """A HiGHS that prints nothing."""
    highs = highspy.Highs()
    set_options(highs, output_flag=False, **options)
    return highs


def set_options(highs: Any, **options: object) -> None:
    """Set options, which HiGHS would ignore silently if they were wrong."""
    for name, value in options.items():
        _require(highs.setOptionValue(name, value), f"the option {name}={value}")


def add_rows(highs: Any, rows: Any, least: Any, most: Any) -> None:
    """Add least ≤ rows · x ≤ most, from a sparse matrix by rows."""
    status = highs.addRows(len(least), least, most, rows.nnz, rows.indptr, rows.indices, rows.data)
    _require(status, "the constraints")


def rows_of(highs: Any) -> tuple[Any, Floats, Floats]:
    """The matrix, and each row's least and most."""
    rows = np.arange(highs.getNumRow(), dtype=np.int32)
    _, _, least, most, count = highs.getRows(len(rows), rows)
    _, starts, columns, values = highs.getRowsEntries(len(rows), rows)
    starts = np.append(starts, count).astype(np.int32)
    return csr_array((values, columns, starts), (len(rows), highs.getNumCol())), least, most


def _require(status: Any, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS refused {what}")

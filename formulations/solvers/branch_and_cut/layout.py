"""Where the core model's variables and constraints are in the LP."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from pyomo.repn import generate_standard_repn
from scipy.sparse import lil_array

from formulations.models.common import Model
from formulations.models.scope import Scope, remote_depots
from formulations.models.strong import trip_levels
from formulations.solvers.highs_matrix import Matrix
from instances.problem import RETURN, START, Problem


class Layout:
    """Arrays of column or row numbers, named and indexed like the model's components."""

    def __init__(self, problem: Problem, scope: Scope, model: Model, matrix: Matrix) -> None:
        self.first_arc = len(matrix.variables) - len(model.arcs)
        self.names = [
            (variable.parent_component().local_name, variable.index())
            for variable in matrix.variables[: self.first_arc]
        ]
        self.assign = matrix.columns(model.assign.values())
        self.visit = matrix.columns(model.visit.values())
        self.launches = matrix.columns(model.launches.values())
        self.arrival = matrix.columns(model.arrival.values())
        self.levels = trip_levels(problem, scope)
        self.reach = {
            stop: matrix.columns(model.reach[stop, step] for step in range(len(site.trip_s)))
            for stop, site in self.levels.items()
        }
        self.leave = np.insert(matrix.rows(model.leave.values()), RETURN, -1)
        self.enter = np.insert(matrix.rows(model.enter.values()), START, -1)
        self.truck_time = int(matrix.rows([model.truck_time])[0])
        self.got = int(matrix.columns([model.got])[0])
        is_time = [variable.is_continuous() for variable in matrix.variables[: self.first_arc]]
        self.longest_s = np.array(is_time) * max(scope.ceiling_s, 1.0)
        """The most that each column which holds a time needs; 0 for the others."""
        self.truck_work = matrix.rows([model.truck_work] if problem.fleet.trucks > 1 else [])
        if problem.fleet.trucks > 1:
            self.longest_s[matrix.columns([model.on_the_road])] *= problem.fleet.trucks
        self.last_home = int(matrix.rows([model.last_home[RETURN]])[0])
        self.count_launches = matrix.rows(model.count_launches.values())
        families = (model.work_needs_stop, model.levels_in_order, model.flight_needs_level)
        self.within_stop = matrix.rows(row for family in families for row in family.values())
        """The rows that tie one stop's options to its levels and to its visit."""
        self.counts = matrix.columns(
            variable
            for name in ("trucks_out", "n_left_out", "left_out")
            if (group := model.component(name)) is not None
            for variable in group.values()
        )
        """The whole numbers that only some problems have."""
        self.waits = self._rows_of(model.wait, range(problem.n_stops), matrix)
        """Each stop's wait as a row of coefficients."""
        self.finishes = self._rows_of(model.finish, remote_depots(problem).tolist(), matrix)
        """The same for the finish, at remote depots only."""

    def _rows_of(self, expressions: Any, stops: Iterable[int], matrix: Matrix) -> Any:
        rows = lil_array((len(expressions), self.first_arc))
        for stop in stops:
            terms = generate_standard_repn(expressions[stop].expr)
            rows[stop, matrix.columns(terms.linear_vars)] = terms.linear_coefs
        return rows.tocsr()

"""Where the core model's variables and constraints are in the LP."""

import numpy as np
from pyomo.repn import generate_standard_repn
from scipy.sparse import lil_array

from formulations.models.common import Model
from formulations.models.scope import Scope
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
        waits = lil_array((problem.n_stops, self.first_arc))
        for stop, wait in model.wait.items():
            terms = generate_standard_repn(wait.expr)
            waits[stop, matrix.columns(terms.linear_vars)] = terms.linear_coefs
        self.waits = waits.tocsr()
        """Each stop's wait as a row of coefficients."""

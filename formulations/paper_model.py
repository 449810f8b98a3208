"""`milp-paper`: sections 2.4.3 and 2.4.4 of the paper, with textbook routing constraints.

| here | in the paper |
|---|---|
| `assign` | the service node l_k of each item k |
| `visit` | the mandatory nodes T_M |
| `drive` | the shell edges on the route, at cost ct^M |
| `launches`, `longest` | the length of the list L_i, and max dth_ij |
| `wait` | wt_i |
| `arrival`, `departure`, `finish` | t^app, t^dep and t^ret |
"""

import numpy as np
import pyomo.environ as pyo

from formulations.models import common, schedule
from formulations.models.common import Check, Model
from formulations.models.scope import full_scope
from instances.problem import Problem


def paper_model(problem: Problem, ceiling_s: float, check: Check) -> Model:
    """The textbook model of the plans with a GOT up to `ceiling_s`."""
    scope = full_scope(problem, ceiling_s)
    model = common.new_model(problem, scope, scope.arcs)
    common.add_assignment(model, problem)
    common.add_stops(model, problem, np.arange(len(scope.options)))
    _add_longest_trips(model, problem)
    common.add_route(model)
    common.add_operations_time(model, problem, lambda stop: model.longest[stop])
    schedule.add_times(model, problem, scope, check)
    schedule.add_positions(model, problem, check)
    return model


def _add_longest_trips(model: Model, problem: Problem) -> None:
    """longest(i) ≥ trip · assign for every flight from i: the paper's max dth_ij."""
    stop, trip = problem.options.stop.tolist(), problem.options.trip_s.tolist()
    model.longest = pyo.Var(model.stops, domain=pyo.NonNegativeReals)
    model.longest_trip = pyo.Constraint(
        np.flatnonzero(problem.options.drone).tolist(),
        rule=lambda m, option: m.longest[stop[option]] >= trip[option] * m.assign[option],
    )

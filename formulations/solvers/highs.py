"""Solving a complete Pyomo model with HiGHS's own branch and bound."""

import math
from collections import deque
from typing import Any

import highspy
import numpy as np
from pyomo.common.errors import InfeasibleConstraintException

from formulations.models.common import Model
from formulations.models.routes import dealt, follow_routes, route_arcs
from formulations.models.turns import chosen, hands_in
from formulations.solvers.background import supervised
from formulations.solvers.highs_matrix import Matrix, set_options
from formulations.solvers.incumbent import SOLVER_GAP, Incumbent, keep_time
from instances.common.arrays import Floats
from instances.problem import Problem, Solution

_Status = highspy.HighsModelStatus
_INFEASIBLE = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)  # GOT is never negative
_WITH_BOUND = (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt)


def solve_with_highs(model: Model, incumbent: Incumbent) -> None:
    """Offer each plan that HiGHS finds, and prove its bound."""
    try:
        run, matrix = incumbent.run, Matrix(model)
    except InfeasibleConstraintException:  # a constraint without any variable
        incumbent.prove_empty()
        return
    keep_time(run)
    highs = matrix.highs
    _make_integral(matrix)
    _set_start(matrix, model, incumbent.solution)
    set_options(
        highs,
        threads=run.workers,
        time_limit=run.remaining(),
        random_seed=run.seed % 2**31,
        mip_rel_gap=SOLVER_GAP,
        mip_abs_gap=SOLVER_GAP,
        mip_feasibility_tolerance=1e-7,  # times a big M, this is slack in the route's clock
    )
    points: deque[Floats] = deque()
    bound, stopping = 0.0, False

    def check_in(event: Any) -> None:
        nonlocal bound
        bound = event.data_out.mip_dual_bound
        event.interrupt(stopping)

    def stop() -> None:
        nonlocal stopping
        stopping = True

    def poll() -> None:
        while points:
            incumbent.offer(_solution(incumbent.problem, matrix, model, points.popleft()))
        if math.isfinite(bound):
            incumbent.prove(bound)

    highs.cbMipInterrupt.subscribe(check_in)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: points.append(np.array(event.data_out.mip_solution))
    )
    supervised(highs.run, stop, poll, run)
    status, info = highs.getModelStatus(), highs.getInfo()
    incumbent.stats |= {"nodes": max(info.mip_node_count, 0), "solver_status": status.name}
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        incumbent.offer(
            _solution(incumbent.problem, matrix, model, np.array(highs.getSolution().col_value))
        )
    if status in _INFEASIBLE:
        incumbent.prove_empty()
    elif status in _WITH_BOUND:
        incumbent.prove(info.mip_dual_bound)


def _make_integral(matrix: Matrix) -> None:
    integral = np.array([variable.is_integer() for variable in matrix.variables], dtype=np.uint8)
    matrix.highs.changeColsIntegrality(len(integral), np.arange(len(integral)), integral)


def _set_start(matrix: Matrix, model: Model, start: Solution | None) -> None:
    """Give HiGHS a plan's arcs and options; it works out the other variables."""
    if start is not None:
        route, choice = route_arcs(start), set(start.choice)
        columns = matrix.columns([*model.drive.values(), *model.assign.values()])
        values = [arc in route for arc in model.arcs] + [o in choice for o in model.options]
        matrix.highs.setSolution(len(columns), columns, np.array(values, dtype=np.float64))


def _solution(problem: Problem, matrix: Matrix, model: Model, values: Floats) -> Solution | None:
    for variable, value in zip(matrix.variables, values.tolist(), strict=True):
        if not variable.fixed:
            variable.set_value(value, skip_validation=True)
    return loaded_solution(problem, model)


def loaded_solution(problem: Problem, model: Model) -> Solution | None:
    """The plan in the current values of a model's variables."""
    found = follow_routes(problem, chosen(model.drive), np.array(chosen(model.assign), np.int64))
    return None if found is None else dealt(problem, found, hands_in(model, problem))

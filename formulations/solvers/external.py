"""Solving a complete model with any solver that Pyomo knows."""

import logging
import math
from typing import Any

import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept

from formulations.models.common import Model
from formulations.solvers.highs import loaded_solution, solve_with_highs
from formulations.solvers.incumbent import SOLVER_GAP, Incumbent, keep_time
from instances.common.errors import InputError, suggestion

_End = pyo.TerminationCondition
_GAP_OPTIONS = {
    "cbc": "ratioGap",
    "cplex": "mip_tolerances_mipgap",
    "glpk": "mipgap",
    "gurobi": "MIPGap",
    "highs": "mip_rel_gap",
    "scip": "limits/gap",
    "xpress": "miprelstop",
}
"""Default gaps are too wide for a proof, and Pyomo has no one name for the option."""
_LIMITS = (_End.maxTimeLimit, _End.maxIterations, _End.feasible, _End.userInterrupt)


def require_solver(name: str) -> None:
    """Refuse a solver that Pyomo does not know, or that is not installed."""
    if name not in pyo.SolverFactory:
        raise InputError(f'unknown solver "{name}"{suggestion(name, pyo.SolverFactory)}')
    with LoggingIntercept(module="pyomo", level=logging.WARNING):
        installed = pyo.SolverFactory(name).available(exception_flag=False)
    if not installed:
        raise InputError(f'the solver "{name}" is not installed, or Pyomo cannot find it')


def solve_with(name: str, model: Model, incumbent: Incumbent) -> None:
    """Offer the solver's plan and prove its bound."""
    keep_time(incumbent.run)
    incumbent.stats["solver"] = name
    if name == "highs":
        solve_with_highs(model, incumbent)
        return
    with LoggingIntercept(module="pyomo", level=logging.WARNING):
        results = _results(name, model, incumbent)
        end = results.solver.termination_condition
        incumbent.stats["solver_status"] = str(end)
        if end in (_End.infeasible, _End.infeasibleOrUnbounded):
            incumbent.prove_empty()
        elif end == _End.optimal or end in _LIMITS:
            if len(results.solution):
                model.solutions.load_from(results)
                incumbent.offer(loaded_solution(incumbent.problem, model))
            bound = results.problem.lower_bound
            # At a limit, some of Pyomo's interfaces give the plan's own value as the bound.
            most = math.inf if end == _End.optimal else incumbent.cutoff_s
            if bound is not None and bound < most:
                incumbent.prove(bound)


def _results(name: str, model: Model, incumbent: Incumbent) -> Any:
    solver, remaining = pyo.SolverFactory(name), incumbent.run.remaining()
    solver.options.update(
        {key: SOLVER_GAP for family, key in _GAP_OPTIONS.items() if family in name}
    )
    limit = {"timelimit": math.ceil(remaining)} if math.isfinite(remaining) else {}
    try:
        return solver.solve(model, load_solutions=False, **limit)
    except (ApplicationError, ValueError, RuntimeError) as error:
        keep_time(incumbent.run)  # Ctrl-C and the time limit end a solver's own process too
        raise InputError(f'the solver "{name}" failed: {error}') from error

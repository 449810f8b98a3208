"""Solving a complete model with any solver that Pyomo knows."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from subprocess import TimeoutExpired
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.common.tee import capture_output
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from formulations.models.common import Model
from formulations.solvers.highs import loaded_solution, solve_with_highs
from formulations.solvers.incumbent import SOLVER_GAP, Incumbent, SolverFailed, keep_time
from instances.common.errors import InputError, suggestion


class _Options(NamedTuple):
    """A solver's own names for its options."""

    gap: str | None
    """Most default gaps are too wide for a proof. None where the default is 0."""
    seconds: str | None = None
    """Needed where some of Pyomo's interfaces ignore its `timelimit`."""


_OPTIONS = {
    "cbc": _Options("ratioGap"),
    "cplex": _Options("mip_tolerances_mipgap", "timelimit"),
    "glpk": _Options(None),
    "gurobi": _Options("MIPGap", "TimeLimit"),
    "highs": _Options("mip_rel_gap"),
    "scip": _Options(None, "limits/time"),
    "xpress": _Options("miprelstop", "timelimit"),
}
_End = pyo.TerminationCondition
_EMPTY = (_End.infeasible, _End.infeasibleOrUnbounded)
_LIMITS = (
    *(_End.maxTimeLimit, _End.maxIterations, _End.maxEvaluations, _End.feasible),
    *(_End.userInterrupt, _End.resourceInterrupt, _End.intermediateNonInteger),
)
_PRINTED = 1e-5
"""Pyomo reads some bounds from a log, where they may be rounded up by this share."""


def installed_solver(name: str) -> str:
    """Pyomo's name for the solver: the one given, or its Python interface if only that is there."""
    if name not in pyo.SolverFactory:
        raise InputError(f'unknown solver "{name}"{suggestion(name, pyo.SolverFactory)}')
    for interface in (name, f"{name}_direct"):
        if interface in pyo.SolverFactory and _is_available(interface):
            return interface
    raise InputError(f'the solver "{name}" is not installed, or Pyomo cannot find it')


def solve_with(name: str, model: Model, incumbent: Incumbent) -> None:
    """Offer the solver's plan and prove its bound, or raise `SolverFailed`."""
    keep_time(incumbent.run)
    incumbent.stats["solver"] = name
    if name == "highs":
        solve_with_highs(model, incumbent)
        return
    options = next((own for family, own in _OPTIONS.items() if family in name), None)
    # CBC says "infeasible" when its time ends in preprocessing, and its clock can run fast.
    trusted = incumbent.run.stage(incumbent.run.remaining() / (2 if "cbc" in name else 1))
    try:
        with _silence():
            results = _results(name, options, model, incumbent.run.remaining())
            end = results.solver.termination_condition
            if has_values := len(results.solution) > 0 and end not in _EMPTY:
                results.solver.status = pyo.SolverStatus.ok  # else Pyomo refuses to load them
                model.solutions.load_from(results)
    except Exception as error:  # each solver's library has errors of its own
        if isinstance(error, TimeoutExpired):
            incumbent.stats["solver_status"] = str(_End.maxTimeLimit)
        keep_time(incumbent.run)  # Ctrl-C and the time limit end a solver's own process too
        cause = " ".join(str(error).split()) or type(error).__name__
        raise SolverFailed(f'the solver "{name}" failed: {cause}') from error
    incumbent.stats["solver_status"] = str(end)
    if end in _EMPTY:
        if not trusted.is_over():
            incumbent.prove_empty()
        return
    if has_values:
        incumbent.offer(loaded_solution(incumbent.problem, model))
    _take_bound(name, results, incumbent, has_our_gap=options is not None)


def _take_bound(name: str, results: Any, incumbent: Incumbent, has_our_gap: bool) -> None:
    """The word "optimal" is a proof only if it came in time, and at the gap that we set."""
    end, in_time = results.solver.termination_condition, not incumbent.run.is_over()
    bound, value = _finite(results.problem.lower_bound), _finite(results.problem.upper_bound)
    if end == _End.optimal and in_time and has_our_gap and value is not None:
        incumbent.prove(max(bound or 0, value * (1 - SOLVER_GAP)))
    elif end == _End.optimal or end in _LIMITS:
        # Some of Pyomo's interfaces give the plan's own value as the bound.
        if bound is not None and bound < min(incumbent.cutoff_s, value or math.inf):
            incumbent.prove(bound * (1 - _PRINTED))
    elif in_time:
        raise SolverFailed(f'the solver "{name}" failed: it ended with the status "{end}"')


def _results(name: str, options: _Options | None, model: Model, remaining_s: float) -> Any:
    solver, limit = pyo.SolverFactory(name), {}
    if options and options.gap:
        solver.options[options.gap] = SOLVER_GAP
    if math.isfinite(remaining_s):
        limit["timelimit"] = max(math.ceil(remaining_s), 1)
        if options and options.seconds:
            solver.options[options.seconds] = limit["timelimit"]
    if isinstance(solver, PersistentSolver):
        solver.set_instance(model)
    return solver.solve(model, load_solutions=False, **limit)


def _is_available(name: str) -> bool:
    try:
        with _silence():
            return bool(pyo.SolverFactory(name).available(exception_flag=False))
    except Exception:  # a broken library or licence
        return False


@contextmanager
def _silence() -> Iterator[None]:
    """Pyomo's log and the solvers' banners go to standard output, where the result belongs."""
    with LoggingIntercept(module="pyomo", level=logging.WARNING), capture_output(capture_fd=True):
        yield


def _finite(value: object) -> float | None:
    return float(value) if isinstance(value, int | float) and math.isfinite(value) else None

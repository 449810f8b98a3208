"""Other solvers through Pyomo: their proofs, their time limit, and their failures."""

import subprocess
import time

import pyomo.environ as pyo
import pytest
from pyomo.opt import SolverResults

import gotplan
from formulations.solvers import external
from gotplan import InputError
from tests.formulations.samples import matrix_problem, solve_cold
from tests.support import case, plan_path, reference_got

INTERFACES = [
    *("highs", "appsi_highs", "glpk", "cbc", "appsi_cbc", "scip", "scip_persistent"),
    *("gurobi", "gurobi_direct", "gurobi_persistent", "appsi_gurobi"),
    *("cplex", "cplex_persistent", "appsi_cplex"),
]
End = pyo.TerminationCondition
NAME = "rules-6-1"


def using(solver):
    try:
        external.installed_solver(solver)
    except InputError:
        pytest.skip(f"{solver} is not installed")
    return {"options": {"solver": solver}}


@pytest.fixture
def answering(monkeypatch):
    """Put a function in the place of a solver."""
    monkeypatch.setattr(external, "_is_available", lambda name: True)
    return lambda answer: monkeypatch.setattr(external, "_results", lambda *given: answer(*given))


def results(end, bound=None, value=None):
    made = SolverResults()
    made.solver.termination_condition = end
    made.problem.lower_bound, made.problem.upper_bound = bound, value
    return made


@pytest.mark.parametrize("solver", INTERFACES)
def test_a_solver_gives_its_proof(solver, capfd):
    result = solve_cold(case(NAME), "milp", time_limit=30, **using(solver))
    assert result.status == "optimal"
    assert result.got_s == pytest.approx(reference_got(NAME), abs=0.01)
    cyclic = matrix_problem([[5] * 3] * 3, visit_order=[["n1", "n2"], ["n2", "n1"]])
    assert solve_cold(cyclic, "milp-paper", time_limit=30, **using(solver)).status == "infeasible"
    assert not capfd.readouterr().out


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["gurobi", "scip", "cbc", "glpk"])
def test_a_solver_stops_at_the_time_limit_with_a_valid_bound(solver):
    result = solve_cold(case("town-20-0"), "milp-paper", time_limit=1, **using(solver))
    assert result.status in ("feasible", "unknown")
    assert 0 < result.bound_s < reference_got("town-20-0")


@pytest.mark.parametrize("error", [subprocess.TimeoutExpired("cbc", 1), KeyError("licence")])
def test_a_failure_keeps_the_plan_or_is_a_clear_error(answering, caplog, error):
    def fail(*_):
        raise error

    answering(fail)
    settings = {"options": {"solver": "cbc"}}
    result = solve_cold(case(NAME), "milp-paper", start=plan_path(NAME), **settings)
    assert (result.status, round(result.got_s, 2)) == ("feasible", reference_got(NAME))
    assert 'the solver "cbc" failed' in result.stats["solver_error"] in caplog.text
    with pytest.raises(InputError, match='the solver "cbc" failed'):
        solve_cold(case(NAME), "milp-paper", **settings)


def test_an_end_in_error_is_a_failure(answering):
    answering(lambda *_: results(End.licensingProblems))
    with pytest.raises(InputError, match="licensingProblems"):
        gotplan.build_model(case(NAME)).solve(solver="gurobi")


def test_infeasible_at_the_time_limit_is_no_proof(answering):
    answering(lambda *given: time.sleep(given[-1]) or results(End.infeasible))
    result = solve_cold(case(NAME), "milp-paper", options={"solver": "cbc"}, time_limit=0.5)
    assert result.status == "unknown"
    assert result.bound_s < reference_got(NAME)


@pytest.mark.parametrize(("solver", "end"), [("mosek", End.optimal), ("cbc", End.maxTimeLimit)])
def test_a_plans_own_value_is_no_bound(answering, solver, end):
    answering(lambda *_: results(end, bound=30_000.0, value=30_000.0))
    result = solve_cold(case(NAME), "milp-paper", options={"solver": solver})
    assert result.bound_s < reference_got(NAME)

"""The exact methods and `--bound` as users meet them: starts, limits, Ctrl-C and refusals."""

import runpy
import signal
import subprocess
import sys
from threading import get_ident

import pytest

import gotplan
from formulations.solvers import sizes
from formulations.solvers.partial import empty_plan
from gotplan import InputError
from gotplan.solving.bound import with_bound
from instances.run import Outcome, Run
from tests.formulations.samples import EXACT, matrix_problem, solve_cold
from tests.support import FLEET_VALUES, ROOT, case, fleet_case, plan_path, reference_got


@pytest.mark.parametrize("name", ["paper", "town-20-0", "region-30-1"])
def test_milp_proves_from_the_gas_plan(name):
    result = gotplan.solve(case(name), "milp", workers=1)
    assert result.status == "optimal"
    assert result.got_s == pytest.approx(reference_got(name), abs=0.01)


@pytest.mark.parametrize("method", ["milp", "cpsat"])
def test_the_published_plan_is_improved(method):
    result = solve_cold(case("paper"), method, start=plan_path("paper-published"))
    assert result.convergence[0].got_s == pytest.approx(16340.6, abs=0.1)
    assert (result.status, round(result.got_s, 2)) == ("optimal", 15589.74)


@pytest.mark.parametrize("method", EXACT)
def test_caps_that_leave_no_plan(method):
    instance = gotplan.Instance(
        nodes=[
            {"id": "D", "kind": "depot", "x": 0, "y": 0, "max_launches": 1},
            {"id": "A", "x": 900, "y": 0},
        ],
        parcels=[{"id": f"p{number}", "node": "A"} for number in range(3)],
    )
    assert gotplan.solve(instance, method).status == "infeasible"


@pytest.mark.parametrize("method", EXACT)
def test_at_the_time_limit_the_start_and_a_valid_bound_are_kept(method, caplog):
    name = "region-100-0"
    result = solve_cold(case(name), method, start=plan_path(name), time_limit=0.1)
    assert (result.status, round(result.got_s, 2)) == ("feasible", reference_got(name))
    assert 0 < result.bound_s < result.got_s
    assert not caplog.records  # Pyomo logs to standard output


@pytest.mark.slow
@pytest.mark.parametrize("method", EXACT)
def test_ctrl_c_keeps_the_plan_and_the_bound(method):
    name, bounds = "town-50-0", set()

    def interrupt_once_the_solver_reports(progress):
        bounds.add(progress.bound_s)
        if len(bounds - {None}) == 2:
            bounds.add(-1)
            signal.raise_signal(signal.SIGINT)

    result = solve_cold(
        case(name), method, start=plan_path(name), progress=interrupt_once_the_solver_reports
    )
    assert (result.status, result.stats["interrupted"]) == ("feasible", True)
    assert 0 < result.bound_s < result.got_s <= reference_got(name) + 0.01


def test_the_number_of_workers_may_change_within_a_process():
    for workers in (1, 2, 3, 1):
        assert solve_cold(case("rules-6-1"), "milp-paper", workers=workers).status == "optimal"
        assert solve_cold(case("rules-6-1"), "milp", workers=workers).status == "optimal"


@pytest.mark.slow
@pytest.mark.parametrize("methods", [("milp", "cpsat"), ("cpsat", "milp")])
def test_highs_and_ortools_share_a_process_in_either_order(methods):
    first = "highspy" if methods[0] == "milp" else "ortools.sat.python.cp_model"
    code = f"""import {first}, gotplan
for method in {methods}:
    print(gotplan.solve("paper", method, options={{"warm_start": False}}).status)"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["optimal", "optimal"]


@pytest.mark.parametrize("method", EXACT)
def test_too_large_a_model_is_refused_and_points_to_ga(method):
    with pytest.raises(InputError, match=rf"too large for {method}.*use the method ga"):
        gotplan.solve(case("region-500-0"), method)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("milp", {"solver": "hihgs"}, 'did you mean "highs"'),
        ("milp", {"warm_strat": False}, 'did you mean "warm_start"'),
        ("cpsat", {"solver": "highs"}, "solver"),
        ("milp-paper", {"warm_start": True}, "warm_start"),
    ],
)
def test_bad_options(method, options, message):
    with pytest.raises(InputError, match=message):
        gotplan.solve("paper", method, options=options)


def test_a_bound_proves_the_gas_plan_optimal():
    result = gotplan.solve("paper", bound=True, iterations=5, workers=1)
    assert (result.method, result.status) == ("ga", "optimal")


@pytest.mark.parametrize("method", ["ga", "ga-paper"])
def test_a_proof_beside_the_ga_ends_it_and_reports_in_the_callers_thread(method):
    threads, limits = set(), {"time_limit": 900, "workers": 2}
    result = gotplan.solve(
        "paper", method, bound=True, progress=lambda _: threads.add(get_ident()), **limits
    )
    assert (result.status, threads) == ("optimal", {get_ident()})
    assert result.seconds < limits["time_limit"]
    assert result.convergence[-1].bound_s == pytest.approx(15589.74, abs=0.02)


def test_a_failing_router_also_ends_the_proof_beside_it():
    with pytest.raises(InputError, match="division by zero"):
        gotplan.solve(
            case("town-50-0"), router=lambda task: 1 / 0, bound=True, time_limit=900, workers=2
        )


def test_a_proof_beside_the_ga_finds_that_there_is_no_plan():
    problem = matrix_problem([[5] * 3] * 3, visit_order=[["n1", "n2"], ["n2", "n1"]])
    assert gotplan.solve(problem, bound=True, time_limit=1, workers=2).status == "infeasible"


@pytest.mark.parametrize("settings", [{"method": "milp"}, {"bound": True, "iterations": 5}])
@pytest.mark.parametrize("name", ["drones-6-1", "windows-6-1", "trucks-6-3", "mixed-6-0"])
def test_the_gas_plan_for_a_fleet_is_proven(name, settings):
    known = FLEET_VALUES[name]
    result = gotplan.solve(fleet_case(name), partial=True, workers=1, **settings)
    assert (result.status, len(result.left_out)) == ("optimal", int(known["left_out"]))
    assert result.got_s == pytest.approx(float(known["got_s"]), abs=0.01)


def test_no_bound_beside_a_plan_that_leaves_out_too_many():
    problem = fleet_case("drones-6-1")
    search = with_bound(lambda problem, run: Outcome(empty_plan(problem)))
    assert search(problem, Run(partial=True)).bound_s is None


def test_a_bound_leaves_a_poor_plan_as_the_heuristic_found_it():
    settings = {"method": "ga-paper", "iterations": 0, "workers": 1}
    alone = gotplan.solve(case("region-15-0"), **settings)
    result = gotplan.solve(case("region-15-0"), bound=True, **settings)
    assert (result.status, result.got_s) == ("feasible", alone.got_s)
    assert result.convergence[-1].got_s == pytest.approx(alone.got_s)
    assert result.bound_s == pytest.approx(reference_got("region-15-0"), abs=0.02)


@pytest.mark.parametrize("limit", ["ROOT", "TREE"])
def test_past_a_size_limit_there_is_still_a_bound(monkeypatch, limit):
    monkeypatch.setattr(sizes, limit, sizes.Size(stops=5, options=5))
    result = gotplan.solve(case("town-20-0"), bound=True, iterations=2, workers=1)
    assert result.status == "feasible"
    assert 0 < result.bound_s < reference_got("town-20-0")


def test_a_bound_shows_that_visit_orders_leave_no_plan():
    problem = matrix_problem([[5] * 3] * 3, visit_order=[["n1", "n2"], ["n2", "n1"]])
    assert gotplan.solve(problem, bound=True, iterations=1, workers=1).status == "infeasible"


@pytest.mark.slow
def test_the_example_of_own_constraints(capsys):
    runpy.run_path(str(ROOT / "examples/own_constraint.py"))
    before, after = capsys.readouterr().out.splitlines()
    assert "15,589.74 s, optimal" in before
    assert "16,356.63 s, optimal, route 0 7 " in after

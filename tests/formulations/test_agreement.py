"""The exact methods, with no plan to start from, against brute force and against each other."""

import pytest
from hypothesis import given, settings, strategies as st

import gotplan
from formulations.solvers.quick_bound import quick_bound_s
from tests.brute_force import brute_force
from tests.formulations.samples import EXACT, crowded_problem, matrix_problem, solve_cold
from tests.strategies import tiny_instances
from tests.support import VALUES, case, reference_got


def assert_proves(result, optimum):
    if optimum is None:
        assert (result.status, result.bound_s) == ("infeasible", None)
        return
    assert result.status == "optimal"
    assert result.got_s == pytest.approx(optimum, rel=1e-6, abs=1e-6)
    assert all((step.bound_s or 0) <= optimum * (1 + 1e-7) + 1e-7 for step in result.convergence)


@pytest.mark.parametrize("method", EXACT)
@settings(max_examples=40)
@given(tiny_instances)
def test_equals_brute_force(method, instance):
    problem = gotplan.prepare(instance)
    assert_proves(solve_cold(problem, method), brute_force(problem))


@settings(max_examples=15)
@given(tiny_instances)
def test_the_complete_model_equals_brute_force(instance):
    problem = gotplan.prepare(instance)
    assert_proves(gotplan.build_model(problem).solve(workers=1), brute_force(problem))


@settings(max_examples=100)
@given(tiny_instances)
def test_the_quick_bound_never_exceeds_the_optimum(instance):
    problem = gotplan.prepare(instance)
    optimum = brute_force(problem)
    assert optimum is None or quick_bound_s(problem) <= optimum + 1e-6


@pytest.mark.slow
@settings(max_examples=6)
@given(st.integers(0, 2**32))
def test_milp_equals_cpsat_where_depots_compete_with_the_truck(seed):
    problem = crowded_problem(seed)
    assert_proves(solve_cold(problem, "milp"), solve_cold(problem, "cpsat").got_s)


@pytest.mark.parametrize("method", EXACT)
class TestHardCorners:
    def test_no_parcels(self, method):
        assert_proves(solve_cold(matrix_problem([[0]]), method), 0)

    def test_nothing_servable(self, method):
        assert_proves(solve_cold(case("air-out-of-hole"), method), 0)

    def test_stops_that_take_no_time_form_no_cycle_of_their_own(self, method):
        times = [[0, 70, 70, 70], [30, 0, 0, 0], [30, 0, 0, 0], [30, 0, 0, 0]]
        assert_proves(solve_cold(matrix_problem(times), method), 100)

    def test_stops_that_take_no_time_keep_their_order(self, method):
        times = [[0, 1, 50], [50, 0, 0], [1, 0, 0]]
        assert_proves(solve_cold(matrix_problem(times, visit_order=[["n2", "n1"]]), method), 100)

    def test_a_stop_without_work_is_no_short_cut(self, method):
        parcels = [{"id": "p", "node": "n1", "drone": False}]
        problem = matrix_problem([[0, 90, 1], [90, 0, 1], [1, 1, 0]], parcels=parcels)
        assert_proves(solve_cold(problem, method), 180)

    def test_cyclic_visit_orders_leave_no_plan(self, method):
        orders = [["n1", "n2"], ["n2", "n3"], ["n3", "n1"]]
        assert_proves(solve_cold(matrix_problem([[5] * 4] * 4, visit_order=orders), method), None)

    @pytest.mark.parametrize("barred", [1e9, 1e12])
    def test_arcs_barred_by_a_huge_time(self, method, barred):
        times = [[0, 7, barred, 9], [barred, 0, 3, 1], [2, barred, 0, 5], [4, 6, barred, 0]]
        assert_proves(solve_cold(matrix_problem(times), method), 19)

    @pytest.mark.parametrize("unit", [1e-4, 1e9])
    def test_very_small_and_very_large_times(self, method, unit):
        times = [[0, 700, 800, 900], [950, 0, 300, 100], [200, 850, 0, 500], [400, 600, 990, 0]]
        problem = matrix_problem([[time * unit for time in row] for row in times])
        assert_proves(solve_cold(problem, method), 1900 * unit)


def named(*parts):
    return [name for name in VALUES if any(part in name for part in parts)]


def assert_proves_reference(result, name):
    assert result.status == "optimal"
    assert result.got_s == pytest.approx(reference_got(name), abs=0.01)


@pytest.mark.parametrize("name", ["paper", *named("air-", "rules-6-")])
def test_milp_proves_the_smallest_cases_unaided(name):
    assert_proves_reference(solve_cold(case(name), "milp"), name)


@pytest.mark.slow
@pytest.mark.parametrize("name", named("rules-overrides-", "-10-", "rules-15-", "town-15-"))
def test_milp_proves_the_small_cases_unaided(name):
    assert_proves_reference(solve_cold(case(name), "milp"), name)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["paper", *named("air-", "rules-6-", "rules-overrides-", "-10-")])
def test_the_paper_model_proves_the_small_cases(name):
    assert_proves_reference(solve_cold(case(name), "milp-paper"), name)

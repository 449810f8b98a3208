"""The exact methods under the fleet's rules, windows and partial plans, with no plan to start."""

import pytest
from hypothesis import given, settings, strategies as st

import gotplan
from formulations.solvers.branch_and_cut import search, separation
from formulations.solvers.quick_bound import quick_bound_s
from tests.brute_force import brute_force_partial
from tests.formulations.samples import busy_problem, flights_problem, matrix_problem, solve_cold
from tests.formulations.test_agreement import assert_proves
from tests.strategies import tiny_fleet_instances
from tests.support import FLEET_VALUES, fleet_case, fleet_plan

METHODS = ("cpsat", "milp", "complete")
problems = tiny_fleet_instances.map(gotplan.prepare) | st.integers(0, 2**32).map(busy_problem)


def solved(problem, method, partial=False):
    if method == "complete":
        return gotplan.build_model(problem, partial=partial).solve(workers=1)
    return solve_cold(problem, method, partial=partial)


def by_truck(node, **fields):
    return {"id": f"p{node}", "node": node, "drone": False} | fields


@settings(max_examples=25)
@given(problems)
def test_all_equal_brute_force_under_every_rule(problem):
    left_out, optimum = brute_force_partial(problem)
    assert quick_bound_s(problem, left_out) <= optimum + 1e-6
    for method in METHODS:
        result = solved(problem, method, partial=left_out > 0)
        assert_proves(result, optimum)
        assert len(result.left_out) == left_out
        if left_out:
            assert_proves(solved(problem, method), None)


@settings(max_examples=20)
@given(st.integers(0, 2**32).map(busy_problem))
def test_milp_equals_brute_force_without_the_table_of_passages(problem):
    """As on larger problems, where the cuts from flows do that work."""
    with pytest.MonkeyPatch.context() as patch:
        for module in (search, separation):
            patch.setattr(module, "MOST_STOPS", 0)
        assert_proves(solved(problem, "milp", partial=True), brute_force_partial(problem)[1])


def test_lower_ceilings_end_where_the_optimum_is_zero(monkeypatch):
    monkeypatch.setattr(search, "MOST_STOPS", 0)
    problem = matrix_problem([[0, 0, 2], [2, 0, 0], [0, 2, 0]], truck={"count": 2})
    assignment = {f"p{node}": {"mode": "truck", "stop": node} for node in ("n1", "n2")}
    start = {"routes": [["n0", "n2", "n1", "n0"]], "assignment": assignment}
    assert_proves(solve_cold(problem, "milp", start=start, time_limit=20), 0)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["drones-15-1", "trucks-10-2", "windows-10-2", "windows-15-2"])
def test_milp_proves_larger_reference_plans(name):
    partial = FLEET_VALUES[name]["left_out"] != "0"
    result = solve_cold(fleet_case(name), "milp", partial=partial, start=fleet_plan(name))
    assert result.status == "optimal"
    assert result.got_s == pytest.approx(float(FLEET_VALUES[name]["got_s"]), abs=0.01)


@pytest.mark.parametrize("method", METHODS[:2])
def test_no_bound_until_the_fewest_left_out_are_proven(method):
    result = solve_cold(fleet_case("mixed-10-1"), method, partial=True, time_limit=1e-6)
    assert (result.status, result.bound_s, result.stats["least_left_out"]) == ("feasible", None, 0)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize("name", [name for name in FLEET_VALUES if "-6-" in name])
def test_the_small_reference_cases(name, method):
    left_out = int(FLEET_VALUES[name]["left_out"])
    result = solved(fleet_case(name), method, partial=left_out > 0)
    assert (result.status, len(result.left_out)) == ("optimal", left_out)
    assert result.got_s == pytest.approx(float(FLEET_VALUES[name]["got_s"]), abs=0.01)


@pytest.mark.parametrize("method", METHODS)
class TestHardCorners:
    TIMES = ((0, 1000.1, 2000), (5000, 0, 1000.2), (1000, 1000, 0))
    """3,000.3 s one way round, with n2 reached at 2,000.3 s; 8,000 s the other."""

    @pytest.mark.parametrize("late_s", [0, 0.9e-6])
    def test_a_window_that_is_just_kept(self, method, late_s):
        parcels = [by_truck("n1"), by_truck("n2", latest_s=2000.3 - late_s)]
        assert_proves(solved(matrix_problem(self.TIMES, parcels=parcels), method), 3000.3)

    def test_a_window_that_is_just_missed(self, method):
        parcels = [by_truck("n1"), by_truck("n2", latest_s=2000.3 - 2e-6)]
        result = solved(matrix_problem(self.TIMES, parcels=parcels), method)
        if method == "complete":  # its solver cannot tell, so there need be no proof
            assert result.got_s in (None, 8000)
            assert result.bound_s <= 8000
        else:
            assert_proves(result, 8000)

    def test_a_truck_that_is_exactly_full(self, method):
        parcels = [by_truck(f"n{n}", weight_kg=kg) for n, kg in ((1, 0.1), (2, 0.2), (3, 0.3))]
        times = [[0, 9, 9, 9], [9, 0, 5, 1], [9, 5, 0, 1], [9, 1, 1, 0]]
        problem = matrix_problem(times, parcels=parcels, truck={"count": 2, "capacity_kg": 0.3})
        assert_proves(solved(problem, method), 23)

    def test_a_window_that_opens_long_after_all_driving(self, method):
        opens = 1e6 if method == "complete" else 1e9
        parcels = [by_truck("n1"), by_truck("n2", earliest_s=opens)]
        assert_proves(solved(matrix_problem(self.TIMES, parcels=parcels), method), opens + 1000)

    def test_the_longest_flights_first_is_not_the_best_deal(self, method):
        problem = flights_problem([30, 30, 20, 20, 20, 41, 43, 36])
        assert_proves(solved(problem, method), 240)

    def test_a_flight_of_no_time_still_needs_a_free_drone(self, method):
        problem = flights_problem([100, 0, 0], {0: (0, 100), 1: (50, 60), 2: (50, 60)}, drones=1)
        assert_proves(solved(problem, method), None)

    def test_a_visit_order_keeps_its_stops_on_one_truck(self, method):
        times = [[0, 10, 10], [10, 0, 50], [10, 50, 0]]
        assert_proves(solved(matrix_problem(times, truck={"count": 2}), method), 20)
        problem = matrix_problem(times, truck={"count": 2}, visit_order=[["n2", "n1"]])
        assert_proves(solved(problem, method), 70)

    def test_fewer_left_out_beats_a_lower_got(self, method):
        parcels = [by_truck(f"n{n}", weight_kg=kg) for n, kg in ((1, 2), (2, 1), (3, 1))]
        times = [[0, 1, 50, 50], [1, 0, 50, 50], [50, 50, 0, 5], [50, 50, 5, 0]]
        problem = matrix_problem(times, parcels=parcels, truck={"capacity_kg": 2})
        result = solved(problem, method, partial=True)
        assert_proves(result, 105)
        assert list(result.left_out) == ["pn1"]

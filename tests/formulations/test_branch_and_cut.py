"""The reductions and cuts that rest on a ceiling, where a mistake would cut off the optimum."""

import numpy as np
import pytest

from formulations.solvers.branch_and_cut.capacity import launches_that_fit
from formulations.solvers.branch_and_cut.relaxation import Relaxation, Unsolved
from formulations.solvers.branch_and_cut.root import Root
from formulations.solvers.branch_and_cut.search import branch_and_cut
from formulations.solvers.incumbent import Incumbent
from formulations.solvers.quick_bound import quick_bound_s
from instances.problem import RETURN, START
from instances.run import Run
from tests.formulations.samples import crowded_problem, matrix_problem, solve_cold
from tests.support import case, reference_got


def under_ceiling(problem, ceiling_s):
    incumbent = Incumbent(problem, Run())
    incumbent.ceiling_s = ceiling_s
    return incumbent


def assert_survives_the_tightest_ceiling(problem, optimum):
    incumbent = under_ceiling(problem, optimum + 0.02)
    branch_and_cut(incumbent)
    assert incumbent.got_s == pytest.approx(optimum, abs=0.01)


@pytest.mark.parametrize(
    "name", ["town-10-0", "town-15-0", "town-15-1", "town-20-1", "rules-15-0", "region-20-0"]
)
def test_a_reference_optimum_survives_the_tightest_ceiling(name):
    assert_survives_the_tightest_ceiling(case(name), reference_got(name))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5])
def test_cpsats_optimum_survives_the_tightest_ceiling(seed):
    problem = crowded_problem(seed)
    assert_survives_the_tightest_ceiling(problem, solve_cold(problem, "cpsat").got_s)


def test_pricing_finds_arcs_outside_the_first_ones():
    """Two towns of ten stops each: no stop's nearest neighbours lead to the other town."""
    place = np.array([500, *range(10), *range(1000, 1010)])
    times = abs(place - place[:, None]) + 1000 * ((place == 500) ^ (place == 500)[:, None])
    assert solve_cold(matrix_problem(times.tolist()), "milp").got_s == 2 * 1009 + 2000


def test_reduced_costs_of_all_arcs_match_those_of_highs():
    root = Root(under_ceiling(case("town-20-0"), 4000))
    root.solve()
    lp = root.lp
    point = lp.solve()
    assert any(row.on_arcs and not row.idle for row in lp.rows)
    ours = lp.reduced_costs()[lp.tails, lp.heads]
    assert ours == pytest.approx(point.reduced_s[lp.layout.first_arc :], abs=1e-5)


def test_only_whole_launches_fit():
    problem, trips = case("paper"), np.array([100.0, 400.0, 401.0, 990.0])
    assert launches_that_fit(problem, START, trips, 1000).tolist() == [3, 2, 1, 0]  # 300 s each
    assert launches_that_fit(problem, RETURN, trips, 1000).tolist() == [2, 1, 1, 0]  # and 60 s


def test_a_node_that_highs_cannot_solve_is_not_counted_as_searched(monkeypatch):
    solve = Relaxation.solve

    def failing_in_the_tree(lp, *cutoff):
        if cutoff:
            raise Unsolved
        return solve(lp)

    monkeypatch.setattr(Relaxation, "solve", failing_in_the_tree)
    result = solve_cold(case("town-15-0"), "milp")
    assert result.status == "unknown"
    assert 0 < result.bound_s < reference_got("town-15-0")


@pytest.mark.parametrize("name", ["region-50-0", "region-100-0", "rules-15-1", "town-50-1"])
def test_the_quick_bound_is_valid_and_of_some_use(name):
    assert 0.3 < quick_bound_s(case(name)) / reference_got(name) <= 1

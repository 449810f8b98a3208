"""What only large problems reach, forced on small ones: rough solutions, and several threads."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings, strategies as st

from formulations.solvers.branch_and_cut import connectivity, first_order, root, search, tree
from formulations.solvers.branch_and_cut.frontier import Frontier, Open
from formulations.solvers.branch_and_cut.programme import Programme
from tests.brute_force import brute_force_partial
from tests.formulations.samples import busy_problem, solve_cold
from tests.formulations.test_agreement import assert_proves, assert_proves_reference
from tests.formulations.test_branch_and_cut import under_ceiling
from tests.support import FLEET_VALUES, case, fleet_case, reference_got


def root_of(name):
    """With all arcs and the cuts of its exact solve, and that LP's value."""
    in_fleet = name in FLEET_VALUES
    got_s = float(FLEET_VALUES[name]["got_s"]) if in_fleet else reference_got(name)
    solved = root.Root(under_ceiling(fleet_case(name) if in_fleet else case(name), 1.2 * got_s))
    solved.solve()
    solved.hold_all_arcs()
    return solved, solved.lp.solve().got_s


def bound_s(lp, rough):
    onward = np.full(lp.problem.n_stops, np.inf)
    np.minimum.at(onward, lp.tails, lp.reduced_costs()[lp.tails, lp.heads])
    return rough.bound_s(onward)


@pytest.mark.parametrize(
    "name", ["region-20-0", "town-15-1", "rules-15-0", "trucks-6-1", "drones-6-1", "windows-10-1"]
)
def test_rough_bounds_rise_to_the_lps_value_and_never_pass_it(name):
    solved, value_s = root_of(name)
    solved.lp.duals[:] = 0
    for row in solved.lp.rows:
        row.dual = 0
    rough, bounds = first_order.FirstOrder(solved.lp, solved.scope.ceiling_s), []
    for _ in range(25):
        rough.solve()
        bounds.append(bound_s(solved.lp, rough))
    assert 0.97 * value_s < max(bounds) <= value_s * (1 + 1e-9)


@settings(max_examples=8)
@example(busy_problem(17362))  # a full truck makes the dual simplex method call its LP infeasible
@given(st.integers(0, 2**32).map(busy_problem))
def test_milp_equals_brute_force_with_rough_solutions_first(problem):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(root, "_MOST_COLUMNS", 0)
        patch.setattr(first_order, "_STEPS", 40)
        assert_proves(solve_cold(problem, "milp", partial=True), brute_force_partial(problem)[1])


def test_only_a_true_ray_refutes_an_lp():
    """x + y ≥ 3 with both at most 1, or at most 1.5."""
    rows = (np.ones((1, 2)), np.array([3.0]), np.array([np.inf]))
    tight, loose = (Programme(np.ones(2), np.zeros(2), np.full(2, up), *rows) for up in (1, 1.5))
    assert tight.is_refuted_by(np.ones(1))
    assert not tight.is_refuted_by(-np.ones(1))
    assert not loose.is_refuted_by(np.ones(1))


def test_a_proof_needs_no_more_than_a_sample_of_the_minimum_cuts(monkeypatch):
    for name, value in {"_MOST_ARCS": 0, "_SAMPLED_ARCS": 60, "_FEWEST_STOPS": 3}.items():
        monkeypatch.setattr(connectivity, name, value)
    assert_proves_reference(solve_cold(case("region-20-0"), "milp"), "region-20-0")


@pytest.mark.parametrize("name", ["town-15-0", "town-15-1"])
def test_three_threads_share_a_tree(name, monkeypatch):
    trees, branch = set(), tree.Tree._branch
    monkeypatch.setattr(search, "_ALONE_S", 0)
    monkeypatch.setattr(tree.Tree, "_branch", lambda t, n: trees.add(t._lp) or branch(t, n))
    result = solve_cold(case(name), "milp", workers=3)
    assert_proves_reference(result, name)
    assert all((step.bound_s or 0) <= result.got_s + 1e-6 for step in result.convergence)
    assert len(trees) > 1


def test_a_node_that_is_being_searched_holds_the_bound_down():
    frontier = Frontier(Open(5, None))
    taken = frontier.take(0)
    frontier.put(Open(9, None))
    assert (frontier.bound_s, frontier.is_exhausted) == (5, False)
    frontier.finish(taken)
    assert frontier.bound_s == 9
    frontier.finish(frontier.take(0))
    assert (frontier.bound_s, frontier.is_exhausted, frontier.take(0)) == (math.inf, True, None)

"""The kernels' running costs and operators, against the evaluator."""

import numba
import numpy as np
import pytest

from heuristics.kernels.education import Draft, Schedule, anneal
from heuristics.kernels.tour import NONE, times
from heuristics.population import Individual, distances, survivors
from heuristics.workshop import NOTHING, Workshop, as_parent, is_complete
from instances.costs import solution_times
from instances.plan import to_plan
from instances.problem import Solution
from instances.rules import checked
from tests.support import case

NAMES = ["town-50-0", "region-100-1", "rules-15-0", "rules-overrides-1"]


@numba.njit
def running_times(tour):
    return times(tour)


def fresh_plan(shop, seed):
    return shop.complete(Solution(NOTHING, np.full(shop.problem.n_parcels, NONE)), seed)


@pytest.mark.parametrize("name", NAMES)
def test_the_running_cost_equals_the_evaluators_after_many_changes(name):
    problem = case(name)
    shop = Workshop(problem)
    start, tour = fresh_plan(shop, 0), shop._tour(seed=1)
    draft = Draft(np.empty(problem.n_stops, dtype=np.int64), start.choice.copy())
    anneal(
        tour,
        *start,
        np.arange(problem.n_parcels),
        Schedule(1000, 900.0, 900.0, 0.1, 10),
        shop.halt,
        draft,
    )
    order = [tour.stops["succ"][0]]
    while order[-1] != 1:
        order.append(tour.stops["succ"][order[-1]])
    current = Solution(np.array(order[:-1]), tour.parcels["option"])
    checked(problem, to_plan(problem, current))
    running_got, _ = running_times(tour)
    assert running_got == pytest.approx(solution_times(problem, current).got_s)


@pytest.mark.parametrize("name", NAMES)
def test_a_child_keeps_the_rules_and_takes_each_option_from_a_parent(name):
    problem = case(name)
    shop = Workshop(problem)
    host, donor = (as_parent(fresh_plan(shop, seed), problem.n_stops) for seed in (1, 2))
    for seed in range(60):
        parts, region = shop.cross(host, donor, 2 + seed, seed)
        stop = problem.options.stop
        outside = ~region[stop[host.choice]] & ~region[stop[donor.choice]]
        assert (parts.choice[outside] == host.choice[outside]).all()
        inside = region[stop[donor.choice]]
        assert (parts.choice[inside] == donor.choice[inside]).all()
        child = shop.complete(parts, seed)
        assert is_complete(child)
        checked(problem, to_plan(problem, child))


def test_crossing_a_plan_with_itself_changes_nothing():
    shop = Workshop(case("region-100-1"))
    plan = fresh_plan(shop, 3)
    parent = as_parent(plan, shop.problem.n_stops)
    child, _ = shop.cross(parent, parent, 50, seed=0)
    assert child.order.tolist() == plan.order.tolist()
    assert child.choice.tolist() == plan.choice.tolist()


def test_survivors_are_the_best_that_differ_enough():
    def member(got, *choice):
        return Individual(as_parent(Solution(NOTHING, np.array(choice)), 2), got, got)

    best, twin, close, far = (
        member(1, 0, 0, 0),
        member(1, 0, 0, 0),
        member(2, 0, 0, 1),
        member(3, 1, 1, 1),
    )
    assert distances([best.genes, close.genes, far.genes])[0].tolist() == [0, 1, 3]
    everyone = [far, close, best, twin]
    assert [m.got_s for m in survivors(everyone, 2, spacing=0)] == [1, 2]
    assert [m.got_s for m in survivors(everyone, 2, spacing=1)] == [1, 3]
    assert [m.got_s for m in survivors(everyone, 4, spacing=1)] == [1, 3, 2]

"""The kernels' running costs and operators, against the evaluator."""

import numba
import numpy as np
import pytest

from heuristics.common.operators import NOTHING, Operators, as_parent, is_complete
from heuristics.kernels.education import PlanBuffer, Schedule, anneal
from heuristics.kernels.tour import NONE, times
from heuristics.memetic.population import Individual, distances, survivors
from instances.evaluation.naming import to_plan
from instances.evaluation.rules import checked
from instances.evaluation.timing import solution_times
from instances.problem import Solution
from tests.support import case

NAMES = ["town-50-0", "region-100-1", "rules-15-0", "rules-overrides-1"]


@numba.njit
def running_times(tour):
    return times(tour)


def fresh_plan(operators, seed):
    return operators.complete(Solution(NOTHING, np.full(operators.problem.n_parcels, NONE)), seed)


@pytest.mark.parametrize("name", NAMES)
def test_the_running_cost_equals_the_evaluators_after_many_changes(name):
    problem = case(name)
    operators = Operators(problem)
    start, tour = fresh_plan(operators, 0), operators._tour(seed=1)
    buffer = PlanBuffer(np.empty(problem.n_stops, dtype=np.int64), start.choice.copy())
    anneal(
        tour,
        *start,
        np.arange(problem.n_parcels),
        Schedule(1000, 900.0, 900.0, 0.1, 10),
        operators.halt,
        buffer,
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
    operators = Operators(problem)
    host, donor = (as_parent(fresh_plan(operators, seed), problem.n_stops) for seed in (1, 2))
    for seed in range(60):
        parts, region = operators.cross(host, donor, 2 + seed, seed)
        stop = problem.options.stop
        outside = ~region[stop[host.choice]] & ~region[stop[donor.choice]]
        assert (parts.choice[outside] == host.choice[outside]).all()
        inside = region[stop[donor.choice]]
        assert (parts.choice[inside] == donor.choice[inside]).all()
        child = operators.complete(parts, seed)
        assert is_complete(child)
        checked(problem, to_plan(problem, child))


def test_crossing_a_plan_with_itself_changes_nothing():
    operators = Operators(case("region-100-1"))
    plan = fresh_plan(operators, 3)
    parent = as_parent(plan, operators.problem.n_stops)
    child, _ = operators.cross(parent, parent, 50, seed=0)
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

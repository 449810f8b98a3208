"""The kernels' running costs and operators, against the evaluator."""

import numpy as np
import pytest

import gotplan
from heuristics.common.operators import NOTHING, Operators, Prices, Score
from heuristics.kernels.diversity import distances
from heuristics.kernels.education import Schedule
from heuristics.memetic.population import Individual, survivors
from instances.evaluation.naming import to_plan
from instances.evaluation.rules import checked, is_plan
from instances.evaluation.timing import solution_times
from tests.strategies import tiny_fleet_instance
from tests.support import case, fleet_case

PLAIN = ["town-50-0", "region-100-1", "rules-15-0", "rules-overrides-1"]
FLEET = ["drones-15-0", "trucks-10-0", "mixed-10-0", "windows-15-0", "planted-town-50-0"]


def problem_named(name):
    return case(name) if name in PLAIN else fleet_case(name)


def fresh_plan(operators, seed):
    return operators.complete(operators.parts(), seed)


def assert_costed_as_by_the_evaluator(operators, plan):
    problem, solution = operators.problem, operators.solution_of(plan.genes)
    assert is_plan(problem, solution, partial=True) == (plan.score.violation == 0)
    assert plan.score.missing == (solution.choice == -1).sum()
    if plan.score.violation == 0:
        assert plan.score.got_s == pytest.approx(solution_times(problem, solution).got_s)


@pytest.mark.parametrize("name", PLAIN + FLEET)
def test_the_cost_after_many_changes_is_the_evaluators(name):
    operators = Operators(problem_named(name))
    plan, everywhere = fresh_plan(operators, 0), np.arange(operators.problem.n_parcels)
    for seed in range(10):
        schedule, prices = Schedule(100, 900.0, 900.0, 0.1, 10), Prices(penalty=3)
        plan = operators.anneal(plan.genes, everywhere, schedule, seed, prices)
        assert_costed_as_by_the_evaluator(operators, plan)


def test_random_choices_cost_what_the_evaluator_says_under_every_rule():
    rng, late = np.random.default_rng(0), 0
    for seed in range(300):
        operators = Operators(gotplan.prepare(tiny_fleet_instance(seed, 9)), partial=True)
        first = operators.problem.options.first
        parts = operators.parts(NOTHING, rng.integers(first[:-1], first[1:]))
        plan = operators.complete(parts, seed)
        assert_costed_as_by_the_evaluator(operators, plan)
        late += plan.score.violation > 0
    assert late > 20


@pytest.mark.parametrize("name", PLAIN)
def test_a_child_keeps_the_rules_and_takes_each_option_from_a_parent(name):
    problem = case(name)
    operators = Operators(problem)
    host, donor = (operators.as_parent(fresh_plan(operators, seed).genes) for seed in (1, 2))
    ours, theirs, stop = host.genes.choice, donor.genes.choice, problem.options.stop
    for seed in range(60):
        parts, region = operators.cross(host, donor, 2 + seed, seed)
        outside, inside = ~region[stop[ours]] & ~region[stop[theirs]], region[stop[theirs]]
        assert (parts.choice[outside] == ours[outside]).all()
        assert (parts.choice[inside] == theirs[inside]).all()
        child = operators.complete(parts, seed)
        checked(problem, to_plan(problem, operators.solution_of(child.genes)))


@pytest.mark.parametrize("name", ["region-100-1", "trucks-10-0", "mixed-10-0"])
def test_crossing_a_plan_with_itself_changes_nothing(name):
    operators = Operators(problem_named(name))
    genes = fresh_plan(operators, 3).genes
    child, _ = operators.cross(*[operators.as_parent(genes)] * 2, 50, seed=0)
    assert child.order.tolist() == genes.order.tolist()
    assert child.choice.tolist() == genes.choice.tolist()


def test_survivors_are_the_best_that_differ_enough():
    operators = Operators(case("paper"))

    def member(got, *choice):
        parent = operators.as_parent(operators.parts(NOTHING, np.array(choice)))
        return Individual(parent, Score(0, 0, got, got))

    best, twin, close, far = (
        member(1, 0, 0, 0),
        member(1, 0, 0, 0),
        member(2, 0, 0, 1),
        member(3, 1, 1, 1),
    )
    assert distances([best.parent, close.parent, far.parent])[0].tolist() == [0, 1, 3]
    everyone = [far, close, best, twin]
    assert [m.score.got_s for m in survivors(everyone, 2, spacing=0)] == [1, 2]
    assert [m.score.got_s for m in survivors(everyone, 2, spacing=1)] == [1, 3]
    assert [m.score.got_s for m in survivors(everyone, 4, spacing=1)] == [1, 3, 2]

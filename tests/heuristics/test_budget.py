from heuristics.memetic.budget import plan_budget, with_limits
from instances.run import Run


def test_the_population_shrinks_on_large_instances_and_short_runs():
    sizes = [
        plan_budget(parcels, with_limits(parcels, Run()), None).population
        for parcels in (50, 1000, 5000)
    ]
    assert sizes == sorted(set(sizes), reverse=True)
    assert plan_budget(1000, Run(time_limit=1), None).population < sizes[1]


def test_a_time_limit_sets_the_pace_only_if_the_generations_cannot_be_reached():
    alone = plan_budget(1000, Run(iterations=50), None)
    assert plan_budget(1000, Run(iterations=50, time_limit=600, workers=8), None) == alone
    assert not alone.by_clock
    endless = plan_budget(1000, Run(iterations=10**9, time_limit=1), None)
    assert endless.by_clock
    assert endless.population * endless.initial_steps < alone.population * alone.initial_steps

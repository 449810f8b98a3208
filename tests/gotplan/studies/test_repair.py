import pytest

import gotplan
from gotplan.studies.common import changes
from gotplan.studies.common.repair import best_repaired
from tests.support import VALUES, case, plan_path, reference_got

SMALL = [name for name in VALUES if name.startswith("rules") or "-20-" in name]


@pytest.mark.parametrize("name", SMALL)
def test_a_valid_plan_stays_as_it_is(name):
    plan = gotplan.load_plan(plan_path(name))
    carried = best_repaired(case(name), [plan])
    assert carried.plan == plan
    assert carried.got_s == pytest.approx(reference_got(name), abs=0.01)


@pytest.mark.parametrize("name", SMALL)
def test_a_repaired_plan_keeps_every_rule(name):
    instance, plan = case(name).instance, gotplan.load_plan(plan_path(name))
    scenarios = [
        changes.with_figure(instance, "drone.range_s", instance.drone.range_s / 3),
        changes.with_figure(instance, "truck.max_launches", 1),
        changes.with_kind(instance, plan.route[1:-1], "plain"),
        changes.without_zones(instance),
    ]
    offers = [(p, best_repaired(p, [plan])) for p in map(gotplan.prepare, scenarios)]
    mended = [(problem, offer) for problem, offer in offers if offer]
    assert len(mended) >= 2
    for problem, offer in mended:
        assert gotplan.evaluate(problem, offer.plan).got_s == offer.got_s


def test_new_stops_keep_the_visit_order():
    instance = case("paper").instance
    order = ["20", "4", "11", "6", "15", "9"]
    problem = gotplan.prepare(instance.replace(flights=(), visit_order=[order]))
    route = best_repaired(problem, [gotplan.load_plan(plan_path("paper"))]).plan.route
    assert [node for node in route if node in order] == order


def test_the_fastest_plan_is_taken():
    plans = [gotplan.load_plan(plan_path(name)) for name in ("paper-published", "paper")]
    assert best_repaired(case("paper"), plans).plan == plans[1]
    assert best_repaired(case("paper"), []) is None

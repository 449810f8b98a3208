import pytest

import gotplan
from gotplan.studies.common import changes
from gotplan.studies.common.repair import NO_PLAN, _repaired, best_repaired
from gotplan.studies.what_if.sweeps import with_figures
from instances.evaluation.rules import is_plan
from tests.support import (
    FLEET_VALUES,
    VALUES,
    case,
    fleet_case,
    fleet_plan,
    plan_path,
    reference_got,
)

SMALL = [name for name in VALUES if name.startswith("rules") or "-20-" in name]

FLEETS = [name for name in FLEET_VALUES if "planted" not in name]


def varied(instance, values):
    return with_figures(instance, values)[0]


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
        varied(instance, {"drone.range_s": instance.drone.range_s / 3}),
        varied(instance, {"truck.max_launches": 1}),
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


@pytest.mark.parametrize("name", FLEETS)
def test_a_larger_fleet_takes_a_plan_at_no_loss(name):
    instance, plan = fleet_case(name).instance, fleet_plan(name)
    own, truck = gotplan.evaluate(instance, plan, partial=True), instance.truck
    larger = [
        {},
        {"truck.count": truck.count + 1},
        {"truck.drones": None if truck.drones is None else truck.drones + 1},
        {"depot.drones": None, "remote_depot.drones": None, "truck.capacity_kg": None},
    ]
    for figures in larger:
        problem = gotplan.prepare(varied(instance, figures))
        offer = best_repaired(problem, [plan], partial=True)
        result = gotplan.evaluate(problem, offer.plan, partial=True)
        assert result.got_s == offer.got_s
        assert (-len(result.assignment), result.got_s) <= (-len(own.assignment), own.got_s)


@pytest.mark.parametrize("name", [*FLEETS, "planted-town-30-0"])
def test_every_repair_for_a_smaller_fleet_is_a_plan_with_no_room_to_spare(name):
    instance, plan = fleet_case(name).instance, fleet_plan(name)
    smaller = [
        {"truck.count": 1, "truck.capacity_kg": 6},
        {"truck.drones": 1, "depot.drones": 1, "remote_depot.drones": 0},
        {"truck.count": 2, "truck.speed_kmh": 20, "drone.preflight_s": 400, "service_s": 200},
    ]
    for figures in smaller:
        problem = gotplan.prepare(varied(instance, figures))
        (left_out, _), solution = _repaired(problem, plan, True, NO_PLAN)
        assert is_plan(problem, solution, partial=True)
        offer = best_repaired(problem, [plan], partial=True)
        reasons = gotplan.evaluate(problem, offer.plan, partial=True).left_out.values()
        assert len(reasons) == left_out
        assert not [why for why in reasons if why == "nothing: it could go by truck"]
        assert (best_repaired(problem, [plan]) is None) == bool(left_out)

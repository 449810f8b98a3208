"""`ga` with several trucks, shared drones, weights, windows and partial plans."""

from itertools import combinations

import pytest
from hypothesis import given, settings

import gotplan
from tests.brute_force import brute_force, brute_force_partial
from tests.strategies import tiny_fleet_instance, tiny_fleet_instances, tiny_instance
from tests.support import FLEET_VALUES, case, fleet_case, fleet_plan

QUICK = {"iterations": 4, "workers": 1, "options": {"population": 6}}


@settings(max_examples=150)
@given(tiny_fleet_instances)
def test_ga_equals_brute_force_under_every_rule(instance):
    problem = gotplan.prepare(instance)
    left_out, best = brute_force_partial(problem)
    result = gotplan.solve(problem, partial=True, **QUICK)
    assert (len(result.left_out), result.got_s) == (left_out, pytest.approx(best, abs=1e-6))
    whole = gotplan.solve(problem, **QUICK)
    if left_out:
        assert (whole.got_s, len(whole.obstacles)) == (None, left_out)
    else:
        assert whole.got_s == pytest.approx(best, abs=1e-6)


def least_got(instance):
    problem = gotplan.prepare(instance)
    got = gotplan.solve(problem, **QUICK).got_s
    return problem.parcel_ids, float("inf") if got is None else got


def test_one_more_truck_or_drone_never_hurts():
    gains = 0
    for seed in range(60):
        instance = tiny_fleet_instance(seed)
        truck, (parcels, got) = instance.truck.model_dump(), least_got(instance)
        for name in ("count", "drones"):
            if truck[name]:
                served, more = least_got(instance.replace(truck=truck | {name: truck[name] + 1}))
                assert served == parcels
                assert more <= got + 1e-6
                gains += more < got - 1
    assert gains


def test_with_a_drone_for_each_parcel_the_papers_cost_comes_back():
    for seed in range(40):
        plain = tiny_instance(seed)
        enough = {"drones": len(plain.parcels)}
        nodes = [
            n.model_copy(update=enough) if n.kind == "remote_depot" else n for n in plain.nodes
        ]
        fleet = plain.replace(nodes=nodes, truck=plain.truck.model_dump() | enough)
        best = brute_force(gotplan.prepare(plain))
        assert gotplan.solve(fleet, **QUICK).got_s == (best and pytest.approx(best))


@pytest.mark.parametrize("name", [name for name in FLEET_VALUES if "planted" not in name])
def test_ga_finds_the_proven_optima(name):
    got, left_out = float(FLEET_VALUES[name]["got_s"]), int(FLEET_VALUES[name]["left_out"])
    generations = 6 if left_out else 60  # a partial plan meets no target
    result = gotplan.solve(
        fleet_case(name), iterations=generations, target=got + 0.011, partial=left_out > 0
    )
    assert (result.got_s, len(result.left_out)) == (pytest.approx(got, abs=0.011), left_out)


def three_trucks():
    instance = case("region-50-0").instance
    return gotplan.prepare(instance.replace(truck={"count": 3, "drones": 2}))


def test_no_reversal_shortens_a_route_at_no_cost_in_got():
    problem = three_trucks()
    result = gotplan.solve(problem, iterations=2, router="ga")
    for truck, route in enumerate(result.routes):
        stops = [problem.stop_index[node] for node in route]
        driving = problem.drive_s[stops[:-1], stops[1:]].sum()
        for i, k in combinations(range(1, len(route)), 2):
            turned = stops[:i] + stops[i:k][::-1] + stops[k:]
            if problem.drive_s[turned[:-1], turned[1:]].sum() < driving - 1e-4:
                routes = list(result.routes)
                routes[truck] = [problem.stop_ids[stop] for stop in turned]
                other = gotplan.evaluate(
                    problem, {"routes": routes, "assignment": result.assignment}
                )
                assert other.got_s > result.got_s


def test_a_late_window_that_decides_got_leaves_the_least_driving():
    instance = case("region-15-0").instance
    by_truck = instance.replace(truck={"max_launches": 0}, flights=[])
    least = gotplan.solve(by_truck, iterations=10).trucks[0].drive_s
    last = gotplan.solve(by_truck, iterations=10).timeline[-2].by_truck[0]
    parcels = [p.model_copy(update={"earliest_s": 1e6 * (p.id == last)}) for p in instance.parcels]
    truck = gotplan.solve(by_truck.replace(parcels=parcels), iterations=10).trucks[0]
    assert truck.drive_s == pytest.approx(least)
    assert truck.slack_s > 900_000


def test_a_router_orders_one_trucks_stops_a_call():
    problem, sizes = three_trucks(), []

    def descending(task):
        sizes.append(len(task.stops))
        assert 1 < task.stops.min() <= task.stops.max() < problem.n_stops
        return sorted(task.stops, reverse=True)

    result = gotplan.solve(problem, router=descending, iterations=2)
    for route in result.routes:
        stops = [problem.stop_index[node] for node in route[1:-1]]
        assert stops == sorted(stops, reverse=True)
    assert sizes


@pytest.mark.parametrize("router", ["local", "exact", "ga", "ortools", lambda t: t.stops[::-1]])
def test_every_router_gives_a_plan_that_keeps_its_windows(router):
    result = gotplan.solve(fleet_case("windows-10-1"), router=router, **QUICK)
    assert result.status == "feasible"


@pytest.mark.parametrize("name", ["planted-region-50-0", "drones-15-1", "mixed-10-1"])
def test_the_result_is_never_worse_than_the_starting_plan(name):
    result = gotplan.solve(
        fleet_case(name), time_limit=1e-6, start=fleet_plan(name), partial="mixed" in name
    )
    assert result.got_s <= float(FLEET_VALUES[name]["got_s"]) + 0.011


def test_a_seed_repeats_on_any_number_of_threads():
    plans = [gotplan.solve(three_trucks(), iterations=2, workers=n).plan for n in (1, 2)]
    assert plans[0] == plans[1]

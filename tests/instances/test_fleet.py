"""The fleet's rules: pools, costs and checks."""

import json
import pickle

import pytest

import gotplan
from gotplan import InputError, Instance, PlanError
from tests.support import FLEET_VALUES, fleet_case, fleet_plan


def line(parcels, depot=(), hub=(), **fields):
    """A depot, a hub 1,000 s away, and addresses 100, 200 and 300 s of flight from both."""
    places = {"a": 1000, "b": 2000, "c": 3000}
    data = {
        "service_s": 10,
        "transshipment_s": 5,
        "nodes": [
            {"id": "D", "kind": "depot", **dict(depot)},
            {"id": "H", "kind": "hub", **dict(hub)},
            *({"id": name} for name in places),
        ],
        "roads": [{"from": "D", "to": "H", "time_s": 1000}],
        "flights": [{"site": s, "node": n, "length_m": m} for s in "DH" for n, m in places.items()],
        "parcels": [{"id": name, "node": name} | more for name, more in parcels.items()],
    }
    drone = {"speed_ms": 10, "altitude_m": 0} | fields.pop("drone", {})
    return Instance(**data | fields, drone=drone)


def flown(stop, **deals):
    dealt = {
        name: {"mode": "drone", "stop": stop} | dict(zip(("drone", "turn"), deal, strict=False))
        for name, deal in deals.items()
    }
    return {"route": [*dict.fromkeys(["D", stop]), "D"], "assignment": dealt}


ABC = {"a": {}, "b": {}, "c": {}}


@pytest.mark.parametrize("name", FLEET_VALUES)
def test_a_reference_plan_costs_its_value(name):
    row = FLEET_VALUES[name]
    result = gotplan.evaluate(fleet_case(name), fleet_plan(name), partial=True)
    assert result.got_s == pytest.approx(float(row["got_s"]), abs=0.011)
    assert len(result.left_out) == int(row["left_out"])
    assert list(result.unserved) == row["unserved"].split()
    assert not any(reason.startswith("nothing") for reason in result.left_out.values())
    assert gotplan.evaluate(fleet_case(name), result.to_data(), partial=True) == result
    for truck, route in enumerate(result.truck_routes, start=1):
        assert tuple(visit.stop for visit in result.timeline if visit.truck == truck) == route


def test_drones_fly_in_turn_and_wait_on_the_ground():
    parcels = ABC | {"b": {"earliest_s": 2000}}
    day = line(parcels, truck={"drones": 2}, drone={"preflight_s": 20})
    result = gotplan.evaluate(day, flown("H", a=(1, 1), b=(1, 2), c=(2, 1)))
    takeoffs = {name: delivery.takeoff_s for name, delivery in result.deliveries.items()}
    assert takeoffs == {"a": 1035, "b": 1800, "c": 1035}
    assert (result.deliveries["b"].idle_s, result.got_s) == (535, 3210)
    assert (result.timeline[1].idle_s, result.trucks[0].slack_s) == (535, 535)
    assert (result.trucks[0].drones, result.notes) == (2, ())


def test_the_checker_deals_flights_and_says_so():
    result = gotplan.evaluate(line(ABC, depot={"drones": 2}), flown("D", a=(), b=(), c=()))
    assert result.got_s == 15 + 210 + 410
    assert result.assignment["a"].drone == result.assignment["b"].drone
    assert "dealt the flights" in result.notes[0]
    assert result.depot_drones == {"D": 2}


def test_the_truck_hands_over_by_the_ends_of_the_windows():
    parcels = {"x": {"node": "H"}, "y": {"node": "H", "earliest_s": 1100, "latest_s": 1100}}
    assignment = {name: {"mode": "truck", "stop": "H"} for name in "xy"}
    result = gotplan.evaluate(line(parcels), {"route": [*"DHD"], "assignment": assignment})
    assert (result.timeline[1].by_truck, result.got_s) == (("y", "x"), 2120)


@pytest.mark.parametrize(
    ("parcel", "fields", "reason"),
    [
        ({"weight_kg": 6}, {"drone": {"payload_kg": 5}}, "1 kg over the drones' payload of 5 kg"),
        ({"weight_kg": 5}, {"drone": {"payload_kg": 5, "laden_range_s": 320}}, "with its weight"),
        ({}, {"depot": {"drones": 0}, "truck": {"drones": 0}}, "no drones"),
        ({"latest_s": 245}, {}, "60 s late even as the only parcel"),
        ({"node": "H", "weight_kg": 9}, {"truck": {"capacity_kg": 8}}, "1 kg over the truck's"),
    ],
)
def test_an_empty_pool_gives_its_reason(parcel, fields, reason):
    problem = pickle.loads(pickle.dumps(gotplan.prepare(line({"c": parcel}, **fields))))
    assert reason in problem.unserved["c"]
    assert (problem.n_parcels, problem.n_stops) == (0, 2)


def test_the_laden_range_is_used_up_exactly():
    drone = {"payload_kg": 4, "range_s": 900, "laden_range_s": 300}  # 300/450 + 300/900 = 1
    for weight, served in ((3, 1), (3.01, 0)):
        assert gotplan.prepare(line({"c": {"weight_kg": weight}}, drone=drone)).n_parcels == served


def test_a_parcel_for_the_depot_has_no_weight_and_no_window():
    day = line({"x": {"node": "D", "weight_kg": 99, "earliest_s": 500}}, truck={"capacity_kg": 1})
    plan = {"route": [*"DD"], "assignment": {"x": {"mode": "truck", "stop": "D"}}}
    assert gotplan.evaluate(day, plan).got_s == 0


@pytest.mark.parametrize(
    ("fields", "plan", "breach"),
    [
        ({"truck": {"drones": 1}}, flown("H", a=(1, 1), b=(2, 1)), '"H" has only 1'),
        ({"truck": {"drones": 1}}, flown("H", a=(1, 1), b=(1, 1)), "both turn 1 of drone 1"),
        ({"truck": {"drones": 1}}, flown("H", a=(1, 1), b=()), "lacks its drone or its turn"),
        ({"truck": {"drones": 1}}, flown("H", a=(1, 2), b=(1, 1)), '"a" is 20 s late'),
        ({"truck": {"capacity_kg": 3}}, flown("H", a=(), b=()), "1 kg over its capacity_kg"),
        ({"truck": {"drones": 0}}, flown("H", a=(), b=()), "there are no drones"),
        ({}, flown("D", a=(), b=()) | {"route": [], "routes": [[*"DD"]] * 2}, "truck.count is 1"),
        ({}, flown("D", a=()), '"b" is not assigned'),
    ],
)
def test_a_broken_rule_is_named(fields, plan, breach):
    day = line({"a": {"weight_kg": 2, "latest_s": 1500}, "b": {"weight_kg": 2}}, **fields)
    with pytest.raises(PlanError, match=breach):
        gotplan.evaluate(day, plan)


@pytest.mark.parametrize(
    ("parcels", "fields", "reason"),
    [
        ({"latest_s": 1250}, {"truck": {"drones": 1}}, "would be 3 min late"),
        ({"weight_kg": 2}, {"truck": {"capacity_kg": 3}}, "truck 1 1 kg over its capacity"),
        ({}, {"truck": {"max_launches": 1}}, "used up its max_launches"),
        ({}, {}, 'nothing: it could go by drone from "H"'),
    ],
)
def test_a_parcel_left_out_has_its_obstacle(parcels, fields, reason):
    day = line(dict.fromkeys("ab", parcels | {"site": "H"}), **fields)
    assert reason in gotplan.evaluate(day, flown("H", a=()), partial=True).left_out["b"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"truck": {"count": 1.5}}, "truck.count: should be a valid integer"),
        ({"truck": {"count": 0}}, "truck.count: should be greater than or equal to 1"),
        ({"truck": {"count": 201}}, "less than or equal to 200"),
        ({"truck": {"drones": -1}}, "truck.drones: must not be negative"),
        ({"drone": {"laden_range_s": 9}}, "drone: laden_range_s .* needs payload_kg"),
        ({"parcels": [{"id": "p", "node": "D", "earliest_s": 2, "latest_s": 1}]}, "ends before"),
        ({"nodes": [{"id": "D", "kind": "depot"}, {"id": "H", "drones": 1}]}, "truck.drones"),
        ({"start": "noon"}, "should be a time such as 08:00"),
    ],
)
def test_a_bad_figure_is_refused(change, cause, tmp_path):
    (tmp_path / "day.json").write_text(
        json.dumps({"nodes": [{"id": "D", "kind": "depot"}]} | change)
    )
    with pytest.raises(InputError, match=cause):
        gotplan.load(tmp_path / "day.json")


def test_a_drone_flies_to_the_address_and_the_truck_to_the_road():
    nodes = [{"id": "D", "kind": "depot", "x": 0, "y": 0}, {"id": "A", "x": 300, "y": 0}]
    parcels = [{"id": "p", "node": "A", "x": 300, "y": 400}, {"id": "q", "node": "A"}]
    day = Instance(nodes=nodes, roads=[{"from": "D", "to": "A"}], parcels=parcels)
    for instance in (day, day.replace(flights=[{"site": "D", "node": "A"}])):
        problem = gotplan.prepare(instance)
        assert problem.options.length_m.tolist() == [0, 500, 500, 0, 300, 300]
        assert problem.flight_path(1)[-1].tolist() == [300, 400]
    ring = [(250, 350), (350, 350), (350, 450), (250, 450), (250, 350)]
    zones = {"features": [{"geometry": {"type": "Polygon", "coordinates": [ring]}}]}
    assert gotplan.prepare(day.replace(zones=zones)).options.drone.tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize("method", ["ga-paper", "milp-paper"])
def test_the_papers_methods_refuse_the_fleet_by_name(method):
    with pytest.raises(InputError, match=r"has no truck\.count, latest_s"):
        gotplan.solve(line({"a": {"latest_s": 999}}, truck={"count": 2}), method)
    narrowed = line({"a": {"weight_kg": 9}, "b": {}}, depot={"drones": 0}, drone={"payload_kg": 5})
    result = gotplan.solve(narrowed, method, iterations=2)
    assert (result.got_s, list(result.unserved)) == (2415, ["a"])

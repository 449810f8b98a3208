"""The evaluator's times, worked out by hand, and each rule that it checks."""

import pytest

import gotplan
from gotplan import Instance

# Drones fly at 10 m/s with no climb, so that each trip is a round number.
DAY = Instance(
    drone={"speed_ms": 10, "altitude_m": 0, "range_s": 1000},
    truck={"max_launches": 2},
    service_s=10,
    transshipment_s=100,
    nodes=[
        {"id": "D", "kind": "depot", "max_launches": 1},
        {"id": "R", "kind": "remote_depot", "service_s": 20, "transshipment_s": 400},
        {"id": "H", "kind": "hub"},
        {"id": "X", "service_s": 5},
        {"id": "far"},
    ],
    roads=[{"from": a, "to": b, "time_s": 50} for a, b in ("DR", "RH")],
    flights=[{"site": site, "node": "X", "length_m": 1000} for site in "DRH"],
    parcels=[{"id": f"x{number}", "node": "X"} for number in range(1, 6)]
    + [{"id": name, "node": name[0].upper()} for name in ("d", "r", "h1", "h2")]
    + [{"id": "lost", "node": "far"}],
    visit_order=[["D", "R", "H"]],
)
ASSIGNMENT = {
    **{name: {"mode": "truck", "stop": name[0].upper()} for name in ("d", "r", "h1", "h2")},
    **{f"x{n}": {"mode": "drone", "stop": stop} for n, stop in enumerate("DRHH", start=1)},
    "x5": {"mode": "drone", "stop": "D", "on_return": True},
}


def evaluate(route="DRHD", instance=DAY, **changes):
    assignment = {name: way for name, way in (ASSIGNMENT | changes).items() if way}
    return gotplan.evaluate(instance, {"route": list(route), "assignment": assignment})


def test_each_kind_of_stop_has_the_times_of_the_model():
    result = evaluate()
    times = [(v.arrival_s, v.wait_s, v.takeoff_s, v.last_drone_home_s) for v in result.timeline]
    assert times == [
        (0, 0, 100, 305),
        (50, 40, 490, 695),
        (140, 425, 360, 565),
        (665, 10, 775, 980),
    ]
    assert (result.cvt_s, result.got_s) == (665, 980)
    assert result.deciding_visit is result.timeline[-1]
    assert (result.truck_m, result.drone_m) == (None, 10_000)
    assert list(result.unserved) == ["lost"]


def test_each_parcel_has_its_delivery_time():
    delivered = {name: delivery.delivered_s for name, delivery in evaluate().deliveries.items()}
    by_drone = {"x1": 205, "x2": 595, "x3": 465, "x4": 465, "x5": 880}
    assert delivered == {"d": 0, "r": 70, "h1": 150, "h2": 160, **by_drone}


@pytest.mark.parametrize(
    ("route", "changes", "breach"),
    [
        ("DRHD", {"x1": None}, 'parcel "x1" is not assigned'),
        ("DRHD", {"y": ASSIGNMENT["r"]}, 'parcel "y" is not in the instance'),
        ("DRHD", {"lost": ASSIGNMENT["x1"]}, 'parcel "lost" cannot be served'),
        ("DRHD", {"h1": ASSIGNMENT["r"]}, 'it is addressed to "H"'),
        ("DRHXD", {"x1": {"mode": "truck", "stop": "X"}}, "that is off the road"),
        ("DRHD", {"h1": ASSIGNMENT["x2"]}, "no such flight"),
        ("DRHD", {"h1": ASSIGNMENT["x3"]}, "never flies to its own node"),
        ("DRHD", {"x2": ASSIGNMENT["x2"] | {"on_return": True}}, "on_return is only"),
        ("DRHD", {"d": ASSIGNMENT["d"] | {"on_return": True}}, "on_return is only"),
        ("DRHD", {"x2": ASSIGNMENT["x1"]}, '"D" launches 2 drones at the start'),
        ("DRHD", {"x2": ASSIGNMENT["x5"]}, '"D" launches 2 drones on the return'),
        ("DRHD", {"x2": ASSIGNMENT["x3"]}, '"H" launches 3 drones, over its max_launches of 2'),
        ("DHRD", {}, 'visit_order[0] needs "R" before "H"'),
        ("DRH", {}, "must start and end at the depot"),
        ("", {}, "must start and end at the depot"),
        ("DRDHD", {}, "only be the first and the last stop"),
        ("DRRHD", {}, 'stops at "R" 2 times'),
        ("DRD", {}, '"H" has work but is missing'),
        ("DRHXD", {}, '"X", which has no work'),
        ("DRHQD", {}, 'unknown node "Q"'),
    ],
)
def test_a_broken_rule_is_named(route, changes, breach):
    with pytest.raises(gotplan.PlanError) as raised:
        evaluate(route, **changes)
    assert breach in str(raised.value)


@pytest.mark.parametrize(
    ("forced", "breach"),
    [({"site": "R"}, 'must fly from "R"'), ({"mode": "truck"}, "cannot be served")],
)
def test_a_forced_choice_is_checked(forced, breach):
    parcels = [{"id": "x1", "node": "X", **forced}, *DAY.parcels[1:]]
    with pytest.raises(gotplan.PlanError, match=breach):
        evaluate(instance=DAY.replace(parcels=parcels))

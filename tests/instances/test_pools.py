import pytest

import gotplan
from gotplan import InputError, Instance
from instances.common import limits

NODES = [
    {"id": "D", "x": 0, "y": 0, "kind": "depot"},
    {"id": "H", "x": 600, "y": 0, "kind": "hub"},
    {"id": "house", "x": 300, "y": 0},
    {"id": "island", "x": 0, "y": 1000},
    {"id": "far", "x": 0, "y": 1000.01},
    {"id": "off", "x": 0, "y": 50, "kind": "hub"},
    {"id": "zoned", "x": 0, "y": -150, "kind": "hub"},
    {"id": "behind", "x": 0, "y": -300},
]
WALL = [(-5000, -200), (5000, -200), (5000, -100), (-5000, -100)]


def problem_of(*parcels, **changes):
    fields = {
        "nodes": NODES,
        "roads": [{"from": "D", "to": end} for end in ("H", "house", "zoned")],
        "drone": {"speed_ms": 10, "altitude_m": 0, "range_s": 200},
        "zones": {"features": [{"geometry": {"type": "Polygon", "coordinates": [WALL]}}]},
        "parcels": [{"id": f"p{n}"} | parcel for n, parcel in enumerate(parcels)],
    }
    return gotplan.prepare(Instance(**fields | changes))


@pytest.mark.parametrize(
    ("parcel", "pool"),
    [
        ({"node": "house"}, ["drone D", "drone D", "drone H", "truck house"]),
        ({"node": "house", "mode": "drone"}, ["drone D", "drone D", "drone H"]),
        ({"node": "house", "mode": "truck"}, ["truck house"]),
        ({"node": "house", "drone": False}, ["truck house"]),
        ({"node": "house", "site": "H"}, ["drone H"]),
        ({"node": "H"}, ["drone D", "drone D", "truck H"]),
        ({"node": "D"}, ["truck D"]),
        ({"node": "zoned"}, ["truck zoned"]),
        ({"node": "island"}, ["drone D", "drone D"]),  # at exactly the range
    ],
)
def test_pools(parcel, pool):
    problem = problem_of(parcel)
    ways = zip(problem.options.drone, problem.options.stop, strict=True)
    assert sorted(f"{'drone' if by else 'truck'} {problem.stop_ids[at]}" for by, at in ways) == pool


@pytest.mark.parametrize(
    ("parcel", "changes", "reason"),
    [
        ({"node": "far"}, {}, "off the road, and the nearest launch site is out of range"),
        ({"node": "island", "mode": "truck"}, {}, "it must go by truck"),
        ({"node": "island", "drone": False}, {}, "it may not fly"),
        ({"node": "zoned", "mode": "drone"}, {}, "by drone, and it is inside a no-fly zone"),
        ({"node": "behind"}, {}, "no way round the no-fly zones is in range"),
        ({"node": "H", "site": "H"}, {}, 'its site "H" is its own node'),
        ({"node": "H", "site": "house"}, {}, 'its site "house" is not a launch site'),
        ({"node": "H", "site": "zoned"}, {}, 'its site "zoned" is in a no-fly zone'),
        ({"node": "H", "site": "off"}, {}, 'its site "off" is off the road'),
        ({"node": "island", "site": "H"}, {}, 'its site "H" is out of range'),
        ({"node": "island"}, {"flights": []}, "no listed flight reaches it within range"),
        ({"node": "island"}, {"drone": {"range_s": 1}}, "the nearest launch site is out of range"),
        ({"node": "D", "mode": "drone"}, {"roads": []}, "there is no launch site to fly it from"),
    ],
)
def test_an_unserved_parcel_has_its_reason(parcel, changes, reason):
    assert problem_of(parcel, **changes).unserved["p0"].endswith(reason)


def test_the_range_holds_across_the_antimeridian():
    nodes = [{"id": "D", "x": 179.999, "y": 0, "kind": "depot"}, {"id": "A", "x": -179.999, "y": 0}]
    problem = problem_of({"node": "A"}, nodes=nodes, roads=[], zones=None, crs="EPSG:4326")
    assert problem.options.length_m == pytest.approx([222.64] * 2, abs=0.01)
    assert problem.flight_path(0)[:, 0] == pytest.approx([179.999, 180.001])


def test_a_flight_to_a_node_without_a_position_names_it():
    with pytest.raises(InputError, match=r'nodes\[8\] \(id "lost"\): needs x and y'):
        problem_of({"node": "lost"}, nodes=[*NODES, {"id": "lost"}])


@pytest.mark.parametrize("nodes", [["house"] * 3, ["house", "island", "off"]])
def test_too_many_flights_are_refused(monkeypatch, nodes):
    monkeypatch.setattr(limits, "FLIGHTS", 4)
    with pytest.raises(InputError, match="flights in range is over the limit of 4"):
        problem_of(*({"node": node} for node in nodes))

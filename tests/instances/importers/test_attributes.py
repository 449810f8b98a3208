"""Road attributes as OSMnx, Overture, the US Census and others write them."""

import json

import networkx as nx
import pytest

import gotplan
from gotplan import InputError
from instances.importers.inputs.words import folded
from instances.importers.roads.speeds import parse_speed
from instances.importers.roads.tags import passage
from tests.instances.importers.samples import collection, feature, roads_in, write

LINE = [[9, 47], [9.01, 47]]
DENIED, ALLOWED = ({"access_type": kind} for kind in ("denied", "allowed"))
HEAVY = {"dimension": "weight", "comparison": "greater_than", "value": 7500, "unit": "kg"}


def layer(folder, attributes, **members):
    """The segments of a line with these attributes, beside a plain one, and the account."""
    other = feature("LineString", [[9, 47], [9, 47.01]])
    data = collection(feature("LineString", LINE, **attributes), other, **members)
    roads, account = roads_in(write(folder, "roads.geojson", data), truck_weight_t=12)
    return roads.segments[:-1], account


@pytest.mark.parametrize(
    ("text", "kmh"),
    [
        ("BE-BRU:urban", 30), ("BE-VLG:rural", 70), ("BE-VLG:urban", 50), ("RU:urban", 60),
        ("DE:rural", 100), ("CH:rural", 80), ("AT:motorway", 130), ("DE:living_street", 7),
    ],
)  # fmt: skip
def test_implicit_limits_follow_the_country(text, kmh):
    assert parse_speed(text) == kmh


def osmnx_graph(there, back):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((n, {"x": x, "y": y}) for n, (x, y) in enumerate(LINE))
    shared = {"osmid": 7, "highway": "primary", "oneway": False, "maxspeed": "100"}
    graph.add_edge(0, 1, **shared | {"reversed": False} | there)
    graph.add_edge(1, 0, **shared | {"reversed": True} | back)
    return graph


def test_each_direction_of_an_osmnx_edge_has_its_own_travel_time():
    roads, _ = roads_in(osmnx_graph({"travel_time": "600"}, {"travel_time": 90.0}))
    assert roads.segments[["tail", "time_s", "oneway"]].tolist() == [(0, 600, True), (1, 90, True)]


def test_osmnx_speeds_on_reversed_edges_and_its_own_come_first():
    tags = {"maxspeed:forward": "70", "maxspeed:backward": "30"}
    assert roads_in(osmnx_graph(tags, tags))[0].segments["speed_kmh"].tolist() == [70, 30]
    own = {"speed_kph": 25}
    assert roads_in(osmnx_graph(own, own))[0].segments["speed_kmh"].tolist() == [25]


def test_an_osmnx_layer_has_travel_times_too(tmp_path):
    segments, _ = layer(tmp_path, {"u": 1, "v": 2, "osmid": 7, "travel_time": 120})
    assert segments["time_s"].tolist() == [120]


@pytest.mark.parametrize(
    ("tags", "may_stop"),
    [
        ({"osmid": "[10, 11]", "tunnel": "yes"}, True),
        ({"osmid": "10", "tunnel": "yes"}, False),
        ({"osmid": [10, 11], "highway": ["motorway_link", "tertiary"]}, False),
    ],
)
def test_stopping_on_a_merged_edge(tags, may_stop):
    assert passage(folded({"highway": "primary"} | tags)).may_stop == may_stop


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ([DENIED | {"when": {"heading": "backward"}}], [(True, False)]),
        ([DENIED | {"when": {"mode": ["foot"], "heading": None}}], [(False, False)]),
        ([DENIED | {"when": {"mode": ["motor_vehicle"]}}], []),
        ([DENIED, ALLOWED | {"when": {"using": ["to_deliver"]}}], [(False, True)]),
        ([ALLOWED | {"when": {"recognized": ["as_private"]}}], []),
        ([DENIED | {"when": {"vehicle": [HEAVY]}}], []),
        ([DENIED | {"when": {"vehicle": [HEAVY | {"value": 23, "unit": "t"}]}}], [(False, False)]),
        ([DENIED | {"between": [0.5, 1]}], [(False, False)]),
    ],
)
@pytest.mark.parametrize("form", [list, json.dumps])
def test_overtures_access(tmp_path, form, rules, expected):
    segments, account = layer(tmp_path, {"class": "primary", "access_restrictions": form(rules)})
    assert segments[["oneway", "local"]].tolist() == expected
    assert account.warnings == []


def test_overtures_speeds_and_flags_hold_for_their_stretch(tmp_path):
    limit = {"max_speed": {"value": 20, "unit": "mph"}, "between": [0, 0.25]}
    flags = [{"values": ["is_tunnel"], "between": [0.25, 1]}]
    segments, _ = layer(
        tmp_path, {"class": "primary", "speed_limits": [limit], "road_flags": flags}
    )
    assert segments[["speed_kmh", "may_stop"]].tolist() == [(32.187, True), (60, False)]
    assert segments["length_m"] == pytest.approx([190.1, 570.4], abs=0.1)
    with pytest.raises(InputError, match="feature 1: its rules are not in the form"):
        layer(tmp_path, {"speed_limits": [{"max_speed": 50}]})


def test_overtures_prohibited_transitions(tmp_path):
    def segment(name, line, **attributes):
        ends = [{"connector_id": end, "at": at} for at, end in enumerate(name)]
        return feature("LineString", line, connectors=ends, **attributes) | {"id": name}

    steps = [{"segment_id": "bc", "connector_id": "b"}, {"segment_id": "cd", "connector_id": "c"}]
    rule = {"sequence": steps, "final_heading": "forward", "when": {"heading": "forward"}}
    roads = collection(
        segment("ab", [[0, 0], [1000, 0]], prohibited_transitions=[rule]),
        segment("bc", [[1000, 0], [1500, 0], [2000, 0]]),
        segment("cd", [[2000, 0], [3000, 0]]),
        segment("cb", [[2000, 0], [2000, 500], [1000, 500], [1000, 0]]),
    )
    files = {"r.geojson": roads, "s.csv": "x,y\n0,0", "p.csv": "x,y\n3000,0"}
    paths = [write(tmp_path, *file) for file in files.items()]
    drive_s = gotplan.prepare(gotplan.import_instance(*paths, crs="planar").instance).drive_s
    assert [drive_s[0, 2], drive_s[2, 0]] == pytest.approx([360, 270])


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("S1100", [(90, False)]),
        ("S1400", [(30, True)]),
        ("S1710", []),
        ("S1740", []),
        ("R1011", []),
    ],
)
def test_the_census_s_classes(tmp_path, code, expected):
    segments, account = layer(tmp_path, {"MTFCC": code, "RTTYP": "M"})
    assert segments[["speed_kmh", "may_stop"]].tolist() == expected
    assert "no directions" in account.warnings[0]


@pytest.mark.parametrize(
    "attributes",
    [
        {"STATUS": "Retired"},
        {"highway": "primary", "disused": "yes"},
        {"road_flags": [{"values": ["is_under_construction"]}]},
    ],
)
def test_withdrawn_roads_are_left_out(tmp_path, attributes):
    assert not len(layer(tmp_path, attributes)[0])


def test_a_barrier_in_a_layer_cuts_its_line(tmp_path):
    line = feature("LineString", [*LINE, [9.02, 47]], highway="service")
    data = collection(line, feature("Point", LINE[1], barrier="gate", locked="yes"))
    first, second = roads_in(write(tmp_path, "roads.geojson", data))[0].segments
    assert first["head"] != second["tail"]


def test_an_attribute_that_seems_a_rule_is_named(tmp_path):
    unread = {"TRAFDIR": "W", "Fahrtrichtung": 1, "TRUCK_BAN": "Y", "access_res": "[{"}
    others = {"name": "A", "PRE_DIR": "N", "oneway:bicycle": "no", "maxweight": 40, "PRIVATE": None}
    (warning,) = layer(tmp_path, unread | others)[1].warnings
    assert 'not read: "TRAFDIR", "Fahrtrichtung", "TRUCK_BAN", "access_res";' in warning


@pytest.mark.parametrize(
    ("members", "warns"),
    [
        ({"properties": {"exceededTransferLimit": True}}, True),
        ({"numberMatched": 900}, True),
        ({"links": [{"rel": "next"}]}, True),
        ({"totalFeatures": 2, "exceededTransferLimit": False}, False),
    ],
)
def test_a_file_that_says_it_is_incomplete(tmp_path, members, warns):
    assert any("incomplete" in text for text in layer(tmp_path, {}, **members)[1].warnings) == warns

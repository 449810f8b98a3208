import gzip
import sqlite3
import sys
import zipfile

import networkx as nx
import numpy as np
import osmium
import pytest
import shapely

import gotplan
from gotplan import InputError, import_instance
from instances.importers.inputs.words import folded
from instances.importers.joining.reach import pieces_of
from instances.importers.roads.classes import Barred
from instances.importers.roads.speeds import parse_speed
from instances.importers.roads.tags import passage
from tests.instances.importers.samples import (
    REGION,
    collection,
    feature,
    region,
    roads_in,
    write,
    write_layer,
)

LINE = shapely.LineString([(9, 47), (9.01, 47)])


@pytest.mark.parametrize(
    ("text", "kmh"),
    [
        ("50", 50), ("25 mph", 40.234), ("25mph", 40.234), ("70|100", 85), ("30;50", 40),
        ("['25 mph', '35 mph']", 48.28), ("20;30 mph", 40.234), ("12,5", 12.5), ("60 km/h", 60),
        ("walk", 7), ("DE:urban", 50), ("DE:zone:30", 30), ("DE:zone30", 30), ("none", 110),
        ("GB:nsl_single", 96.561), ("signals", None), ("0", None), ("-1", None),
    ],
)  # fmt: skip
def test_speed_limits(text, kmh):
    assert parse_speed(text) == kmh


@pytest.mark.parametrize(
    ("tags", "speeds"),
    [
        ({}, (30, 30)),
        *(({"oneway": yes}, (30, None)) for yes in ("yes", "True", "1", 1.0, True, "FT")),
        *(({"oneway": no}, (30, 30)) for no in ("no", "False", "0", False, "alternating", "")),
        *(({"oneway": back}, (None, 30)) for back in ("-1", -1.0, "reverse", "TF")),
        ({"oneway": "[False, True]"}, (30, None)),
        ({"oneway": "yes", "oneway:hgv": "no"}, (30, 30)),
        ({"junction": "roundabout"}, (30, None)),
        ({"junction": "roundabout", "oneway": "no"}, (30, 30)),
        ({"highway": "motorway"}, (90, None)),
        ({"motor_vehicle:backward": "no"}, (30, None)),
        ({"maxspeed:forward": "70", "maxspeed": "50"}, (70, 50)),
        ({"maxspeed": "100", "maxspeed:hgv": "60"}, (60, 60)),
        ({"access": "no", "hgv": "delivery"}, (30, 30)),
        ({"access": "agricultural;destination"}, (30, 30)),
        ({"highway": "track", "motor_vehicle": "yes"}, (15, 15)),
        ({"railway": "tram"}, (30, 30)),
        ({"highway": None, "obj_type": "Highways, Streets", "info": "12-Primary Road"}, (60, 60)),
    ],
)
def test_directions_and_speeds(tags, speeds):
    assert passage(folded({"highway": "residential"} | tags))[:2] == speeds


@pytest.mark.parametrize(
    "tags",
    [
        *({"highway": kind} for kind in ("footway", "steps", "cycleway", "track", "construction")),
        {"highway": "['residential', 'path']"},
        {"highway": "primary", "access": "private"},
        {"highway": "primary", "access": "yes", "hgv": "no"},
        {"highway": "primary", "oneway": "reversible"},
        {"railway": "rail"},
        {"obj_type": "212-Railways"},
        {"fclass": "footway"},
    ],
)
def test_what_a_truck_may_not_drive(tags):
    with pytest.raises(Barred):
        passage(folded(tags))


def test_every_osm_form_gives_what_the_same_lines_give(tmp_path):
    expected = region().instance
    text = (REGION / "roads.osm").read_text()
    with osmium.SimpleWriter(tmp_path / "roads.osm.pbf") as writer:
        for item in osmium.FileProcessor(REGION / "roads.osm"):
            writer.add(item)
    head, first_way = text.index(" <node"), text.index(" <way")
    ways_first = text[:head] + text[first_way:-7] + text[head:first_way] + "</osm>"
    for path in (
        REGION / "roads.osm",
        tmp_path / "roads.osm.pbf",
        write(tmp_path, "roads.osm.gz", gzip.compress(text.encode())),
        write(tmp_path, "roads.new.osm", text.replace('id="', 'id="-').replace('ref="', 'ref="-')),
        write(tmp_path, "roads.unsorted.osm", ways_first),
    ):
        assert region(roads=path).instance == expected, path


@pytest.mark.parametrize(
    ("middle", "pieces"),
    [
        ('<tag k="barrier" v="bollard"/>', 2),
        ('<tag k="barrier" v="gate"/>', 1),
        ('<tag k="barrier" v="gate"/><tag k="access" v="private"/>', 2),
        (None, 2),
    ],
)
def test_a_barrier_or_a_missing_node_cuts_a_way(tmp_path, middle, pieces):
    nodes = "".join(
        f'<node id="{n}" lat="47" lon="9.0{n}">{middle if n == 3 else ""}</node>'
        for n in range(1, 6)
        if middle or n != 3
    )
    refs = "".join(f'<nd ref="{n}"/>' for n in range(1, 6))
    text = f'<osm version="0.6">{nodes}<way id="1">{refs}<tag k="highway" v="service"/></way></osm>'
    roads, _ = roads_in(write(tmp_path, "a.osm", text))
    assert len(set(pieces_of(roads, "weak"))) == pieces


def test_lines_join_at_shared_vertices_but_not_where_they_only_cross(tmp_path):
    lines = (
        [[9, 47], [9.01, 47], [9.02, 47]],
        [[9.01, 46.99], [9.01, 47], [9.01, 47.01]],
        [[9.015, 46.99], [9.015, 47.01]],
    )
    data = collection(*(feature("LineString", line) for line in lines))
    roads, _ = roads_in(write(tmp_path, "a.geojson", data))
    assert sorted(np.bincount(pieces_of(roads, "weak"))) == [2, 5]


def test_geofabrik_letters_are_directions(tmp_path):
    lines = [
        feature("LineString", [[9, 47 + n], [9.01, 47 + n]], fclass="primary", oneway=letter)
        for n, letter in enumerate("FTB")
    ]
    roads, _ = roads_in(write(tmp_path, "a.geojson", collection(*lines)))
    assert roads.segments[["tail", "head", "oneway"]].tolist() == [
        (0, 1, True),
        (3, 2, True),
        (4, 5, False),
    ]


def test_the_right_layer_is_picked_or_asked_for(tmp_path):
    path = write_layer(tmp_path / "a.gpkg", "nodes", [shapely.Point(9, 47)])
    write_layer(path, "rivers", [LINE, LINE.reverse()])
    write_layer(path, "pipes", [LINE])
    with pytest.raises(InputError, match=r"choose one, as in \"a.gpkg#rivers"):
        roads_in(path)
    assert roads_in(f"{path}#Rivers")[1].tallies[0].kept.total() == 2
    write_layer(path, "edges", [LINE] * 3)
    assert roads_in(path)[1].tallies[0].kept.total() == 3


def test_a_projected_shapefile_has_geodesic_lengths_zipped_or_not(tmp_path):
    line = shapely.LineString([(0, 8_399_738), (2000, 8_399_738)])  # at 60° N, drawn twice as long
    path = write_layer(tmp_path / "a.shp", None, [line], "EPSG:3857", name=["x"])
    with zipfile.ZipFile(tmp_path / "packed.zip", "w") as archive:
        for part in tmp_path.glob("a.*"):
            archive.write(part, f"../../{part.name}")
    for source in (path, tmp_path / "packed.zip"):
        assert roads_in(source)[0].segments["length_m"] == pytest.approx(1002.5, rel=1e-4)
    path.write_bytes(path.read_bytes()[:-8])
    with pytest.raises(InputError, match="cut short"):
        roads_in(path)


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.zip", "a.geojson", "a.vrt", "a.pbf"])
def test_a_file_cannot_send_the_reader_to_another(tmp_path, name):
    other = write(tmp_path, "other.geojson", collection(feature("LineString", list(LINE.coords))))
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    with pytest.raises(InputError, match=name):
        roads_in(write(tmp_path, name, f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"))


def test_a_geopackage_with_a_virtual_table_is_refused(tmp_path):
    path = write_layer(tmp_path / "a.gpkg", "roads", [LINE])
    database = sqlite3.connect(path)
    database.executescript(
        "PRAGMA writable_schema = ON; INSERT INTO sqlite_master VALUES"
        " ('table', 'v', 'v', 0, 'CREATE VIRTUAL TABLE v USING VirtualOGR(other)')"
    )
    database.close()
    with pytest.raises(InputError, match="virtual tables"):
        roads_in(path)


@pytest.mark.parametrize(("package", "name"), [("osmium", "a.pbf"), ("pyogrio", "a.gpkg")])
def test_a_missing_reader_says_how_to_install_it(monkeypatch, package, name):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(InputError, match=rf'needs {package}; run pip install "\.\[gis\]"'):
        roads_in(name)


def graph_of(kind, **attributes):
    graph = kind(crs="epsg:4326")
    graph.add_nodes_from([("A", {"x": 9.0, "y": 47.0}), ("B", {"x": 9.01, "y": 47.0})])
    graph.add_edge("A", "B", **attributes)
    return graph


@pytest.mark.parametrize(
    ("kind", "attributes", "segment"),
    [
        (nx.MultiDiGraph, {"oneway": "False"}, (0, 1, False)),
        (nx.MultiDiGraph, {"oneway": "True"}, (0, 1, True)),
        (nx.DiGraph, {}, (0, 1, True)),
        (nx.Graph, {}, (0, 1, False)),
        (nx.MultiGraph, {"oneway": True, "from": "B", "to": "A"}, (0, 1, True)),
    ],
)
def test_a_graph_and_its_graphml_agree_on_direction(tmp_path, kind, attributes, segment):
    nx.write_graphml(graph := graph_of(kind, **attributes), tmp_path / "a.graphml")
    for source in (graph, tmp_path / "a.graphml"):
        roads, _ = roads_in(source)
        assert roads.segments[["tail", "head", "oneway"]].tolist() == [segment]
        assert roads.names[attributes.get("from", "A")] == 0


def test_both_directions_of_a_bent_edge_become_one_road_of_the_stated_length():
    bent = shapely.LineString([(9, 47), (9.005, 47.002), (9.01, 47)])
    graph = graph_of(nx.MultiDiGraph, geometry=bent, length=900)
    graph.add_edge("B", "A", geometry=bent.reverse().wkt, length="900")
    segments = roads_in(graph)[0].segments
    assert segments["oneway"].tolist() == [False, False]
    assert segments["length_m"].sum() == pytest.approx(900)


def test_a_graph_without_coordinates_says_so(tmp_path):
    nx.write_graphml(nx.path_graph(2), tmp_path / "a.graphml")
    with pytest.raises(InputError, match='node "0": has no coordinates'):
        roads_in(tmp_path / "a.graphml")


@pytest.mark.parametrize(("drone", "served"), [("yes", ("C",)), ("no", ())])
def test_a_one_way_dead_end_is_left_to_drones(tmp_path, drone, served):
    instance, _ = import_instance(
        write(tmp_path, "edges.csv", "from,to,oneway\nA,B,no\nB,C,yes"),
        write(tmp_path, "sites.csv", "id,kind\nA,depot"),
        write(tmp_path, "parcels.csv", f"id,drone\nC,{drone}"),
        nodes=write(tmp_path, "nodes.csv", "id,x,y\nA,0,0\nB,1000,0\nC,2000,0"),
    )
    problem = gotplan.prepare(instance)
    assert problem.parcel_ids == served
    assert problem.options.drone.all()


@pytest.mark.parametrize(
    ("table", "there_and_back"),
    [
        ("Lij,0,1,2\n0,0,1000,inf\n1,1000,0,500\n2,inf,500,0", [135, 135]),
        ("Table A2\n;0;1;2\n0;;1.000,0;∞\n1;;;500\n2;;;", [135, 135]),
        (",0,1,2\n0,0,1000,inf\n1,inf,0,500\n2,2000,inf,0", [135, 180]),
        ("From,To,Length (km)\n0,1,1\n1,2,0.5\n2,1,1.5", [135, 225]),
        ("u,v,length,time_s,speed\n0,1,,7,\n1,2,500,,18", [107, 107]),
    ],
)
def test_matrices_and_edge_tables(tmp_path, table, there_and_back):
    instance, _ = import_instance(
        write(tmp_path, "roads.csv", table),
        write(tmp_path, "sites.csv", "node,kind\n0,depot"),
        write(tmp_path, "parcels.csv", "id,node,drone\np,2,no"),
        nodes=write(tmp_path, "nodes.csv", 'vi,x,y,vi,x,y\n0,0,0,2,"−1,500.5",0\n1,900,0,,,'),
    )
    drive_s = gotplan.prepare(instance).drive_s
    assert [drive_s[0, 2], drive_s[2, 0]] == pytest.approx(there_and_back)
    assert {node.id: node.x for node in instance.nodes} == {"0": 0, "1": 900, "2": -1500.5}


def test_a_length_that_could_be_a_thousand_times_longer_is_asked_about(tmp_path):
    with pytest.raises(InputError, match=r'row 2.*"23,899".*--decimal'):
        roads_in(write(tmp_path, "a.tsv", "Lij\t0\t1\n0\t0\t23,899\n1\t23,899\t0"))


def test_a_coordinate_system_may_be_spelt_the_old_way_but_may_not_name_a_file(tmp_path):
    graph = graph_of(nx.Graph)
    graph.graph["crs"] = {"init": "epsg:4326"}
    assert roads_in(graph)[0].frame.crs == "EPSG:4326"
    graph.graph["crs"] = f"+proj=longlat +ellps=WGS84 +nadgrids=@{tmp_path}/grid"
    with pytest.raises(InputError, match="not a coordinate system"):
        roads_in(graph)

"""Files as other programs export them."""

import struct

import numpy as np
import pytest
import shapely
from pyogrio.raw import write as write_raw
from pyproj import Geod

import gotplan
from gotplan import InputError
from instances.importers.account import Account
from instances.importers.inputs.sources import Source
from instances.importers.roads import read_roads
from instances.importers.tables.grids import Dialect
from instances.importers.zones.drawing import around
from instances.importers.zones.schedules import span
from tests.instances.importers.samples import SQUARE, collection, feature, roads_in, write, zones_in


def lines(folder, *attributes):
    features = [
        feature("LineString", [[9, 47], [9.01, 47 + number / 100]], **own)
        for number, own in enumerate(attributes)
    ]
    return roads_in(write(folder, "roads.geojson", collection(*features)))


def tables(folder, roads, nodes):
    account, nodes = Account(), Source(write(folder, "nodes.csv", nodes))
    return read_roads(write(folder, "roads.csv", roads), nodes, None, Dialect(), account), account


@pytest.mark.parametrize(
    ("attributes", "is_road"),
    [
        ({"ROUTE": "US 50"}, True),
        ({"Route": 13, "Boundary": "N", "railway": "no"}, True),
        ({"route": "ferry"}, False),
        ({"name": "drawn by hand"}, True),
        ({"osm_id": "7", "other_tags": '"piste:type"=>"downhill"'}, False),
        ({"@id": "way/7", "leisure": "track"}, False),
        ({"highway": "via_ferrata"}, False),
    ],
)
def test_which_lines_of_a_mixed_layer_are_roads(tmp_path, attributes, is_road):
    roads, _ = lines(tmp_path, {"highway": "primary"}, attributes)
    assert len(roads.segments) == 1 + is_road


def test_heres_direction_of_travel(tmp_path):
    roads, _ = lines(tmp_path, {"DIR_TRAVEL": "F"}, {"DIR_TRAVEL": "T"})
    assert roads.segments[["tail", "head", "oneway"]].tolist() == [(0, 1, True), (2, 0, True)]


def test_overpass_with_positions_in_its_ways(tmp_path):
    way = '<nd ref="1" lat="47" lon="9"/><nd ref="2" lat="47" lon="9.01"/>'
    text = f'<osm version="0.6"><way id="1">{way}<tag k="highway" v="primary"/></way></osm>'
    roads, _ = roads_in(write(tmp_path, "export.xml", text))
    assert roads.segments["length_m"] == pytest.approx([760.56], abs=0.01)


@pytest.mark.parametrize(
    ("data", "name"),
    [({"elements": []}, "Overpass JSON"), ({"spatialReference": {}, "features": []}, "Esri JSON")],
)
@pytest.mark.parametrize("read", [roads_in, zones_in])
def test_other_json_is_named(tmp_path, read, data, name):
    with pytest.raises(InputError, match=name):
        read(write(tmp_path, "export.json", data))


@pytest.mark.parametrize(("gap", "lengths"), [("0", [900, 800]), ("inf", [900, 0, 800])])
def test_zero_is_no_road_in_a_matrix_with_no_other_sign_for_it(tmp_path, gap, lengths):
    matrix = f",A,B,C\nA,0,900,0\nB,900,0,800\nC,{gap},800,0"
    roads, account = tables(tmp_path, matrix, "id,x,y\nA,0,0\nB,700,0\nC,0,0")
    assert roads.segments["length_m"].tolist() == lengths
    assert len(account.warnings) == (gap == "0")


@pytest.mark.parametrize(
    ("length", "x", "warns"), [(1200, 1000, 0), (1.2, 1000, 1), (1200, 1, 1), (1800, 1.5, 1)]
)
def test_kilometres_in_place_of_metres_are_noticed(tmp_path, length, x, warns):
    _, account = tables(tmp_path, f"from,to,length\nA,B,{length}", f"id,x,y\nA,0,0\nB,{x},0")
    assert sum("read as metres" in warning for warning in account.warnings) == warns


def test_drive_times_in_minutes(tmp_path):
    roads, _ = tables(tmp_path, "from,to,Time (min)\nA,B,2", "id,x,y\nA,0,0\nB,900,0")
    assert roads.segments["time_s"].tolist() == [120]


def radius_of(path):
    (shape,) = zones_in(path)[0].values()
    return Geod(ellps="WGS84").inv(9, 47, 9, shape.bounds[3])[2]


@pytest.mark.parametrize(
    "attributes",
    [
        {"radius": 926, "uom": "ft"},
        {"radius": "0.5 NM"},
        {"Radius (km)": 0.926},
        {"radius": 0.5, "radius_uom": "NM"},
        {"radius": 0.926, "unit": "km"},
    ],
)
def test_a_radius_in_any_unit(tmp_path, attributes):
    path = write(tmp_path, "zones.geojson", feature("Point", [9, 47], **attributes))
    assert 926 <= radius_of(path) < 928


def test_a_radius_in_an_unknown_unit_is_refused(tmp_path):
    path = write(tmp_path, "zones.geojson", feature("Point", [9, 47], radius=2, radius_unit="rods"))
    with pytest.raises(InputError, match="2 rods"):
        zones_in(path)


def test_a_kml_pin_with_a_radius_is_a_circle(tmp_path):
    data = '<ExtendedData><Data name="Radius"><value>400</value></Data></ExtendedData>'
    text = f"<kml><Placemark>{data}<Point><coordinates>9,47</coordinates></Point></Placemark></kml>"
    assert 400 <= radius_of(write(tmp_path, "zones.kml", text)) < 401


def test_a_curve_in_a_geopackage_keeps_its_size(tmp_path):
    x, y, r = 2_600_000, 1_200_000, 5000
    ring = struct.pack("<BII10d", 1, 8, 5, x, y + r, x + r, y, x, y - r, x - r, y, x, y + r)
    curves = np.array([struct.pack("<BII", 1, 10, 1) + ring], dtype=object)
    write_raw(path := tmp_path / "z.gpkg", curves, [], [], geometry_type="Unknown", crs="EPSG:2056")
    (shape,) = zones_in(path)[0].values()
    inside = around(np.array(shape.centroid.coords[0]), np.arange(360.0), np.full(360, r - 1))
    assert shapely.contains_xy(shape, *inside.T).all()


def test_a_pin_that_labels_a_zone_is_not_said_to_block_nothing(tmp_path):
    pins = [feature("Point", [9, 47], name=name) for name in ("Airport", "Lost")]
    zones = collection(*pins, feature("Polygon", [SQUARE], name="Airport"))
    _, account = zones_in(write(tmp_path, "zones.geojson", zones))
    assert account.tallies[0].left_out.total() == 2
    assert account.warnings[0].endswith('block nothing: "Lost"')


@pytest.mark.parametrize(
    ("zone", "at", "blocks"),
    [("", "09:00", 1), ("", "11:00", 1), ("", "13:00", 0), ("Z", "09:00", 0)],
)
def test_times_without_a_time_zone_may_be_local(tmp_path, zone, at, blocks):
    times = {"valid_from": f"2027-05-03T08:00{zone}", "valid_to": f"2027-05-03T10:00{zone}"}
    path = write(tmp_path, "zones.geojson", feature("Polygon", [SQUARE], **times))
    assert len(zones_in(path, window=span(f"2027-05-03T{at}+02:00"))[0]) == blocks


def test_tables_without_positions_give_a_plan_for_the_truck(tmp_path):
    files = {"r": "from,to,length\nA,B,1000", "s": "node\nA", "p": "node\nB"}
    paths = [write(tmp_path, f"{name}.csv", text) for name, text in files.items()]
    instance, account = gotplan.import_instance(*paths)
    assert 'no position: "A", "B"' in account.warnings[-1]
    assert gotplan.solve(instance, iterations=1).got_s == pytest.approx(240)

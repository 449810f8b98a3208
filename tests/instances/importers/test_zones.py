import io
import zipfile

import numpy as np
import pytest
import shapely
from hypothesis import given, strategies as st

from gotplan import InputError
from instances.common import limits
from instances.importers.zones.drawing import around, polygons
from instances.importers.zones.heights import parse_floor
from instances.importers.zones.records import Area, Circle
from instances.importers.zones.schedules import span
from tests.instances.importers.samples import (
    SQUARE,
    collection,
    feature,
    write,
    write_layer,
    zones_in,
)

CENTRE = np.array([9.0, 47.0])
HEAD = "AC R\nAN Z\nAL GND\nAH FL50\nV X=47:00.000 N 009:00:00E\n"
POLYGON = (
    "<Polygon><outerBoundaryIs><LinearRing><coordinates>9,47,500 9.1, 47 9.1,47.1"
    "</coordinates></LinearRing></outerBoundaryIs></Polygon>"
)


def ring(radius_m, first=0, last=360, centre=CENTRE):
    return around(centre, np.linspace(first, last, 721), np.full(721, radius_m))


def covers(shape, points):
    return shapely.intersects_xy(shape, *points.T)


def is_circle(shape, radius_m):
    return covers(shape, ring(radius_m)).all() and not covers(shape, ring(radius_m * 1.002)).any()


def openair(folder, text):
    return zones_in(write(folder, "a.txt", text))[0]["Z"]


def test_an_openair_circle_on_the_last_line(tmp_path):
    assert is_circle(openair(tmp_path, HEAD + "DC 0.21598"), 400)


@pytest.mark.parametrize(
    ("arc", "inside", "outside"),
    [
        ("DA 2,0,90", (1, 89), (95, 355)),
        ("V D=-\nDA 2,0,90", (91, 359), (5, 85)),
        ("DB 47:02:00 N 009:00:00 E, 46:58:00 N 009:00:00 E", (1, 179), (185, 355)),
        ("V D=-\nDB 47:02N 9:00E,46:58N 9:00E * west", (181, 359), (5, 175)),
    ],
)
def test_openair_arcs(tmp_path, arc, inside, outside):
    shape = openair(tmp_path, f"{HEAD}DP 47:00:00 N 009:00:00 E\n\n{arc}")
    assert covers(shape, ring(3704, *inside)).all()
    assert not covers(shape, ring(3000, *outside)).any()
    assert not covers(shape, ring(3715)).any()


def test_the_direction_of_arcs_is_reset_by_each_record(tmp_path):
    text = f"{HEAD.replace('Z', 'Y')}V D=-\nDA 2,0,90\n{HEAD}DA 2,0,90"
    assert not covers(openair(tmp_path, text), ring(3000, 100, 350)).any()


def test_an_airway_has_its_width(tmp_path):
    shape = openair(tmp_path, HEAD + "V W=2\nDY 47:00N 8:50E\nDY 47:00N 9:10E")
    assert covers(shape, ring(1840)).all()
    assert not covers(shape, ring(1950, -1, 1)).any()


def test_a_long_edge_is_covered_as_a_parallel_and_as_a_geodesic(tmp_path):
    shape = openair(
        tmp_path, HEAD + "DP 47:00N 8:00E\nDP 47:00N 10:00E\nDP 46:00N 10:00E\nDP 46:00N 8:00E"
    )
    assert covers(shape, np.array([(9, 47.004), (9, 46.0001)])).all()


@pytest.mark.parametrize(
    "line", ["DP 47:00:00 N", "DP 47:75:00 N 9:00:00 E", "DC -1", "DA 1,2", "DX 1"]
)
def test_a_broken_zone_is_an_error_unless_it_is_ignored(tmp_path, line):
    path = write(tmp_path, "a.txt", HEAD + line)
    with pytest.raises(InputError, match=r"a\.txt: line 6: .*--ignore"):
        zones_in(path)
    assert zones_in(path, ignore=["z"])[1].tallies[0].left_out == {'ignored as "z"': 1}


@pytest.mark.parametrize(
    ("text", "metres", "above_sea"),
    [
        ("GND", 0, False), ("0 MSL", 0, False), ("1000 ft", 304.8, True), ("1500MSL", 457.2, True),
        ("300m AGL", 300, False), ("300mAGL", 300, False), ("1000ft GND", 304.8, False),
        ("FL 95", 2895.6, True), ("500M AMSL", 500, True), ("2000ftAMSL", 609.6, True),
        ("by NOTAM", 0, False), ("100m AGL/423m AMSL", 0, False),
    ],
)  # fmt: skip
def test_floors(text, metres, above_sea):
    assert parse_floor(text, "ft")[:2] == (pytest.approx(metres), above_sea)


@pytest.mark.parametrize(
    ("properties", "rules", "blocks"),
    [
        ({}, {}, True),
        ({"restriction": "NO_RESTRICTION"}, {}, False),
        ({"restriction": "something new"}, {}, True),
        ({"restriction": "CONDITIONAL"}, {}, True),
        ({"restriction": "CONDITIONAL"}, {"ignore": ["conditional"]}, False),
        ({"type": "REQ_AUTHORIZATION"}, {"ignore": ["req_authorisation"]}, False),
        ({"lower": 120, "lowerRef": "AGL", "uom": "M"}, {}, True),
        ({"lower": 121, "lowerRef": "AGL", "uom": "M"}, {}, False),
        ({"lowerLimit": 300, "lowerVerticalReference": "AGL", "uomDimensions": "FT"}, {}, True),
        ({"lower": 300, "lowerRef": "AGL"}, {}, True),
        ({"lower": "900 m AMSL"}, {}, True),
        ({"lower": "900 m AMSL"}, {"ground_m": 700}, False),
        ({"lower": "900 m AMSL"}, {"ground_m": 800}, True),
        ({"lower": "10006 ft"}, {}, False),
        ({"lower": 0, "upper": "100 m AMSL"}, {"ground_m": 800}, True),
        ({"lowerLimit": {"value": 1000, "unit": 1, "referenceDatum": 0}}, {}, False),
        (
            {
                "geometry": {
                    "lowerLimit": 150,
                    "lowerVerticalReference": "AGL",
                    "uomDimensions": "M",
                }
            },
            {},
            False,
        ),
    ],
)
def test_what_blocks_is_counted(tmp_path, properties, rules, blocks):
    data = collection(feature("Polygon", [SQUARE], **properties))
    found, account = zones_in(write(tmp_path, "a.geojson", data), **rules)
    tally = account.tallies[0]
    assert (len(found), tally.kept.total(), tally.left_out.total()) == (blocks, blocks, not blocks)


@pytest.mark.parametrize("corner", [[1e308, 47], [9], "9 47", None, [9, 91]])
def test_a_corner_that_is_no_position_is_an_error(tmp_path, corner):
    with pytest.raises(InputError, match=r"a\.json: feature 1"):
        zones_in(write(tmp_path, "a.json", feature("Polygon", [[corner, *SQUARE]])))


def test_class_g_is_free_unless_its_type_restricts(tmp_path):
    kinds = {"free": "AC G", "P": "AC G\nAY P", "E": "AC E", "FIR": "AC UNC\nAY FIR"}
    text = "".join(f"{kind}\nAN {name}!\nV X=47N 9E\nDC 1\n" for name, kind in kinds.items())
    path = write(tmp_path, "a.txt", text)
    assert set(zones_in(path)[0]) == {"P!", "E!"}
    assert set(zones_in(path, ignore=["E", "G"])[0]) == {"P!"}


def test_ed269_keeps_the_low_volumes_only(tmp_path):
    volumes = [
        {
            "uomDimensions": "M",
            "lowerLimit": lower,
            "lowerVerticalReference": "AGL",
            "horizontalProjection": {"type": "Circle", "center": [9, 47], "radius": radius},
        }
        for lower, radius in ((None, 500), ("100", 1000), (150, 3000))
    ]
    zone = {"identifier": "Z", "restriction": "PROHIBITED", "geometry": volumes}
    for data in ({"features": [zone]}, {"UASZoneList": [zone]}, [zone], zone):
        assert is_circle(zones_in(write(tmp_path, "a.json", data))[0]["Z"], 1000)


def test_ed318_has_circles_and_limits_in_its_geometry(tmp_path):
    zone = feature(
        "Point", [9, 47], name=[{"text": "Y", "lang": "de"}, {"text": "Z", "lang": "en-GB"}]
    )
    low, high = (
        zone["geometry"]
        | {"extent": {"subType": "Circle", "radius": radius}}
        | {"layer": {"lower": lower, "lowerReference": "AGL", "uom": "ft"}}
        for lower, radius in ((300, 800), (400, 2000))
    )
    zone["geometry"] = {"type": "GeometryCollection", "geometries": [low, high]}
    assert is_circle(zones_in(write(tmp_path, "a.json", collection(zone)))[0]["Z"], 800)


NIGHTS = {"schedule": [{"day": ["SAT"], "startTime": "22:00:00.00+02:00", "endTime": "04:00Z"}]}
MAY = {"permanent": "NO", "startDateTime": "2027-05-01T00:00Z", "endDateTime": "2027-05-31"}


@pytest.mark.parametrize(
    ("period", "at", "blocks"),
    [
        (MAY, "2027-05-31T23:00Z", True),
        (MAY, "2027-06-01T01:00+02:00", True),
        (MAY, "2027-06-01T01:00", False),
        (MAY | {"permanent": "YES"}, "2030-01-01", True),
        (MAY | {"endDateTime": "soon"}, "2020-01-01", True),
        (NIGHTS, "2027-05-01T19:59Z", False),
        (NIGHTS, "2027-05-01T20:00Z", True),
        (NIGHTS, "2027-05-02T03:00Z", True),
        (NIGHTS, "2027-05-02T20:30Z", False),
        (NIGHTS, "2027-05-01", True),
        (NIGHTS | MAY, "2027-06-05", False),
        (
            {"schedule": [{"day": ["SAT"], "startEvent": "SR", "endEvent": "SS"}]},
            "2027-05-01T12:00",
            True,
        ),
    ],
)
def test_schedules(tmp_path, period, at, blocks):
    path = write(tmp_path, "a.json", feature("Polygon", [SQUARE], applicability=[period]))
    assert len(zones_in(path, window=span(at))[0]) == blocks
    assert len(zones_in(path)[0]) == 1


@pytest.mark.parametrize(
    ("times", "blocks"),
    [
        ("2027-05-01T00:00Z/2027-05-01T24:00Z", True),
        ("NONE/2027-05-01T11:00Z", False),
        ("NONE", True),
    ],
)
def test_openair_activation_times(tmp_path, times, blocks):
    path = write(tmp_path, "a.txt", f"{HEAD}AA {times}\nDC 1")
    assert len(zones_in(path, window=span("2027-05-01T12:00Z"))[0]) == blocks


def kmz(**documents):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in documents.items():
            archive.writestr(f"{name}.kml", f'<kml xmlns="urn:kml">{content}</kml>')
    return data.getvalue()


def test_every_folder_and_document_of_a_kmz_is_read(tmp_path):
    table = "<![CDATA[<tr><td>Regel / Restriction:</td><td> NO_RESTRICTION </td></tr>]]>"
    data = kmz(
        doc=f"<Folder><Folder><Placemark><name>A</name>{POLYGON}</Placemark></Folder></Folder>"
        "<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>"
        "<Placemark><name>pin</name><Point><coordinates>9,47</coordinates></Point></Placemark>",
        more=f"<Placemark><name>B</name><MultiGeometry>{POLYGON}</MultiGeometry></Placemark>"
        f"<Placemark><description>{table}</description>{POLYGON}</Placemark>",
    )
    found, account = zones_in(write(tmp_path, "a.kmz", data))
    assert set(found) == {"A", "B"}
    assert account.tallies[0].left_out.total() == 2
    assert '"pin"' in account.warnings[0]


def test_kml_cannot_reach_other_files_or_fill_memory(tmp_path, monkeypatch):
    other = write(tmp_path, "other.kml", "<kml/>")
    entity = f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{other.as_uri()}">]><kml>&e;</kml>'
    with pytest.raises(InputError, match="entities"):
        zones_in(write(tmp_path, "a.kml", entity))
    link = "<kml><NetworkLink><Link><href>other.kml</href></Link></NetworkLink></kml>"
    with pytest.raises(InputError, match="not followed"):
        zones_in(write(tmp_path, "a.kml", link))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacked bytes"):
        zones_in(write(tmp_path, "a.kmz", kmz(doc=" " * 2000)))


def test_every_layer_of_a_geopackage_is_read_in_its_own_system(tmp_path):
    path = write_layer(tmp_path / "a.gpkg", "one", [shapely.Polygon(SQUARE)], name=["A"])
    write_layer(path, "two", [shapely.Point(2683304, 1247926).buffer(5)], "EPSG:2056", name=["B"])
    write_layer(path, "roads", [shapely.LineString(SQUARE)])
    found, account = zones_in(path)
    assert set(found) == {"A", "B"}
    assert found["B"].contains(shapely.Point(8.5417, 47.3769))
    assert account.tallies[0].left_out == {"in a layer of lines": 1}


BOX = [(0, 0), (9, 0), (9, 9), (0, 9)]
INNER = [(3, 3), (3, 6), (6, 6), (6, 3)]


@pytest.mark.parametrize(
    ("rings", "area"),
    [
        ([BOX], 81),
        ([BOX, INNER], 72),
        ([INNER, BOX], 81),
        ([BOX, BOX], 81),
        ([[(0, 0), (4, 4), (4, 0), (0, 4)]], 8),
        ([BOX + BOX], 81),
        ([[*BOX, (0, 0), *INNER, (3, 3)]], 72),
        ([[*BOX, (0, 0), *INNER[:1], *INNER[::-1]]], 81),
        ([[(0, 0), (9, 0), (0, 0)]], 10.1),
    ],
)
def test_rings_are_repaired_without_losing_ground(rings, area):
    shape = polygons([Area([np.array(r, dtype=float) for r in rings])], None, 0, "")
    assert shape.is_valid
    assert shape.area == pytest.approx(area, rel=0.01)


@given(st.floats(-180, 180), st.floats(-75, 75), st.floats(1, 200_000), st.floats(0, 500))
def test_a_circle_only_grows(lon, lat, radius, clearance):
    centre = np.array([lon, lat])
    shape = polygons([Circle(centre, radius)], "EPSG:4326", clearance, "")
    edge = ring(radius + clearance, centre=centre)
    edge[:, 0] = (edge[:, 0] + 180) % 360 - 180
    assert covers(shape, edge).all()


@given(
    st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30)), min_size=1, max_size=9),
    st.floats(1, 900),
)
def test_the_clearance_is_kept_round_any_ring(corners, clearance):
    points = np.array(corners) / 1000 + (24, 60)
    bare, grown = (polygons([Area([points])], "EPSG:4326", m, "") for m in (0, clearance))
    assert bare.area > 0
    for corner in points[covers(bare, points)]:
        assert covers(grown, ring(clearance, centre=corner)).all()

"""Airspace that a file states in an odd way, or only in part, is never lost in silence."""

import json
from datetime import datetime, time

import numpy as np
import pytest
import shapely
from hypothesis import given, strategies as st
from pyproj import Transformer

from gotplan import Instance
from instances.data.notices import airspace_notices
from instances.importers.zones.schedules import span
from tests.instances.importers.samples import (
    REGION,
    SQUARE,
    collection,
    feature,
    region,
    write,
    write_layer,
    zones_in,
)

REEF = [[179.98, -16.86], [-179.98, -16.86], [-179.98, -16.84], [179.98, -16.84]]
LONG = [[9.6, 50.05], [10.4, 50.05], [10.4, 50.1], [9.6, 50.1], [9.6, 50.05]]
NEAR = [[10.05, 50.03], [10.06, 50.03], [10.06, 50.04], [10.05, 50.03]]
GROUND = {"value": 0, "unit": 1, "referenceDatum": 0}


def kml(tag, points):
    inner = f"<coordinates>{' '.join(f'{x},{y}' for x, y in points)}</coordinates>"
    if tag == "Polygon":
        inner = f"<outerBoundaryIs><LinearRing>{inner}</LinearRing></outerBoundaryIs>"
    return f"<kml><Placemark><{tag}>{inner}</{tag}></Placemark></kml>"


def ed269(points):
    return {"geometry": [{"horizontalProjection": {"type": "Polygon", "coordinates": [points]}}]}


def blocked(folder, content, *points):
    (shape,) = zones_in(write(folder, "zones", content))[0].values()
    return shapely.contains_xy(shape, *np.array(points).T).tolist()


@pytest.mark.parametrize(
    "content",
    [
        *(kml(tag, REEF) for tag in ("Polygon", "LinearRing", "LineString")),
        feature("Polygon", [REEF]),
        feature("Polygon", [REEF[1:] + REEF[:1]]),
        feature("Polygon", [[REEF[0], [180, -16.86], [-180, -16.86], *REEF[1:]]]),
        ed269(REEF),
    ],
)
def test_a_ring_across_the_antimeridian(tmp_path, content):
    points = [(x, -16.845) for x in (179.995, -179.995, 179.9, 0)]
    assert blocked(tmp_path, content, *points) == [True, True, False, False]


def test_a_hole_and_a_projected_ring_across_the_antimeridian(tmp_path):
    hole = [[-179.99, -16.855], [179.99, -16.855], [179.99, -16.845], [-179.99, -16.845]]
    points = (179.985, -16.85), (179.995, -16.85), (0, -16.85)
    assert blocked(tmp_path, feature("Polygon", [REEF, hole]), *points) == [True, False, False]
    fiji = Transformer.from_crs(4326, 3460, always_xy=True)
    data = collection(feature("Polygon", [[fiji.transform(*p) for p in REEF]]), crs="EPSG:3460")
    assert blocked(tmp_path, data, *points) == [True, True, False]


@pytest.mark.parametrize(
    ("ring", "point"),
    [
        ([[-180, 40], [180, 40], [180, 50], [-180, 50]], (9, 47)),
        ([[-179, -80], [179, -80], [179, 80], [-179, 80]], (9, 47)),
        ([[-100, 40], [100, 40], [100, 50], [-100, 50]], (9, 47)),
        ([[-100, 40], [100, 40], [100, 50], [-100, 50]], (170, 47)),
        ([[0, 80], [120, 80], [-120, 80]], (-50, 85)),
    ],
)
def test_a_ring_that_may_span_the_globe_blocks_both_ways(tmp_path, ring, point):
    assert blocked(tmp_path, feature("Polygon", [ring]), point) == [True]


@pytest.mark.parametrize(
    ("content", "curved"),
    [
        (kml("LinearRing", LONG), True),
        (kml("LineString", LONG), True),
        (ed269(LONG), True),
        (feature("Polygon", [LONG], type=1, icaoClass=8), True),
        (kml("Polygon", LONG), False),
        (feature("Polygon", [LONG]), False),
    ],
)
def test_a_long_edge_in_doubt_is_covered_both_ways(tmp_path, content, curved):
    points = (10, 50.1005), (10, 50.0501), (10, 50.101)
    assert blocked(tmp_path, content, *points) == [curved, True, False]


@pytest.mark.parametrize(
    ("properties", "ignore", "blocks"),
    [
        *(({"type": code, "icaoClass": 8}, [], False) for code in (10, 11, 27, 33)),
        ({"type": 0, "icaoClass": 6}, [], False),
        ({"type": "33", "lowerLimit": json.dumps(GROUND)}, [], False),
        ({"type": 33}, [], True),
        ({"type": 99, "icaoClass": 6}, [], True),
        ({"type": 0, "icaoClass": 8}, [], True),
        ({"type": 3, "icaoClass": 6}, ["G"], True),
        ({"type": 6, "icaoClass": 6}, [], True),
        ({"type": 6, "icaoClass": 6}, ["RMZ"], False),
        ({"type": 36, "icaoClass": 3}, ["MCTR"], False),
        ({"type": 4, "icaoClass": 3}, ["D"], False),
        ({"type": 4, "icaoClass": 3}, ["4"], False),
    ],
)
def test_openaips_codes(tmp_path, properties, ignore, blocks):
    zone = feature("Polygon", [SQUARE], **properties)
    assert len(zones_in(write(tmp_path, "a.json", zone), ignore=ignore)[0]) == blocks


def test_openaips_own_json(tmp_path):
    geometry = feature("Polygon", [SQUARE])["geometry"]
    items = [{"name": f"T{n}", "type": n, "icaoClass": 8, "geometry": geometry} for n in (3, 33)]
    for data in (items, {"items": items, "totalCount": 2}):
        found, account = zones_in(write(tmp_path, "a.json", data))
        assert (list(found), account.warnings) == (["T3"], [])


INNER = {"name": [{"text": "Helipad", "lang": "en"}], "type": "REQ_AUTHORIZATION"}


@pytest.mark.parametrize(
    "properties",
    [
        {"UASZone": INNER, "zoneAuthority": {"name": "Office"}},
        {"UASZone": json.dumps(INNER)},
        {"UASZone.name": "Helipad", "UASZone_type": INNER["type"]},
        INNER | {"name": json.dumps(INNER["name"])},
    ],
)
def test_nested_attributes(tmp_path, properties):
    path = write(tmp_path, "a.json", feature("Polygon", [SQUARE], **properties))
    assert list(zones_in(path)[0]) == ["Helipad"]
    assert not zones_in(path, ignore=["req_authorisation"])[0]


@pytest.mark.parametrize(
    ("unit", "blocks"), [({}, 0), ({"uom": "m"}, 0), ({"uom": ""}, 1), ({"UOM": None}, 1)]
)
def test_an_ed318_floor_with_an_empty_unit_is_in_feet(tmp_path, unit, blocks):
    layer = {"lower": 300, "lowerReference": "AGL"} | unit
    inside = feature("Polygon", [SQUARE])
    inside["geometry"]["layer"] = layer
    for zone in (inside, feature("Polygon", [SQUARE], verticalLayer=layer)):
        assert len(zones_in(write(tmp_path, "a.json", zone))[0]) == blocks


def timed(**period):
    return feature("Polygon", [SQUARE], **period)


SUNRISE = {"startTime": "08:00Z", "endTime": "09:00Z", "startEvent": "SR"}


@pytest.mark.parametrize(
    ("content", "blocks"),
    [
        ("AC R\nAA 2027-05-03T00:00/2027-05-03T02:00\nV X=47N 9E\nDC 1", 1),
        ("AC R\nAA 2027-05-03T00:00Z/2027-05-03T02:00Z\nV X=47N 9E\nDC 1", 0),
        (timed(schedule=[{"day": ["MON"]}]), 1),
        (timed(schedule=[{"day": ["TUE"]}]), 0),
        (timed(schedule=[SUNRISE]), 1),
        (timed(endTime="202705041200"), 1),
        (timed(endDate="1899-12-30"), 1),
        (timed(activeUntil="2027-05-01T00:00Z"), 0),
    ],
)
def test_a_time_in_doubt_blocks(tmp_path, content, blocks):
    monday = span("2027-05-03T01:00+02:00")
    assert len(zones_in(write(tmp_path, "zones", content), window=monday)[0]) == blocks


def said(folder, *zones, ignore=(), **members):
    """The import's warnings about a file, and the notices for a plan."""
    path = write(folder, "a.json", collection(feature("Polygon", [NEAR]), *zones, **members))
    instance, account = region(zones=path, ignore=ignore)
    warnings = [warning for warning in account.warnings if "a.json" in warning]
    return " ".join(warnings), " ".join(airspace_notices(instance, None, 3600))


@pytest.mark.parametrize(
    ("members", "incomplete"),
    [
        ({"exceededTransferLimit": True}, True),
        ({"properties": {"exceededTransferLimit": True}}, True),
        ({"numberMatched": 14, "numberReturned": 1}, True),
        ({"totalFeatures": 2}, True),
        ({"totalFeatures": "unknown", "links": [{"rel": "next", "href": "2"}]}, True),
        ({"nextPage": 2}, True),
        ({"exceededTransferLimit": False, "numberMatched": 1, "links": [{"rel": "next"}]}, False),
        ({"links": [{"rel": "self"}], "next": None}, False),
    ],
)
def test_an_incomplete_file_is_said(tmp_path, members, incomplete):
    for text in said(tmp_path, **members):
        assert "incomplete" in text if incomplete else not text


def test_lines_pins_and_ignored_zones_are_said(tmp_path):
    warning, notice = said(tmp_path, feature("LineString", NEAR[:2], name="High Street"))
    assert 'lines, not areas: "High Street"' in warning
    assert "Lines, not areas, were given for 1 zone." in notice
    assert "no outline" in said(tmp_path, feature("Point", NEAR[0]))[1]
    _, notice = said(tmp_path, feature("Polygon", [NEAR], name="Park"), ignore=["park"])
    assert notice == 'Drones may cross 1 zone ignored on request: "park".'
    path = write_layer(tmp_path / "a.gpkg", "zones", [shapely.Polygon(NEAR)])
    instance, account = region(zones=write_layer(path, "cables", [shapely.LineString(NEAR)]))
    assert any("lines in layers of their own" in warning for warning in account.warnings)
    assert "block nothing" in airspace_notices(instance, None, 0)[0]


def test_no_airspace_is_said(tmp_path):
    instance, account = region()
    assert any("no airspace" in warning for warning in account.warnings)
    assert "has no no-fly zones, so" in airspace_notices(instance, None, 0)[0]
    elsewhere = region(zones=write(tmp_path, "a.json", feature("Polygon", [SQUARE]))).instance
    assert "within a drone's reach" in airspace_notices(elsewhere, None, 0)[0]
    files = [REGION / "substation.kml", write(tmp_path, "b.json", collection())]
    assert "held no zones" in airspace_notices(region(zones=files).instance, None, 0)[0]


@pytest.fixture(scope="module", params=["now", "0.1"])
def morning(request):
    """The example's Sunday market is left out on a Monday, from 08:00 to 12:00."""
    times = {"at": "2027-05-03T08:00+02:00", "until": "2027-05-03T12:00+02:00"}
    instance = region(zones=REGION / "geozones.ed318.json", **times).instance
    if request.param == "now":
        return instance
    released = ("notes", "zones_kept", "zones_left_out")
    return instance.replace(
        meta={"import": {key: instance.meta["import"][key] for key in released}}
    )


@pytest.mark.parametrize(
    ("start", "hours", "notice"),
    [
        ("2027-05-03T08:00+02:00", 4, ""),
        ("2027-05-03T06:00Z", 4, ""),
        ("2027-05-03T08:00", 4, ""),
        (
            "2027-05-03T08:00Z",
            4,
            "starts at 2027-05-03 08:00 UTC and takes 4 h. It may cross 1 zone",
        ),
        ("2027-05-03T07:59+02:00", 1, "import again"),
        (
            "2027-05-09T08:00+02:00",
            1,
            "chosen for 2027-05-03 08:00+02:00 to 2027-05-03 12:00+02:00",
        ),
        ("0001-01-01T00:00+14:00", 1e9, "import again"),
        (time(7), 1, "starts at 07:00"),
        (time(9), 1, "has no date"),
        (None, 4, "has no date"),
        (None, 5, "this plan takes 5 h"),
    ],
)
def test_a_plan_outside_the_imports_times_is_said(morning, start, hours, notice):
    start = datetime.fromisoformat(start) if isinstance(start, str) else start
    notices = airspace_notices(morning, start, 3600 * hours)
    assert len(notices) == bool(notice)
    assert notice in "".join(notices)


def test_a_higher_cruise_than_the_imports_is_said(tmp_path):
    zones = collection(*(feature("Polygon", [NEAR], lower=f"{m} m AGL") for m in (0, 150)))
    instance = region(zones=write(tmp_path, "a.json", zones)).instance
    assert not airspace_notices(instance, None, 0)
    assert "at 160 m" in airspace_notices(instance.replace(drone={"altitude_m": 160}), None, 0)[0]


KEYS = ["import", "notes", "zones_kept", "zones_left_out", "zones_window", "zones_altitude_m"]
WORDS = ["not active at that time", "2027-05-03", "Schedules are applied for noon.", "ignored as "]
LEAVES = st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(WORDS)
NESTED = st.recursive(
    LEAVES, lambda own: st.lists(own) | st.dictionaries(st.sampled_from(WORDS), own), max_leaves=4
)


@given(NESTED | st.dictionaries(st.sampled_from(KEYS), NESTED))
def test_any_meta_is_coped_with(facts):
    instance = Instance(nodes=[{"id": "D", "kind": "depot"}], meta={"import": facts})
    assert "no no-fly zones" in airspace_notices(instance, time(8), 60)[0]

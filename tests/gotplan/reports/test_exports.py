import csv
import json
from datetime import datetime, timedelta
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
import shapely
from pyogrio import read_info
from pyogrio.raw import read

import gotplan
from gotplan import InputError, Instance
from tests.gotplan.reports.samples import (
    HOSTILE,
    case_data,
    fleet_day,
    on_globe,
    plane_at,
    small,
    square,
)
from tests.support import case, case_path, plan_path

ATHENS = plane_at(23.7, 38.0)


def in_gis(path, layer=None):
    """The features as GDAL reads them."""
    meta, _, shapes, columns = read(path, layer=layer, datetime_as_string=True)
    return [
        dict(zip(meta["fields"], values, strict=True), shape=shape)
        for shape, *values in zip(shapely.from_wkb(shapes), *columns, strict=True)
    ]


def layer_of(path, layer):
    return [feature for feature in in_gis(path) if feature["layer"] == layer]


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_gis_opens_geojson_in_the_right_place(tmp_path):
    data, plan = small()
    gotplan.export(on_globe(data, ATHENS), plan, path := tmp_path / "a.geojson", start="08:00")
    assert read_info(path)["crs"] == "EPSG:4326"
    start, door, _ = layer_of(path, "stop")
    assert start["shape"].coords[0] == pytest.approx((23.7, 38.0))
    assert str(door["arrival"]) == "08:06:00"
    assert [parcel["mode"] for parcel in layer_of(path, "parcel")] == ["truck", "drone", "unserved"]
    [zone] = layer_of(path, "zone")
    assert zone["shape"].geoms[0].exterior.is_ccw


def test_a_gis_keeps_the_view_of_a_time_past_midnight(tmp_path):
    gotplan.export(case("paper"), plan_path("paper"), path := tmp_path / "a.geojson", start="22:00")
    assert layer_of(path, "stop")[-1]["arrival"] == "26:19:50"


def test_planar_geojson_follows_bends_and_is_not_taken_for_degrees(tmp_path):
    data, plan = small()
    data["zones"]["features"].append(square(900_000, 0, 901_000, 1000, "far away"))
    gotplan.export(Instance(**data), plan, path := tmp_path / "a.geojson")
    assert "metre" in read_info(path)["crs"]
    out, back = (list(leg["shape"].coords) for leg in layer_of(path, "route"))
    assert out == back[::-1] == [(0, 0), (900, 1000), (500, 3000), (0, 4000)]
    assert [zone["name"] for zone in layer_of(path, "zone")] == ["zone"]


@pytest.mark.parametrize("listed", [False, True])
def test_flights_bend_round_zones(tmp_path, listed):
    data, plan = small()
    data["flights"] = [{"site": "D", "node": "B"}] if listed else None
    gotplan.export(Instance(**data), plan, path := tmp_path / "a.geojson")
    [flight] = layer_of(path, "flight")
    assert list(flight["shape"].coords) == [(0, 0), (9000, 1000), (11000, 1000), (20000, 0)]


@pytest.mark.parametrize("centre", [(23.7, 38.0), (18.9, 69.6), (-70.6, -33.4)])
@pytest.mark.parametrize("name", ["town-50-0", "region-50-0"])
def test_no_exported_flight_enters_a_zone(tmp_path, name, centre):
    plane = plane_at(*centre)
    problem = gotplan.prepare(on_globe(case_data(name), plane))
    for suffix in ("geojson", "gpx"):
        gotplan.export(problem, plan_path(name), tmp_path / f"a.{suffix}")
    flights = layer_of(tmp_path / "a.geojson", "flight")
    flights += [track for track in in_gis(tmp_path / "a.gpx", "tracks") if track["type"] == "drone"]

    def in_metres(shape):  # a GIS joins points by lines that are straight in degrees
        dense = shapely.segmentize(shape, 0.001)
        return shapely.transform(dense, lambda points: np.column_stack(plane(*points.T)))

    zones, lines = in_metres(problem.airspace.shape), in_metres([f["shape"] for f in flights])
    assert shapely.intersects(zones.buffer(0.5), lines).any()
    assert not shapely.intersects(zones.buffer(-0.5), lines).any()


def test_lines_are_cut_at_the_date_line(tmp_path):
    data, plan = small()
    del data["zones"], data["parcels"][2]
    gotplan.export(on_globe(data, plane_at(179.9, -17)), plan, path := tmp_path / "a.geojson")
    west, east = layer_of(path, "flight")[0]["shape"].geoms
    assert (west.bounds[2], east.bounds[0]) == (180, -180)
    assert west.coords[-1][1] == east.coords[0][1]
    assert west.length + east.length < 0.2


def test_gpx_has_tracks_and_with_a_date_times(tmp_path):
    data, plan = small()
    instance, path = on_globe(data, ATHENS), tmp_path / "a.gpx"
    gotplan.export(instance, plan, path, start="08:00")
    assert "<time>" not in path.read_text() and "Arrive 08:06:00, leave" in path.read_text()
    gotplan.export(instance, plan, path, start="2027-05-04T08:00+03:00")
    assert [track["name"] for track in in_gis(path, "tracks")] == ["Truck", "Flight B from D"]
    door = in_gis(path, "waypoints")[1]
    assert door["name"] == "Stop 1: A"
    assert door["time"].startswith("2027-05-04T05:06:00")
    assert ATHENS(*door["shape"].coords[0]) == pytest.approx((0, 4000), abs=0.01)


def test_the_schedule_has_clock_times(tmp_path):
    gotplan.export(case("paper"), plan_path("paper"), path := tmp_path / "a.csv", start="22:00")
    stops = rows_of(path)
    assert [row["stop"] for row in stops] == ["0", "2", "12", "13", "8", "7", "0"]
    assert (stops[1]["arrival"], stops[1]["by_drone"]) == ("22:35:51", "2, 3, 12")
    assert (stops[-1]["arrival"], stops[-1]["arrival_s"]) == ("26:19:50", "15589.74")
    gotplan.export(case("paper"), plan_path("paper"), path, table="parcels")
    assert [(row["stop_number"], row["delivered"]) for row in rows_of(path)][3] == ("5", "04:03:55")


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("22:00", timedelta(hours=26, minutes=19, seconds=50)),
        ("2027-05-04 22:00+02:00", datetime(2027, 5, 5, 2, 19, 50)),
    ],
)
def test_a_workbook_has_real_times(tmp_path, start, end):
    gotplan.export(case("paper"), plan_path("paper"), path := tmp_path / "a.XLSX", start=start)
    book = openpyxl.load_workbook(path)
    assert book["stops"]["D8"].value == end
    assert book["parcels"].max_row == 14
    assert dict(book["summary"].values)["got_s"] == 15589.74


def test_ids_stay_text(tmp_path):
    data, plan = small(HOSTILE)
    problem = gotplan.prepare(on_globe(data, ATHENS))
    for suffix in ("geojson", "gpx", "csv", "xlsx"):
        gotplan.export(problem, plan, tmp_path / f"a.{suffix}")
    assert {feature["name"] for feature in in_gis(tmp_path / "a.geojson")} >= set(HOSTILE)
    assert ElementTree.parse(tmp_path / "a.gpx").find("{*}metadata/{*}name").text == HOSTILE[0]
    assert rows_of(tmp_path / "a.csv")[1]["stop"] == "'=1+1"
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx")["stops"]["B3"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_the_command_writes_what_it_can_and_says_why_there_is_no_gpx(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = cli("export", "paper", plan_path("paper"))
    assert done.status == 0
    assert "paper.gpx: not written" in done.err and "no crs" in done.err
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".csv", ".geojson", ".xlsx"]
    done = cli("export", "paper", plan_path("paper"), "--out", "a.gpx", "--out", "a.csv")
    assert done.status == 2 and "no crs" in done.err
    assert (tmp_path / "a.csv").exists() and not (tmp_path / "a.gpx").exists()
    with pytest.raises(InputError, match="no crs"):
        gotplan.export("paper", plan_path("paper"), "a.gpx")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--out", "a.kml"], "should end in one of .geojson"),
        (["--out", "missing/a.csv"], "folder does not exist"),
        (["--out", "plan.geojson"], "is an input"),
        (["--out", "a.csv", "--start", "25:00"], 'start "25:00"'),
        (["--out", "a.csv", "--table", "roads"], "stops or parcels"),
    ],
)
def test_bad_usage_writes_nothing(cli, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (plan := tmp_path / "plan.geojson").write_bytes(plan_path("paper").read_bytes())
    done = cli("export", case_path("paper"), plan, *arguments)
    assert done.status == 2 and cause in done.err
    assert list(tmp_path.iterdir()) == [plan] and "route" in json.loads(plan.read_text())


@pytest.mark.parametrize(("command", "suffix"), [("export", "csv"), ("report", "html")])
def test_a_file_that_was_not_named_is_never_replaced(
    cli, tmp_path, monkeypatch, caplog, command, suffix
):
    monkeypatch.chdir(tmp_path)
    for name in ("paper", "paper-2"):
        (tmp_path / f"{name}.{suffix}").write_text("mine")
    done = cli(command, "paper", plan_path("paper"))
    assert done.status == 0 and f"Wrote paper-3.{suffix}" in done.out
    assert [path.read_bytes() for path in tmp_path.iterdir()].count(b"mine") == 2
    assert f"not replacing paper.{suffix}" in caplog.text


def test_release_0_1s_columns_keep_their_places(tmp_path):
    gotplan.export(*fleet_day(), path := tmp_path / "a.xlsx", partial=True)
    stops, parcels, summary = (
        list(sheet.values) for sheet in openpyxl.load_workbook(path).worksheets[:3]
    )
    assert " ".join(stops[0]).startswith(
        "stop_number stop kind arrival departure takeoff last_drone_home arrival_s departure_s "
        "takeoff_s last_drone_home_s wait_s by_truck by_drone "
    )
    assert " ".join(parcels[0]).startswith(
        "parcel node mode stop_number stop takeoff delivered drone_home takeoff_s delivered_s "
        "drone_home_s flight_m truck_in_pool sites_in_pool unserved_reason "
    )
    assert dict(summary)["drones_by_base"] == "1 at depot D, 1 on truck 2"
    assert "no no-fly zones" in summary[-2][1] and "authorisation" in summary[-1][1]


def test_a_fleets_tables(tmp_path, caplog):
    def table(name, *columns):
        gotplan.export(*fleet_day(), path := tmp_path / "a.csv", table=name, partial=True)
        return [" ".join(filter(None, map(row.get, columns))) for row in rows_of(path)]

    assert table("stops", "truck", "stop_number", "x", "idle_s")[1:5] == [
        *("1 1 6000.0 1200.0", "1 2 0.0 0.0", "2 0 0.0 0.0", "2 1 0.0 0.0")
    ]
    assert table("parcels", "mode", "truck", "latest", "y", "phone", "parcel_mode")[:3] == [
        *("truck 1 09:00:00 150.0 '+423 007 ring twice", "left_out 0.0", "drone -1200.0")
    ]
    assert table("trucks", "load_kg", "back", "slack_s") == [
        *("8.0 08:41:00 1200.0", "2.0 08:15:00 1560.0", "0.0 08:00:00")
    ]
    assert table("flights", "base", "drone", "turn", "parcel", "takeoff") == [
        *("depot D 1 1 d1 08:00:00", "depot D 1 2 d2 08:13:00", "truck 2 1 1 h 08:05:00")
    ]
    assert "no no-fly zones" in caplog.text


def test_map_files_have_each_truck_and_a_parcel_at_its_address(tmp_path):
    instance, plan = fleet_day(ATHENS)
    for suffix in ("geojson", "gpx"):
        gotplan.export(instance, plan, tmp_path / f"a.{suffix}", partial=True)
    geojson, gpx = tmp_path / "a.geojson", tmp_path / "a.gpx"
    parcel, stop = layer_of(geojson, "parcel")[0], layer_of(geojson, "stop")[1]
    assert (parcel["name"], parcel["parcel_Name"]) == ("a", "Ann <b>")
    assert ATHENS(*parcel["shape"].coords[0]) == pytest.approx((6000, 150), abs=0.01)
    assert ATHENS(*stop["shape"].coords[0]) == pytest.approx((6000, 0), abs=0.01)
    assert len({(leg["truck"], leg["stroke"]) for leg in layer_of(geojson, "route")}) == 2
    routes = in_gis(gpx, "routes")
    assert [(r["name"], len(r["shape"].coords)) for r in routes] == [("Truck 1", 3), ("Truck 2", 3)]
    assert routes[0]["shape"].coords[1] == stop["shape"].coords[0]
    tags = [element.tag.partition("}")[2] for element in ElementTree.parse(gpx).getroot()]
    assert tags == sorted(tags, key=["metadata", "wpt", "rte", "trk"].index)
    assert all("no no-fly zones" in path.read_text() for path in (geojson, gpx))
    assert "phone: +423 007" in gpx.read_text() and "<type>left_out" in gpx.read_text()

import csv
import json

import numpy as np
import pytest
import shapely
from pymavlink import mavwp
from pymavlink.dialects.v20 import common as mav
from scipy.interpolate import RegularGridInterpolator

import gotplan
from gotplan import InputError, Instance
from tests.gotplan.reports.samples import (
    by,
    case_data,
    fleet_day,
    hill,
    on_globe,
    plane_at,
    small,
    square,
)
from tests.support import plan_path

ALPS = plane_at(9.5, 47)
FLYING = {"speed_ms": 10, "altitude_m": 100}


def loaded(path):
    loader = mavwp.MAVWPLoader()
    return [loader.wp(number) for number in range(loader.load(str(path)))]


def flown(path):
    """Longitude, latitude and altitude of each item of a .waypoints that has a place."""
    return np.array([(i.y, i.x, i.z) for i in loaded(path) if i.frame != mav.MAV_FRAME_MISSION])


def fences(path):
    polygons = json.loads(path.read_text())["geoFence"]["polygons"]
    assert not any(fence["inclusion"] for fence in polygons)
    return [shapely.Polygon(np.fliplr(fence["polygon"])) for fence in polygons]


def in_metres(shape, plane):
    dense = shapely.segmentize(shape, 0.002)
    return shapely.transform(dense, lambda points: np.column_stack(plane(*points.T)))


def test_both_files_hold_the_same_delivery(cli, tmp_path, caplog):
    instance, plan = fleet_day(ALPS, drone=FLYING)
    gotplan.save(instance, tmp_path / "day.json")
    gotplan.save(gotplan.evaluate(instance, plan, partial=True), tmp_path / "plan.json")
    folder = tmp_path / "new" / "missions"
    done = cli("export", tmp_path / "day.json", tmp_path / "plan.json", "--missions", folder)
    assert done.status == 0 and "Wrote 3 missions" in done.out and "pilot must review" in done.out
    assert "no terrain" in caplog.text and "no no-fly zones" in (folder / "notices.txt").read_text()
    with (folder / "timetable.csv").open(encoding="utf-8-sig") as file:
        names = [row["mission"] for row in csv.DictReader(file)]
    assert names == ["D_drone1_turn01_d1", "D_drone1_turn02_d2", "H_drone1_turn01_h"]

    home, *items = loaded(folder / f"{names[0]}.waypoints")
    commands = [mav.enums["MAV_CMD"][item.command].name[8:] for item in items]
    way = ["NAV_TAKEOFF", "DO_CHANGE_SPEED", "NAV_WAYPOINT", "NAV_LAND"]
    assert commands == [*way, "DO_GRIPPER", "NAV_DELAY", *way]
    assert (home.x, home.y, home.current) == (47, 9.5, 1)
    assert (items[0].frame, items[0].z) == (mav.MAV_FRAME_GLOBAL_RELATIVE_ALT, 100)
    assert ALPS(items[3].y, items[3].x) == pytest.approx((0, -1200), abs=0.01)
    assert (items[1].param2, items[4].param2, items[5].param1) == (
        10,
        mav.GRIPPER_ACTION_RELEASE,
        60,
    )

    plan = json.loads((folder / f"{names[0]}.plan").read_text())
    assert plan.keys() == {
        "fileType",
        "version",
        "groundStation",
        "mission",
        "geoFence",
        "rallyPoints",
    }
    assert plan["mission"]["plannedHomePosition"] == [47, 9.5, 0]
    assert [(i["command"], i["frame"], *i["params"][4:]) for i in plan["mission"]["items"]] == [
        (item.command, item.frame, item.x, item.y, item.z) for item in items
    ]


@pytest.mark.parametrize("centre", [(18.9, 69.6), (-70.6, -33.4)])
def test_no_mission_comes_near_a_zone_and_those_near_it_are_fenced(tmp_path, centre):
    plane = plane_at(*centre)
    problem = gotplan.prepare(on_globe(case_data("region-50-0"), plane))
    result = gotplan.evaluate(problem, plan_path("region-50-0"))
    gotplan.export(problem, result, missions=tmp_path)
    zones, clearances = in_metres(problem.airspace.shape, plane), []
    for path in tmp_path.glob("*.waypoints"):
        line = in_metres(shapely.LineString(flown(path)[:, :2]), plane)
        clearances.append(line.distance(zones))
        planned_m = result.deliveries[path.stem.split("_")[-1]].flight_m
        assert line.length / 2 == pytest.approx(planned_m, rel=0.002)
        rings = fences(path.with_suffix(".plan"))
        assert not any(ring.exterior.is_ccw for ring in rings)
        fenced = in_metres(shapely.union_all(rings), plane)
        assert not fenced.intersects(line)
        assert zones.intersection(line.buffer(990)).difference(fenced.buffer(0.1)).is_empty
    assert len(clearances) == sum(way.mode == "drone" for way in result.assignment.values())
    assert 4.9 < min(clearances) < 5.1


def one_flight(tmp_path, zones, plane=ALPS):
    """From (0, 0) to (20000, 0), read back in metres."""
    data, plan = small()
    data["zones"]["features"] = zones
    del data["parcels"][2]
    gotplan.export(on_globe(data, plane), plan, missions=tmp_path)
    [path] = tmp_path.glob("*.waypoints")
    line = shapely.LineString(np.column_stack(plane(*flown(path)[:, :2].T)))
    return line, [in_metres(fence, plane) for fence in fences(path.with_suffix(".plan"))]


def test_a_narrow_gap_is_flown_and_warned_of(tmp_path, caplog):
    gap = [square(9000, -3000, 9100, 1000), square(9000, 1003, 9100, 9000)]
    line, rings = one_flight(tmp_path, gap)
    assert len(rings) == 2 and 0.45 < min(shapely.distance(line, rings)) < 0.55
    assert 'parcel "B" comes within 0.5 m of a zone' in caplog.text


def test_a_flight_inside_a_ring_is_fenced_in_and_not_out(tmp_path):
    ring, hole = square(-900, -900, 20900, 5900), square(-500, -500, 20500, 5500)
    ring["geometry"]["coordinates"] += hole["geometry"]["coordinates"]
    line, rings = one_flight(tmp_path, [ring])
    assert not shapely.intersects(line, rings).any()
    assert all(shapely.contains_xy(rings, x, y).any() for x, y in ((-700, 0), (5000, -700)))


def test_a_round_zone_has_few_corners(tmp_path):
    disc = shapely.Point(10000, 1200).buffer(1000, quad_segs=200)
    shape = {"type": "Polygon", "coordinates": [list(disc.exterior.coords)]}
    line, [fence] = one_flight(tmp_path, [{"geometry": shape}])
    assert fence.covers(disc) and not fence.intersects(line)
    assert len(fences(next(tmp_path.glob("*.plan")))[0].exterior.coords) < 40


def test_longitudes_stay_within_the_date_line(tmp_path):
    data, plan = small()
    data["zones"]["features"] = [square(13000, -3000, 15000, 1000)]
    del data["parcels"][2]
    gotplan.export(on_globe(data, plane_at(179.9, -17)), plan, missions=tmp_path)
    longitudes = flown(next(tmp_path.glob("*.waypoints")))[:, 0]
    assert -180 <= longitudes.min() < -179.9 and 179.9 <= longitudes.max() <= 180
    [fence] = fences(next(tmp_path.glob("*.plan")))
    assert -180 < fence.bounds[0] < fence.bounds[2] < -179.9


def test_heights_follow_the_ground(tmp_path):
    terrain = hill(9.5, 47)
    instance, plan = fleet_day(ALPS, drone=FLYING, terrain=terrain)
    gotplan.export(instance, plan, missions=tmp_path, partial=True)
    axes = 47.05 - 0.001 * np.arange(81), 9.47 + 0.001 * np.arange(131)
    ground = RegularGridInterpolator(axes, np.array(terrain["heights_m"]))
    path = tmp_path / "D_drone1_turn01_d1.waypoints"
    assert {item.frame for item in loaded(path)} == {mav.MAV_FRAME_GLOBAL, mav.MAV_FRAME_MISSION}
    points = flown(path)
    on_ground = np.abs(points[:, 2] - ground(points[:, 1::-1])) < 0.1
    assert on_ground.sum() == 3 and 10 < len(points) < 40
    air = points[~on_ground]
    between = np.linspace(air[:-1], air[1:], 200).reshape(-1, 3)
    assert np.abs(between[:, 2] - ground(between[:, 1::-1]) - 100).max() < 6.2


def test_any_ids_give_distinct_files_in_the_folder(tmp_path):
    data, plan = small(("../D", "A", "B", "zone"))
    ids = ["a/b", "A:B", "..", "é" * 300]
    data["parcels"] = [{"id": name, "node": "B"} for name in ids]
    plan = {"route": ["../D"] * 2, "assignment": dict.fromkeys(ids, by("drone", "../D"))}
    gotplan.export(on_globe(data, ALPS), plan, missions=tmp_path / "out")
    assert len({path.name.lower() for path in tmp_path.glob("out/D_*.plan")}) == len(ids)
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


@pytest.mark.parametrize("name", ["old.plan", "timetable.csv", "D_drone1_turn01_B.waypoints"])
def test_a_folder_with_other_missions_is_left_alone(tmp_path, name):
    data, plan = small()
    instance = on_globe(data, ALPS)
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"it holds {name}"):
        gotplan.export(instance, plan, missions=tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    (tmp_path / name).rename(tmp_path / "mine.txt")
    for _ in range(2):
        gotplan.export(instance, plan, missions=tmp_path)
    assert len(list(tmp_path.iterdir())) == 5


def test_what_cannot_be_flown_is_refused(tmp_path):
    data, plan = small()
    with pytest.raises(InputError, match="no crs"):
        gotplan.export(Instance(**data), plan, missions=tmp_path / "out")
    with pytest.raises(InputError, match="altitude_m is 0"):
        gotplan.export(*fleet_day(ALPS), missions=tmp_path / "out", partial=True)
    assert not list(tmp_path.iterdir())

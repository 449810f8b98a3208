import random

import numpy as np
import pytest

import gotplan
from gotplan import InputError, import_instance
from tests.instances.importers.samples import REGION, region, write
from tests.instances.importers.test_lawful import invented_town

TODAY, TOMORROW = REGION / "fleet-parcels.csv", REGION / "next-parcels.csv"
VALLEY = {
    "sites": REGION / "fleet-sites.csv",
    "vehicles": REGION / "fleet.toml",
    "zones": [REGION / "airspace.openair", REGION / "geozones.ed318.json"],
}


@pytest.fixture(scope="module")
def base():
    return region(**VALLEY, parcels=TODAY).instance


def test_the_command_writes_what_a_full_import_writes(cli, tmp_path):
    first, second, full = (tmp_path / f"{name}.json" for name in ("first", "second", "full"))
    files = ["--roads", REGION / "roads.osm", "--terrain", REGION / "hill.hgt.zip"]
    files += ["--sites", VALLEY["sites"], "--vehicles", VALLEY["vehicles"]]
    files += ["--zones", REGION / "substation.kml", "--wind-ms", 3, "--wind-from", 270]
    cli("import", *files, "--parcels", TODAY, "--out", first)
    cli("import", *files, "--parcels", TOMORROW, "--out", full)
    done = cli("import", "--base", first, "--parcels", TOMORROW, "--out", second)
    assert "wind of 3 m/s from 270° is kept" in done.err
    assert gotplan.load(second) == gotplan.load(full)
    assert gotplan.load(second).terrain.grid.max() == 580
    assert "is an input" in cli("import", "--base", first, "--parcels", TODAY, "--out", first).err
    assert "should end in .json" in cli("import", "--parcels", TODAY, "--out", "day.csv").err


@pytest.mark.parametrize("seed", range(4))
def test_day_after_day_leaves_no_trace(tmp_path, seed):
    roads = invented_town(tmp_path, rng := random.Random(seed))
    sites = write(
        tmp_path, "sites.csv", "id,lon,lat,kind\nD,10.004,50.0001,depot\nH,10.05,50.02,hub"
    )
    day = None
    for number in range(4):
        spots = [
            (rng.randrange(5) + rng.choice([0, 0.4, 0.7]), rng.randrange(6)) for _ in range(25)
        ]
        rows = [
            f"p{number}-{n},{10 + x / 100},{50 + y / 100},{rng.choice(['', '', 90])}"
            for n, (x, y) in enumerate([*spots, (0.4, 0.01), (2.5, 9)])
        ]
        parcels = write(tmp_path, "parcels.csv", "\n".join(["id,lon,lat,service_s", *rows]))
        full = import_instance(roads, sites, parcels).instance
        day = import_instance(base=day, parcels=parcels).instance if day else full
        assert day == full
        assert day.forbidden_turns


@pytest.mark.parametrize(
    ("roads", "days"),
    [
        (
            "from,to,time_s\nA,B,60\nB,C,70\nC,E,80",
            ["id,node,service_s\np,C,5", "id,node\nq,C\nr,A"],
        ),
        ("from,to,time_s\nA,B,60\nB,C,70", ["id,x,y\nC,900,0", "id,node\nq,C\nr,B"]),
    ],
)
def test_parcels_name_the_nodes_of_a_table(tmp_path, roads, days):
    files = write(tmp_path, "roads.csv", roads), write(tmp_path, "sites.csv", "id,node\nDepot,A")
    today, tomorrow = (write(tmp_path, f"{n}.csv", text) for n, text in enumerate(days))
    day = import_instance(base=import_instance(*files, today).instance, parcels=tomorrow).instance
    assert day.digest() == import_instance(*files, tomorrow).instance.digest()


def test_a_matrix_serves_only_the_addresses_that_it_has(tmp_path):
    matrix = write(tmp_path, "m.csv", "time_s,D,A,B\nD,0,60,90\nA,70,0,40\nB,95,45,0")
    sites = write(tmp_path, "sites.csv", "id,x,y\nD,0,0")
    today = write(tmp_path, "a.csv", "id,x,y\nA,600,0\nB,900,300")
    first = import_instance(matrix, sites, today).instance
    day = import_instance(
        base=first, parcels=write(tmp_path, "b.csv", "id,x,y\nq,900,300")
    ).instance
    assert (day.parcels[0].node, day.drive_matrix) == ("B", first.drive_matrix)
    with pytest.raises(InputError, match='has no times for "q"'):
        import_instance(base=day, parcels=write(tmp_path, "c.csv", "id,x,y\nq,950,300"))


def test_an_engines_rows_match_sheets_that_have_only_ids(tmp_path):
    answer = write(tmp_path, "m.json", {"code": "Ok", "durations": [[0, 60], [70, 0]]})
    sites = write(tmp_path, "sites.csv", "id,kind\nD,depot")
    instance = import_instance(answer, sites, write(tmp_path, "p.csv", "id,drone\np,no")).instance
    assert instance.drive_matrix.time_s == ((0, 60), (70, 0))


def test_the_days_own_options_override(base):
    figures = {
        "depot_drones": 5,
        "truck": {"count": 3, "speed_kmh": 45},
        "drone": {"range_s": 1400},
    }
    options = {"parcels": TOMORROW, "start": "07:30", "name": "Tue", "wind_ms": 4, "wind_from": 90}
    day = import_instance(base=base, vehicles=figures, **options).instance
    assert (day.name, day.start, day.wind.speed_ms, day.depot.drones) == ("Tue", "07:30", 4, 5)
    assert (day.truck.count, day.truck.capacity_kg, day.drone.range_s) == (3, 60, 1400)
    assert max(road.speed_kmh or 0 for road in day.roads) == 45
    assert day.parcels[0].earliest_s == 1800


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"roads": REGION / "roads.osm", "ground": 0}, "--roads, --ground: cannot go with --base"),
        ({"at": "2027-05-04", "ferries": True}, "--at, --ferries: cannot go"),
        ({"vehicles": {"drone": {"altitude_m": 150}}}, "were chosen for 100 m"),
        ({"vehicles": {"truck": {"speed_kmh": 90}}}, "capped at 70 km/h"),
        ({"crs": "planar"}, "is on the globe"),
        ({"wind_ms": 3}, "give both"),
        ({"base": None}, "give --roads and --sites, or"),
    ],
)
def test_what_cannot_apply_is_refused(base, options, message):
    with pytest.raises(InputError, match=message):
        import_instance(**{"base": base, "parcels": TOMORROW} | options)


def test_zones_chosen_for_some_days_are_not_taken_for_another_in_silence():
    week = region(**VALLEY, at="2027-05-03", until="2027-05-07", start="2027-05-03T07:00").instance

    def said(start):
        return " ".join(import_instance(base=week, parcels=TOMORROW, start=start).account.warnings)

    assert "zones were chosen" not in said("2027-05-04T07:00")
    assert "but the trucks leave at 2027-05-09" in said("2027-05-09T07:00")
    assert "gives no date" in said(None)
    assert "only its time, 07:00, is kept" in said(None)


def test_the_sheets_system_and_the_snap_are_kept_but_an_assumed_start_is_not(tmp_path):
    options = {"crs": "EPSG:32632", "snap": 5000}
    first = region(parcels=TODAY, **options).instance
    parcels = write(tmp_path, "a.csv", "id,x,y\np,575000,5537000")
    day = import_instance(base=first, parcels=parcels).instance
    assert (first.start, day) == ("08:00", region(parcels=parcels, **options).instance)
    assert (
        "off the road" in import_instance(base=first, parcels=parcels, snap=200).account.warnings[0]
    )


def test_an_edit_to_a_part_of_a_road_is_kept():
    first = region(parcels=TOMORROW).instance
    slow = [r.model_copy(update={"speed_kmh": 5}) if r.to == "00431" else r for r in first.roads]
    day = import_instance(base=first.replace(roads=slow), parcels=TODAY).instance
    before, after = (sum(r.length_m for r in own if r.speed_kmh == 5) for own in (slow, day.roads))
    assert after == pytest.approx(before)
    assert before > 0


def test_a_base_that_does_not_tell_its_parcels_nodes_keeps_them(base):
    old = base.replace(meta={"import": base.meta["import"]})
    day, account = import_instance(base=old, parcels=TOMORROW)
    assert "stay on the roads" in account.warnings[0]
    new, full = map(gotplan.prepare, (day, region(**VALLEY, parcels=TOMORROW).instance))
    assert np.sort(new.drive_s, axis=None) == pytest.approx(
        np.sort(full.drive_s, axis=None), abs=0.01
    )


def test_a_generated_base_takes_nodes_and_positions(tmp_path):
    first = gotplan.generate(8)
    at = {node.id: np.array([node.x, node.y]) for node in first.nodes}
    x, y = (at[first.roads[0].from_] + at[first.roads[0].to]) / 2
    rows = f"id,node,x,y\na,{first.parcels[0].node},,\nb,,{x},{y}"
    day = import_instance(base=first, parcels=write(tmp_path, "a.csv", rows)).instance
    assert (day.nodes[:-1], len(day.roads)) == (first.nodes, len(first.roads) + 1)
    assert [parcel.node for parcel in day.parcels] == [first.parcels[0].node, "b"]
    assert import_instance(base=day, parcels=tmp_path / "a.csv").instance == day


def test_a_base_may_have_any_zone_that_an_instance_may(tmp_path):
    """Here with a height at one corner only, and a ring that is not closed."""
    ring = [[-9e9, -9e9, 120], [9e9, -9e9], [0, 9e9]]
    zones = {"features": [{"geometry": {"type": "Polygon", "coordinates": [ring]}}]}
    first = gotplan.generate(8).replace(zones=zones)
    rows = write(tmp_path, "a.csv", f"id,node\na,{first.parcels[0].node}")
    assert "in a zone" in str(import_instance(base=first, parcels=rows).account)

import shutil
from datetime import time

import pytest

import gotplan
from instances.data.clock import parse_start
from tests.instances.importers.samples import REGION, SQUARE, feature, region, write

ZONES = [REGION / name for name in ("airspace.openair", "geozones.ed318.json", "substation.kml")]


@pytest.fixture
def run(cli, tmp_path):
    """Import the example region; later options override the earlier ones."""
    files = ["--roads", REGION / "roads.osm", "--out", tmp_path / "region.json"]
    files += ["--sites", REGION / "sites.csv", "--parcels", REGION / "parcels.csv"]
    files += [word for path in ZONES for word in ("--zones", path)]
    return lambda *options: cli("import", *files, *options)


def test_the_example_region_becomes_an_instance_with_an_account(run, tmp_path):
    done = run()
    assert done.status == 0
    assert "1 left out: it states no restriction" in done.out
    assert "2,500 m above sea level" in done.out
    assert "not a flight authorisation" in done.out
    assert 'for the truck only: "Airfield café"' in done.err
    instance = gotplan.load(tmp_path / "region.json")
    assert instance == region(zones=ZONES).instance
    assert instance.zones.names == [
        "Lakeside airfield",
        "Heron marsh",
        "Sunday market",
        "Substation",
    ]
    assert str(REGION) not in (tmp_path / "region.json").read_text(encoding="utf-8")
    assert not gotplan.prepare(instance).unserved


def test_zones_are_chosen_by_time_and_restriction(run):
    def left_out(*options):
        return run("--json", *options).json["tallies"][2]["left_out"]

    assert left_out("--at", "2027-05-03", "--ignore", "conditional") == {
        'ignored as "conditional"': 1,
        "not active at that time": 1,
        "it states no restriction": 1,
    }
    assert len(left_out("--at", "2027-05-03", "--until", "2027-05-09")) == 1


def test_options_override_the_vehicle_file_and_the_truck_speed_caps_the_roads(run, tmp_path):
    run("--vehicles", REGION / "vehicles.toml", "--range-s", 2000, "--service-s", 0)
    instance = gotplan.load(tmp_path / "region.json")
    assert (instance.drone.range_s, instance.drone.speed_ms, instance.service_s) == (2000, 16, 0)
    assert {road.speed_kmh for road in instance.roads if road.length_m} == {70, 50, 48.28, 30}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--snap", "-1"), "snap: must not be negative"),
        (("--clearance", "nan"), "clearance"),
        (("--at", "Monday"), '--at "Monday"'),
        (("--until", "2027-05-03"), "--until needs --at"),
        (("--crs", "EPSG:1"), '--crs: "EPSG:1"'),
        (("--encoding", "rot13"), "--encoding"),
        (("--drone-speed-ms", "0"), "--drone-speed-ms (drone.speed_ms): "),
        (("--trucks", "0"), "--trucks (truck.count): "),
        (("--depot-drones", "-1"), "--depot-drones (depot_drones): must not be negative"),
        (("--laden-range-s", "900"), "needs payload_kg"),
        (("--start", "morning"), 'start "morning": should be a time'),
        (("--at", "08:00"), "is --start"),
        (("--roads", "absent.pbf"), "absent.pbf: cannot be read"),
        (("--zones", REGION / "sites.csv"), "sites.csv: line 1"),
        (("--parcels", REGION / "roads.geojson"), "has no Point features"),
    ],
)
def test_bad_usage_writes_nothing(run, tmp_path, options, message):
    done = run(*options)
    assert (done.status, list(tmp_path.iterdir())) == (2, [])
    assert message in done.err


@pytest.mark.parametrize("start", ["07:30", '"07:30"', "07:30:00 # early", "7:30 am"])
def test_the_vehicles_file_has_the_whole_fleet(tmp_path, start):
    text = (
        f"start = {start}\ndepot_drones = 3\nremote_depot_drones = 2\n"
        "[truck]\ncount = 2\ndrones = 1\ncapacity_kg = 90\n"
        "[drone]\npreflight_s = 45\npayload_kg = 2.5\nladen_range_s = 900\n"
    )
    instance = region(vehicles=write(tmp_path, "a.toml", text)).instance
    truck, drone = instance.truck, instance.drone
    assert parse_start(instance.start) == time(7, 30)
    assert [node.drones for node in instance.nodes[:3]] == [3, 2, None]
    assert (truck.count, truck.drones, truck.capacity_kg) == (2, 1, 90)
    assert (drone.preflight_s, drone.payload_kg, drone.laden_range_s) == (45, 2.5, 900)


@pytest.mark.parametrize(
    ("line", "option"),
    [("payload_kg = 2", ("--laden-range-s", 900)), ("laden_range_s = 900", ("--payload-kg", 2))],
)
def test_the_file_and_the_options_make_one_fleet(run, tmp_path, line, option):
    vehicles = write(tmp_path, "a.toml", f'start = "07:00"\ndepot_drones = 1\n[drone]\n{line}')
    run("--vehicles", vehicles, *option, "--depot-drones", 4, "--start", "9:15")
    instance = gotplan.load(tmp_path / "region.json")
    assert (instance.drone.payload_kg, instance.drone.laden_range_s) == (2, 900)
    assert (instance.depot.drones, instance.start) == (4, "9:15")


def test_an_input_is_never_overwritten(run, tmp_path):
    parcels = shutil.copy(REGION / "parcels.csv", tmp_path)
    assert "is an input" in run("--parcels", f"{parcels}#x", "--out", parcels).err
    shapes, table = write(tmp_path, "a.shp", ""), write(tmp_path, "a.dbf", "")
    assert "is an input" in run("--roads", shapes, "--out", table).err


def test_zones_elsewhere_or_with_swapped_axes_are_named(tmp_path):
    elsewhere = write(tmp_path, "a.json", feature("Polygon", [SQUARE]))
    assert "none of its zones" in region(zones=elsewhere).account.warnings[-1]
    swapped = write(tmp_path, "a.json", feature("Polygon", [[[50, 10], [50.1, 10], [50, 10.1]]]))
    with pytest.raises(gotplan.InputError, match="axes seem swapped"):
        region(zones=swapped)


def test_the_example_fleet_is_the_same_valley():
    files = {name: REGION / f"fleet-{name}.csv" for name in ("sites", "parcels")}
    instance = region(**files, vehicles=REGION / "fleet.toml").instance
    names = [parcel.details["Name"] for parcel in instance.parcels]
    assert names == [parcel.id for parcel in region().instance.parcels]
    first = instance.parcels[0]
    assert (first.id, first.weight_kg, first.latest_s) == ("00417", 14, 7200)
    assert (instance.truck.count, instance.depot.drones, instance.start) == (2, 2, "08:00")

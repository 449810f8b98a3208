import shutil

import pytest

import gotplan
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
    assert {road.speed_kmh for road in instance.roads} == {70, 50, 48.28, 30}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--snap", "-1"), "snap: must not be negative"),
        (("--clearance", "nan"), "clearance"),
        (("--at", "Monday"), '--at "Monday"'),
        (("--until", "2027-05-03"), "--until needs --at"),
        (("--crs", "EPSG:1"), '--crs: "EPSG:1"'),
        (("--encoding", "rot13"), "--encoding"),
        (("--drone-speed-ms", "0"), "speed_ms"),
        (("--roads", "absent.pbf"), "absent.pbf: cannot be read"),
        (("--zones", REGION / "sites.csv"), "sites.csv: line 1"),
        (("--parcels", REGION / "roads.geojson"), "has no Point features"),
    ],
)
def test_bad_usage_writes_nothing(run, tmp_path, options, message):
    done = run(*options)
    assert (done.status, list(tmp_path.iterdir())) == (2, [])
    assert message in done.err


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

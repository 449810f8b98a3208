import numpy as np
import pytest
from pyproj import Geod
from scipy.interpolate import RegularGridInterpolator

import gotplan
from gotplan import InputError, Instance
from instances.data.terrain import Terrain, packed
from instances.data.validation import validated
from instances.geography.flying import FlightRule, wind_vector
from instances.geography.ground import Ground

DRONE = {"speed_ms": 10, "altitude_m": 0, "climb_ms": 2, "descent_ms": 4}
WEST_WIND = {"speed_ms": 6, "from_deg": 270}
BLOCK = {"type": "Polygon", "coordinates": [[[800, 600], [900, -900], [700, -900]]]}


def day(x=1600, y=0, start=(0, 0), drone=None, **fields):
    """One parcel off the road."""
    depot = {"id": "D", "x": start[0], "y": start[1], "kind": "depot"}
    nodes, parcels = [depot, {"id": "A", "x": x, "y": y}], [{"id": "p", "node": "A"}]
    given = {"nodes": nodes, "parcels": parcels, "drone": DRONE | (drone or {})}
    return validated(Instance, given | fields, "day.json")


def ridge(*heights):
    """Heights every 800 m to the east."""
    return {"west": 0, "north": 1000, "step_x": 800, "step_y": 2000, "heights_m": [heights] * 2}


def ways(instance):
    problem = gotplan.prepare(instance)
    return problem.options.one_way_s[0], problem.back_s[0]


@pytest.mark.parametrize(
    ("x", "y", "times"), [(1600, 0, (100, 400)), (-1600, 0, (400, 100)), (0, 1600, (200, 200))]
)
def test_wind_on_the_plane_and_on_the_globe(x, y, times):
    assert ways(day(x, y, wind=WEST_WIND)) == pytest.approx(times)
    lon, lat, _ = Geod(ellps="WGS84").fwd(179.99, 60, np.degrees(np.arctan2(x, y)), 1600)
    on_globe = day(lon, lat, (179.99, 60), wind=WEST_WIND, crs="EPSG:4326")
    assert ways(on_globe) == pytest.approx(times, rel=1e-3)


def test_a_step_takes_the_longest_of_its_three_times():
    # Up 400 m and down 200 m: 200 s and 80 s out; 100 s and 100 s back.
    assert ways(day(terrain=ridge(0, 400, 200))) == pytest.approx((280, 200))
    assert ways(day(terrain=ridge(0, 400, 200), wind=WEST_WIND)) == pytest.approx((250, 400))
    assert ways(day(terrain=ridge(5, 5, 5), drone={"altitude_m": 40})) == pytest.approx((190, 190))


def test_the_delivery_uses_the_way_out():
    plan = {"route": ["D", "D"], "assignment": {"p": {"mode": "drone", "stop": "D"}}}
    result = gotplan.evaluate(day(wind=WEST_WIND, transshipment_s=0), plan)
    assert result.got_s == pytest.approx(100 + 60 + 400)
    assert result.deliveries["p"].delivered_s == pytest.approx(100 + 60)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"wind": WEST_WIND}, "it is 100 s out of range in a wind of 6 m/s"),
        ({"terrain": ridge(0, 400, 200)}, "it is 80 s out of range over the terrain"),
        ({"terrain": ridge(0, 400, 200), "wind": WEST_WIND}, "over the terrain and in a wind"),
        ({"wind": {"speed_ms": 10, "from_deg": 0}}, "cannot go in a wind of 10 m/s"),
        ({"terrain": ridge(0, 0)}, "leave the terrain's grid"),
        ({"terrain": ridge(0, None, 0)}, "leave the terrain's grid"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_each_lost_flight_has_its_reason(fields, reason):
    parcels = [{"id": "p", "node": "A"}, {"id": "q", "node": "A", "latest_s": 9000}]
    problem = gotplan.prepare(day(drone={"range_s": 400}, parcels=parcels, **fields))
    assert reason in problem.unserved["p"]
    assert reason in problem.barred["q", "D", False]


def test_a_flight_of_exactly_the_range_in_wind_is_in_range():
    assert not gotplan.prepare(day(wind=WEST_WIND, drone={"range_s": 500})).unserved


def test_the_laden_range_weighs_the_way_out():
    drone = {"range_s": 700, "payload_kg": 2, "laden_range_s": 350}
    fields = {"drone": drone, "parcels": [{"id": "p", "node": "A", "weight_kg": 2}]}
    assert not gotplan.prepare(day(wind=WEST_WIND, **fields)).unserved
    assert "weight" in gotplan.prepare(day(-1600, wind=WEST_WIND, **fields)).unserved["p"]


@pytest.mark.parametrize("flights", [None, [{"site": "D", "node": "A", "length_m": 2000}]])
def test_a_detour_is_timed_leg_by_leg(flights):
    zones = {"features": [{"geometry": BLOCK}]}
    # Two legs of 1,000 m, with 4.8 m/s of the wind along them and 3.6 m/s across.
    ahead = np.sqrt(100 - 3.6**2)
    times = ways(day(wind=WEST_WIND, zones=zones, flights=flights))
    assert times == pytest.approx((2000 / (ahead + 4.8), 2000 / (ahead - 4.8)))


def test_a_listed_flight_keeps_its_length_and_needs_positions():
    flights = [{"site": "D", "node": "A", "length_m": 3200}]
    assert ways(day(wind=WEST_WIND, flights=flights)) == pytest.approx((200, 800))
    assert ways(day(terrain=ridge(0, 400, 200), flights=flights)) == pytest.approx((360, 320))
    for cause, value in (("wind", WEST_WIND), ("terrain", ridge(0, 0, 0))):
        with pytest.raises(InputError, match=f'"A"\\): needs x and y .* depends on the {cause}'):
            gotplan.prepare(day(None, None, flights=flights, **{cause: value}))
        assert gotplan.prepare(day(None, None, flights=[], **{cause: value})).unserved
    nowhere = np.full((2, 2), np.nan)
    worst = FlightRule(day()).times(nowhere, wind_vector(6, 45), 1600)
    assert worst[:, 0] == pytest.approx((400, 100))


@pytest.mark.parametrize("west", [9.0, 179.95])
def test_rough_ground_agrees_with_very_short_steps(west):
    rng, geod = np.random.default_rng(1), Geod(ellps="WGS84")
    grid = rng.integers(0, 90, (101, 101)).astype(np.float32)
    terrain = {"west": west, "north": 61, "step_x": 1e-3, "step_y": 1e-3, "heights_m": packed(grid)}
    surface = RegularGridInterpolator([np.arange(101) / 1000] * 2, grid)
    winds = wind_vector(rng.uniform(0, 11, 500), rng.uniform(0, 360, 500))
    for ends in rng.uniform((west, 60.901), (west + 0.1, 60.999), (4, 2, 2)):
        ends[:, 0] = (ends[:, 0] + 180) % 360 - 180
        instance = day(*ends[1], ends[0], crs="EPSG:4326", terrain=terrain, wind=WEST_WIND)
        points = np.array(geod.npts(*ends.ravel(), 20_000, initial_idx=0, terminus_idx=0))
        heading, _, length = geod.inv(*points[:-1].T, *points[1:].T)
        rise = np.diff(surface(np.column_stack([61 - points[:, 1], (points[:, 0] - west) % 360])))

        def stepped(wind, heading=heading, length=length, rise=rise):
            sin, cos = np.sin(np.radians(heading)), np.cos(np.radians(heading))
            tail, cross = wind[0] * sin + wind[1] * cos, wind[0] * cos - wind[1] * sin
            for sign in (1, -1):
                level = length / (np.sqrt(100 - cross**2) + sign * tail)
                yield np.max([level, sign * rise / 2, -sign * rise / 4], axis=0).sum()

        assert ways(instance) == pytest.approx(list(stepped((6, 0))), rel=2e-3)
        times = FlightRule(instance).times(gotplan.prepare(instance).flight_path(0), winds)
        calm = np.hypot(*winds) < 10
        assert np.isinf(times[:, ~calm]).all()
        for wind in np.flatnonzero(calm)[:5]:
            assert times[:, wind] == pytest.approx(list(stepped(winds[:, wind])), rel=3e-3)


def test_heights_and_a_profile():
    terrain = Terrain(west=0, north=10, step_x=10, step_y=10, heights_m=[[0, 40, 0], [0, 0, 0]])
    ground = Ground(terrain, None)
    points = np.array([(5, 5), (10, 10), (20, 0), (21, 0), (np.nan, np.nan)])
    assert ground.heights(points) == pytest.approx([10, 40, 0, np.nan, np.nan], nan_ok=True)
    profile = ground.profile(np.array([(0.0, 10), (20, 10), (20, -5)]))
    assert np.interp([0, 10, 15, 25], profile.distance_m, profile.ground_m).tolist() == [
        0,
        40,
        20,
        0,
    ]
    assert (profile.distance_m[-1], *profile.points[-1]) == (35, 20, -5)
    assert np.isnan(profile.ground_m[-1])


def test_terrain_and_wind_travel_in_the_file(tmp_path):
    grid = np.array([[-412.3, 8848.8, np.nan], [0, 1, 2]], dtype=np.float32)
    for terrain in (ridge(0, None, 3), ridge() | {"heights_m": packed(grid)}):
        gotplan.save(instance := day(terrain=terrain, wind=WEST_WIND), tmp_path / "a.json")
        loaded = gotplan.load(tmp_path / "a.json")
        assert loaded == instance
    np.testing.assert_array_equal(loaded.terrain.grid, grid)
    assert len({d.digest() for d in (instance, day(wind=WEST_WIND), day())}) == 3


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"wind": {"speed_ms": 5}}, "wind.from_deg: is missing"),
        ({"wind": {"speed_ms": -1, "from_deg": 0}}, "wind.speed_ms: must not be negative"),
        ({"terrain": ridge(1)}, "at least 2 rows of 2"),
        ({"terrain": ridge(1, "high")}, r"terrain.heights_m\[0\]\[1\]: "),
        ({"terrain": ridge() | {"heights_m": [[1, 2], [3]]}}, "same length"),
        ({"terrain": ridge() | {"heights_m": packed(np.ones((9, 9)))[:-8]}}, "damaged"),
        ({"terrain": ridge(1, 2), "crs": "EPSG:4326"}, "should be in degrees"),
    ],
)
def test_bad_terrain_or_wind_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        day(1, 1, **fields)

import pickle
from itertools import permutations, product

import numpy as np
import pytest
import shapely
from hypothesis import given, settings, strategies as st
from pyproj import Geod

from gotplan import InputError, Instance
from instances.geography.airspace import Airspace, obstacles
from instances.geography.coordinates import LocalPlane
from tests.instances.naive_flights import naive_lengths
from tests.support import case

GLOBE = "EPSG:4326"
GEOD = Geod(ellps="WGS84")
seeds = st.integers(0, 2**32).map(np.random.default_rng)


def airspace(*polygons, crs=None):
    rings = [[np.asarray(ring, float).tolist() for ring in polygon] for polygon in polygons]
    zones = {"features": [{"geometry": {"type": "MultiPolygon", "coordinates": rings}}]}
    return Airspace(Instance(crs=crs, nodes=[{"id": "D", "kind": "depot"}], zones=zones))


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north)]


def fly(air, start, end, longest=np.inf):
    paths = air.shortest_flights(np.array([start], float), np.array([end], float), longest)
    return paths.length_m[0], air.polyline(np.vstack([start, *paths.bends.get(0, ()), end]))


def all_flights(air, points, longest=np.inf):
    starts, ends = np.repeat(points, len(points), axis=0), np.tile(points, (len(points), 1))
    length, bends = air.shortest_flights(starts, ends, longest)
    return length.reshape(len(points), len(points)), [
        (length[pair], air.polyline(np.vstack([starts[pair], *bends.get(pair, ()), ends[pair]])))
        for pair in np.flatnonzero(np.isfinite(length))
    ]


def grid_polygons(rng):
    """On so few integers, shared edges, touching corners and collinear points are the rule."""

    def ring():
        if rng.random() < 0.5:
            corner = rng.integers(0, 7, 2)
            return np.array(box(*corner, *(corner + rng.integers(1, 4, 2))))
        return rng.integers(0, 9, (rng.integers(3, 6), 2))

    return [[ring() for _ in range(rng.choice([1, 1, 1, 2, 3]))] for _ in range(rng.integers(1, 5))]


def assert_as_naive(air, points, longest):
    points = points[~air.contains(points)]
    lengths, flights = all_flights(air, points, longest)
    expected = naive_lengths(air.shape, points)
    assert lengths == pytest.approx(np.where(expected <= longest, expected, np.inf), abs=1e-6)
    for length, path in flights:
        assert np.hypot(*np.diff(path, axis=0).T).sum() == pytest.approx(length)
        along = (
            shapely.get_coordinates(shapely.LineString(path).segmentize(length / 99 + 1e-3))
            if length
            else path
        )
        inside = shapely.points(along[shapely.contains_xy(air.shape, *along.T)])
        assert (shapely.distance(inside, air.shape.boundary) < 1e-6).all()


@settings(max_examples=60)
@given(seeds, st.sampled_from([np.inf, 7.77]))
def test_flights_on_an_integer_grid_equal_the_naive_ones(rng, longest):
    assert_as_naive(airspace(*grid_polygons(rng)), rng.integers(-1, 10, (8, 2)) * 1.0, longest)


@settings(max_examples=20)
@given(seeds, st.sampled_from([np.inf, 6000]), st.sampled_from([0, 6e6]))
def test_flights_round_random_zones_equal_the_naive_ones(rng, longest, offset):
    zones = [[offset + rng.uniform(0, 6000, 2) + rng.uniform(0, 3000, (5, 2))] for _ in range(4)]
    assert_as_naive(airspace(*zones), offset + rng.uniform(0, 9000, (6, 2)), longest)


@settings(max_examples=40)
@given(seeds, st.sampled_from([0, 5e6]))
def test_turning_and_moving_the_map_changes_no_length(rng, offset):
    def moved(points):
        turned = points @ [1, 1j] * np.exp(0.7j)
        return offset + np.column_stack([turned.real, turned.imag]) * 100

    air = airspace(*(polygons := [rings[:1] for rings in grid_polygons(rng)]))
    points = rng.integers(-1, 10, (8, 2)) * 1.0
    points = points[~air.contains(points)]
    lengths, _ = all_flights(airspace(*[[moved(ring)] for (ring,) in polygons]), moved(points))
    assert lengths == pytest.approx(100 * all_flights(air, points)[0], abs=1e-3)


def test_a_third_zone_opens_no_slit_along_a_shared_edge():
    halves = [[(0, 0), (7, 3), (7, -9)]], [[(0, 0), (7, 3), (0, 9)]]
    for order in permutations([*halves, [box(2, -1, 5, 3)], [box(1, 0, 3, 2)]]):
        assert shapely.get_num_interior_rings(airspace(*order).shape) == 0
        assert fly(airspace(*order), (0, 0), (1, 3 / 7))[0] == np.inf


STAR = [(10 * np.cos(a), 10 * np.sin(a)) for a in np.arange(5) * 4 * np.pi / 5]
KEYHOLE = [(0, 0), (9, 0), (9, 9), (0, 9), (0, 0), (3, 3), (3, 6), (6, 6), (6, 3), (3, 3)]


@pytest.mark.parametrize(
    ("polygons", "inside", "outside"),
    [
        ([[[(0, 0), (4, 4), (4, 0), (0, 4)]]], [(0.5, 2), (3.5, 2)], [(2, 2), (2, 3)]),
        ([[STAR]], [(0, 0), (8, 0)], [(-8, 0)]),
        ([[box(0, 0, 4, 4) * 2]], [(2, 2)], [(4, 2), (0, 0)]),
        ([[box(0, 0, 4, 4)], [box(2, 2, 6, 6)]], [(3, 3), (4, 3)], [(4, 2)]),
        ([[KEYHOLE]], [(1, 1), (8, 8)], [(4, 5)]),
        ([[box(3, 3, 6, 6), box(0, 0, 9, 9)]], [(1, 1)], [(4, 4)]),
        ([[box(0, 0, 2, 2), box(5, 5, 7, 7)]], [(1, 1), (6, 6)], [(4, 4)]),
        ([[box(0, 0, 9, 9), box(1, 1, 8, 8), box(4, 4, 6, 6)]], [(5, 5)], [(2, 2)]),
        ([[box(0, 0, 9, 9), box(1, 1, 8, 8)], [box(0, 0, 5, 5)]], [(2, 2)], [(7, 7)]),
        ([[[(0, 0), (1, 1), (2, 2)]], [[(5, 5)] * 3]], [], [(1, 1), (5, 5), (np.nan, np.nan)]),
        ([[[(0, 0), (1, 3), (1, 0)]]], [(0.5, 1)], [(k / 10, 3 * k / 10) for k in range(11)]),
    ],
)
def test_repair_keeps_what_rings_enclose(polygons, inside, outside):
    air = airspace(*polygons)
    assert air.shape.is_valid
    expected = [True] * len(inside) + [False] * len(outside)
    assert air.contains(np.array(inside + outside, float)).tolist() == expected


@given(seeds)
def test_repair_keeps_every_point_that_a_ring_winds_round(rng):
    ring, points = rng.integers(0, 6, (rng.integers(3, 12), 2)), rng.uniform(0, 5, (50, 2))
    seen = (ring @ [1, 1j]) - (points @ [1, 1j])[:, None]
    wound = np.abs(np.angle(np.roll(seen, -1, axis=1) / seen).sum(axis=1)) > 1
    assert airspace([ring]).contains(points)[wound].all()


def test_a_flight_passes_where_zones_touch_but_not_along_a_shared_edge():
    touching = airspace([box(-9, 0, 0, 9)], [box(0, -9, 9, 0)])
    assert fly(touching, (-3, -4), (4, 3))[0] == pytest.approx(10)
    sharing = airspace([box(-4, 0, 0, 2)], [box(0, 0, 4, 2)])
    assert fly(sharing, (0, -3), (0, 5))[0] == pytest.approx(12)


def test_a_flight_leaves_a_hole_where_it_touches_the_outline():
    air = airspace([box(-9, 0, 9, 9), [(0, 0), (5, 5), (-5, 5)]])
    assert fly(air, (3, 4), (4, -3))[0] == pytest.approx(10)


@pytest.mark.parametrize("tenth", range(1, 9))
def test_rounding_opens_no_slit_along_a_slanted_shared_edge(tenth):
    a, b = (tenth / 10, 3 * tenth / 10), ((tenth + 1) / 10, 3 * (tenth + 1) / 10)
    air = airspace([[(0, 0), (1, 3), (1, 0)]], [[a, b, (-5, 3)]])
    assert fly(air, (0, 0), (1, 3))[0] == pytest.approx(4)


def test_a_detour_far_longer_than_the_straight_line_is_found_if_in_range():
    air = airspace([box(-1000, -1, 1000, 1)])
    assert fly(air, (0, -1), (0, 1), 2002)[0] == 2002
    assert fly(air, (0, -1), (0, 1), 2001.99)[0] == np.inf


def test_no_flight_starts_inside_a_zone():
    assert fly(airspace([box(0, 0, 9, 9)]), (4, 4), (20, 20))[0] == np.inf


def test_zones_still_block_if_buffering_loses_them(monkeypatch):
    buffer = shapely.buffer
    monkeypatch.setattr(
        obstacles.shapely, "buffer", lambda g, d, **kw: buffer(g, d if d > 0 else -99, **kw)
    )
    assert fly(airspace([box(-4, 0, 4, 2)]), (0, -3), (0, 5))[0] == pytest.approx(12)


def test_too_many_corners_are_refused(monkeypatch):
    monkeypatch.setattr("instances.common.limits.ZONE_CORNERS", 3)
    with pytest.raises(InputError, match="4 corners within the drones' range"):
        fly(airspace([box(-4, 0, 4, 2)]), (0, -3), (0, 5))


def test_a_pickled_problem_keeps_its_flights():
    problem = case("air-pocket")
    copy = pickle.loads(pickle.dumps(problem))
    assert len(problem.bends) > 0
    for option in problem.bends:
        assert np.array_equal(copy.flight_path(option), problem.flight_path(option))


def assert_clear(air, length, path):
    """The drawn path has the stated length, and is nowhere 3 cm inside a zone."""
    assert GEOD.line_length(*path.T) == pytest.approx(length, rel=1e-4, abs=1e-3)
    points = np.vstack([path, (path[1:] + path[:-1]) / 2])
    points = points[shapely.contains_xy(air.shape, *points.T)]
    metres = np.array([np.cos(np.radians(path[0, 1])), 1]) * 111_700
    boundary = shapely.transform(air.shape.boundary, lambda lon_lat: lon_lat * metres)
    assert (shapely.distance(shapely.points(points * metres), boundary) < 0.03).all()


@settings(max_examples=20)
@given(seeds, st.sampled_from([(24, 57), (-70, -33), (0, 0), (15, 84), (179.5, -17)]))
def test_flights_on_the_globe_equal_those_on_a_local_plane(rng, origin):
    def place(grid):
        return np.add(origin, grid / 64)

    air = airspace(*[[place(ring) for ring in rings] for rings in grid_polygons(rng)], crs=GLOBE)
    points = place(rng.integers(-1, 10, (6, 2)))
    points = points[~air.contains(points)]
    lengths, flights = all_flights(air, points, 1e5)
    for length, path in flights:
        assert_clear(air, length, path)
    # The grid's own plane finds the same ways, if longitude is shortened as it is at this place.
    east, north = (GEOD.inv(*place(4), *(place(4) + step))[2] * 1e3 for step in np.eye(2) / 1e3)
    flat = shapely.transform(air.shape, lambda xy: (xy - origin) * np.round([east, north]))
    expected = naive_lengths(flat, (points - origin) * np.round([east, north]))
    assert lengths == pytest.approx(
        expected, rel=1e-3 + 0.1 * np.radians(abs(np.tan(np.radians(origin[1]))))
    )


@pytest.mark.parametrize(("lat", "side"), list(product([-75, 0.5, 60], [-1, 1])))
def test_a_flight_between_points_on_an_edge_of_latitude_stays_out(lat, side):
    air = airspace([box(10, lat, 11, lat + side)], crs=GLOBE)
    start, end = (10.123, lat), (10.877, lat)
    assert not air.contains(np.array([start, end])).any()
    length, path = fly(air, start, end, 1e5)
    assert length == pytest.approx(GEOD.inv(*start, *end)[2], rel=1e-4)
    assert_clear(air, length, path)


def test_a_zone_cut_at_the_antimeridian_is_one_zone():
    cut = airspace([box(179.9, 10, 180, 10.1)], [box(-180, 10, -179.9, 10.1)], crs=GLOBE)
    whole = airspace([box(-0.1, 10, 0.1, 10.1)], crs=GLOBE)
    assert cut.contains(np.array([(180, 10.05), (-180, 10.05), (180, 10)])).tolist() == [1, 1, 0]
    for start, end, moved in [
        ((180, 9.9), (180, 10.2), [(0, 9.9), (0, 10.2)]),
        ((179.8, 10.04), (-179.8, 10.04), [(-0.2, 10.04), (0.2, 10.04)]),
    ]:
        length, path = fly(cut, start, end, 1e5)
        assert length == pytest.approx(fly(whole, *moved, 1e5)[0])
        assert np.abs(np.diff(path[:, 0])).max() < 1
        assert_clear(cut, length, path)


def test_a_flight_goes_round_a_polar_cap_and_across_the_pole_inside_a_band():
    cap = airspace([box(-180, 89.9, 180, 90)], crs=GLOBE)
    radius = GEOD.inv(0, 89.9, 0, 90)[2]
    length, path = fly(cap, (90, 89.8), (-90, 89.8), 1e5)
    assert length == pytest.approx(radius * (2 * np.sqrt(3) + np.pi / 3), rel=1e-5)
    assert_clear(cap, length, path)
    band = airspace([box(-180, 89.7, 180, 89.8)], crs=GLOBE)
    length, path = fly(band, (90, 89.9), (-90, 89.9), 1e5)
    assert length == pytest.approx(2 * radius)
    assert_clear(band, length, path)
    assert fly(band, (180, 89.9), (180, 89.6), 1e5)[0] == np.inf


def test_flights_far_apart_and_across_a_continent_are_geodesic():
    air = airspace([box(20, 30, 21, 65)], [box(-150, -41, -149.9, -39.9)], crs=GLOBE)
    starts, ends = np.array([(-10, 55), (-150.2, -40)]), np.array([(60, 55), (-149.7, -40)])
    lengths = air.shortest_flights(starts, ends, np.inf).length_m
    north = GEOD.line_length([-10, 20, 21, 60], [55, 65, 65, 55])
    south = GEOD.line_length([-150.2, -150, -149.9, -149.7], [-40, -39.9, -39.9, -40])
    assert lengths == pytest.approx([north, south], rel=1e-4)
    with pytest.raises(InputError, match="metres of flight"):
        fly(air, (0, 0), (179, 0))


def test_the_local_plane_keeps_lengths_across_the_antimeridian():
    points = np.array([(179.5, 70), (-179.2, 70.4), (np.nan, np.nan)])
    plane = LocalPlane(GLOBE, points)
    metres = plane.to_metres(points)
    assert np.hypot(*(metres[1] - metres[0])) == pytest.approx(GEOD.inv(*points[:2].ravel())[2])
    assert plane.from_metres(metres) == pytest.approx(points, nan_ok=True)

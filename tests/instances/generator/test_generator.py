import json

import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import given, settings, strategies as st
from scipy.spatial import KDTree

import gotplan
from gotplan import generate
from instances.files.loader import to_data


def road_graph(instance):
    return nx.Graph((road.from_, road.to) for road in instance.roads)


def zone_shapes(instance):
    return [shapely.Polygon(zone.polygons[0][0]) for zone in instance.zones.features]


def addresses(instance):
    places = {node.id: (node.x, node.y) for node in instance.nodes}
    return np.array([places[parcel.node] for parcel in instance.parcels])


def test_the_seed_alone_decides():
    assert generate(20, seed=3) == generate(20, seed=3)
    assert generate(20, seed=3).nodes != generate(20, seed=4).nodes


def test_an_instance_holds_the_options_that_make_it_again():
    instance = generate(15, preset="town", seed=7, network="grid", drone={"range_s": 900})
    assert generate(**instance.meta["generator"]) == instance


def test_other_zones_and_vehicles_leave_the_roads():
    changed = generate(30, zone_share=0.3, drone={"range_s": 900})
    assert changed.roads == generate(30).roads


@pytest.mark.parametrize("network", ["rural", "grid"])
def test_counts_follow_the_options(network):
    instance = generate(
        40, network=network, remote_depots=3, hubs=5, off_road_share=0.25, truck_only_share=0.5
    )
    kinds = [node.kind for node in instance.nodes]
    roads = road_graph(instance)
    assert [kinds.count(kind) for kind in ("depot", "remote_depot", "hub")] == [1, 3, 5]
    assert len(instance.parcels) == 40
    assert sum(parcel.node not in roads for parcel in instance.parcels) == 10
    assert sum(not parcel.drone and parcel.node in roads for parcel in instance.parcels) == 20


@pytest.mark.parametrize("parcels", [1, 5, 60])
@pytest.mark.parametrize("seed", range(4))
def test_a_rural_network_has_dead_ends_and_a_corridor(parcels, seed):
    roads = road_graph(generate(parcels, seed=seed))
    assert any(degree == 1 for _, degree in roads.degree)
    assert any(roads.degree[a] == roads.degree[b] == 2 for a, b in roads.edges)


def test_a_grid_has_straight_streets_and_no_dead_end():
    instance = generate(50, network="grid")
    nodes = {node.id: node for node in instance.nodes}
    ends = [(nodes[road.from_], nodes[road.to]) for road in instance.roads]
    assert all(a.x == b.x or a.y == b.y for a, b in ends)
    assert min(degree for _, degree in road_graph(instance).degree) == 2


def test_clustered_addresses_lie_closer_together():
    def spacing(demand):
        points = addresses(generate(200, demand=demand))
        return np.median(KDTree(points).query(points, k=2)[0][:, 1])

    assert spacing("clustered") < spacing("uniform") / 2


@pytest.mark.parametrize("share", [0, 0.05, 0.3, 0.8])
def test_zones_cover_their_share(share):
    airspace = shapely.union_all(zone_shapes(generate(20, area_km2=100, zone_share=share)))
    covered = airspace.intersection(shapely.box(0, 0, 10_000, 10_000)).area
    assert covered / 1e8 == pytest.approx(share, rel=0.011)


@pytest.mark.parametrize(
    ("shape", "convex", "round_"),
    [("circle", True, True), ("corridor", True, False), ("concave", False, False)],
)
def test_zone_shapes(shape, convex, round_):
    for zone in zone_shapes(generate(20, zone_shapes=[shape])):
        assert (zone.area > 0.99 * zone.convex_hull.area) == convex
        assert (4 * np.pi * zone.area > 0.95 * zone.length**2) == round_


@pytest.mark.slow
def test_a_depots_last_drone_decides_in_towns_far_more_than_in_regions():
    def decided_by_a_drone(preset):
        instances = (generate(20, preset=preset, seed=seed) for seed in range(8))
        results = (gotplan.solve(each, iterations=3, workers=1) for each in instances)
        return sum(result.got_s > result.cvt_s for result in results)

    assert decided_by_a_drone("town") >= 2 + decided_by_a_drone("region")


@settings(max_examples=40)
@given(
    parcels=st.integers(1, 12),
    seed=st.integers(0, 2**32 - 1),
    preset=st.sampled_from(["region", "town"]),
    network=st.sampled_from(["rural", "grid"]),
    demand=st.sampled_from(["uniform", "clustered"]),
    area_km2=st.sampled_from([None, 0.01, 1e6]),
    hubs=st.integers(0, 3),
    remote_depots=st.integers(0, 3),
    off_road_share=st.sampled_from([0, 0.4, 1]),
    zone_share=st.sampled_from([0, 1e-9, 0.2]),
)
def test_every_parcel_can_be_served(**options):
    instance = generate(**options)
    assert nx.is_connected(road_graph(instance))
    assert gotplan.prepare(instance).n_parcels == options["parcels"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"parcels": 0}, "parcels: should be greater than or equal to 1"),
        ({"parcels": 10**6}, "parcels: should be less than or equal to 50000"),
        ({"preset": "city"}, "preset: should be 'region', 'town' or 'day'"),
        ({"hub": 2}, 'did you mean "hubs"'),
        ({"zone_share": 20}, "zone_share: should be less than or equal to 0.8"),
        ({"off_road_share": 0.7, "truck_only_share": 0.7}, "add up to more than 1"),
        ({"window_share": 0.5}, "needs the windows' width"),
        ({"depot_drones": 1.5}, "depot_drones: should be a valid integer"),
        (
            {
                "window_s": 60,
                "off_road_share": 0,
                "drone": {"range_s": 0},
                "truck": {"capacity_kg": 1},
            },
            "more trucks or more capacity",
        ),
        ({"drone": {"speed_ms": 0}}, "drone.speed_ms"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(gotplan.InputError, match=message):
        generate(**{"parcels": 5} | options)


def test_the_command_writes_a_set(cli, tmp_path):
    arguments = "--preset region,town --parcels 5,8 --count 2 --seed 3 --range-s 1800"
    assert cli("generate", *arguments.split(), "--out", tmp_path / "a/b").status == 0
    files = sorted((tmp_path / "a/b").iterdir())
    assert len(files) == 8
    assert to_data(gotplan.load(files[-1])) == to_data(
        generate(8, preset="town", seed=4, drone={"range_s": 1800})
    )
    assert json.loads(files[-1].read_text())["name"] == files[-1].stem == "town-n8-s4"


def test_the_command_writes_nothing_if_one_size_is_bad(cli, tmp_path):
    finished = cli("generate", "--parcels", "5,many", "--out", tmp_path / "set")
    assert (finished.status, list(tmp_path.iterdir())) == (2, [])
    assert "parcels" in finished.err


def test_the_command_replaces_no_file_that_it_was_not_given(cli, tmp_path):
    arguments = ["generate", "--parcels", "3,4", "--out", tmp_path]
    mine = tmp_path / "region-n4-s0.json"
    mine.write_text("mine")
    finished = cli(*arguments)
    assert (finished.status, list(tmp_path.iterdir()), mine.read_text()) == (2, [mine], "mine")
    assert "--replace" in finished.err
    assert [cli(*arguments, "--replace").status, cli(*arguments).status] == [0, 0]


def test_a_name_like_a_files_is_never_a_folder(cli, tmp_path):
    assert cli("generate", "--parcels", "3", "--out", tmp_path / "day.json").status == 0
    assert len(gotplan.load(tmp_path / "day.json").parcels) == 3
    assert cli("generate", "--count", 2, "--out", tmp_path / "two.json").status == 2
    assert cli("generate", "--out", tmp_path / "day.csv").status == 2
    assert len(list(tmp_path.iterdir())) == 1

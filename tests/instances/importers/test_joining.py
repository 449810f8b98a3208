import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import gotplan
from gotplan import InputError, import_instance
from tests.instances.importers.samples import collection, feature, write


def imported(folder, lines, parcels, sites="D,depot,0,0", **options):
    roads = collection(*(feature("LineString", line, **tags) for line, tags in lines))
    return import_instance(
        write(folder, "roads.geojson", roads),
        write(folder, "sites.csv", f"id,kind,x,y\n{sites}"),
        write(folder, "parcels.csv", f"id,x,y\n{parcels}"),
        **{"crs": "planar"} | options,
    ).instance


def position(instance, parcel):
    name = next(p.node for p in instance.parcels if p.id == parcel)
    return next((node.x, node.y) for node in instance.nodes if node.id == name)


MAIN = ([[0, 0], [1000, 0], [1000, 1000], [2000, 1000]], {})


def test_a_parcel_splits_its_road_and_the_chains_keep_their_bends(tmp_path):
    instance = imported(tmp_path, [MAIN], "a,1030,400\nb,970,400\nfar,1300,400")
    assert position(instance, "a") == (1000, 400)
    assert position(instance, "far") == (1300, 400)
    assert [p.node for p in instance.parcels] == ["a", "a", "far"]
    assert sorted((r.length_m, r.via) for r in instance.roads) == [
        (1400, ((1000, 0),)),
        (1600, ((1000, 1000),)),
    ]
    assert position(imported(tmp_path, [MAIN], "far,1300,400", snap=300), "far") == (1000, 400)


@pytest.mark.parametrize(
    "nearer",
    [
        ([[400, 90], [600, 90]], {}),
        ([[0, 0], [400, 90], [600, 90]], {"oneway": "yes"}),
        ([[0, 0], [400, 90], [600, 90], [1000, 0]], {"highway": "motorway"}),
        ([[0, 0], [400, 90], [600, 90]], {"tunnel": "yes"}),
    ],
)
def test_a_nearer_road_that_the_truck_cannot_use_is_passed_over(tmp_path, nearer):
    assert position(imported(tmp_path, [MAIN, nearer], "a,500,100"), "a") == (500, 0)


def test_the_depot_takes_the_network_and_not_a_nearer_scrap(tmp_path):
    instance = imported(tmp_path, [MAIN, ([[0, 50], [20, 50]], {})], "a,900,0", "D,depot,10,51")
    assert gotplan.prepare(instance).drive_s[0, 2] == pytest.approx(890 / 40 * 3.6)
    with pytest.raises(InputError, match='"D" is 500 m from the nearest road'):
        imported(tmp_path, [MAIN], "a,900,0", "D,depot,10,-500")


def test_snapping_does_not_carry_a_parcel_out_of_a_zone(tmp_path):
    zone = feature("Polygon", [[[400, 20], [600, 20], [600, 200], [400, 200]]])
    instance = imported(tmp_path, [MAIN], "a,500,50", zones=write(tmp_path, "z.json", zone))
    problem = gotplan.prepare(instance)
    assert problem.parcel_positions.tolist() == [[500, 50]]
    assert problem.options.drone.tolist() == [False]
    assert problem.drive_s[0, 2] == pytest.approx(45)


def test_a_drone_flies_from_the_site_to_the_address_while_the_truck_keeps_to_the_road(tmp_path):
    instance = imported(tmp_path, [MAIN], "a,800,190\nb,800,-190\nc,900,0", "D,depot,0,-50")
    problem = gotplan.prepare(instance)
    assert [(p.node, p.x, p.y) for p in instance.parcels] == [
        ("a", 800, 190),
        ("a", 800, -190),
        ("c", None, None),
    ]
    assert position(instance, "a") == (800, 0)
    assert problem.drive_s[0, 2] == pytest.approx(72)
    lengths = sorted(set(problem.options.length_m[problem.options.drone]))
    assert lengths == pytest.approx([np.hypot(800, 140), np.hypot(800, 240), np.hypot(900, 50)])


def test_a_neighbour_of_the_depot_is_not_taken_for_the_depot(tmp_path):
    problem = gotplan.prepare(imported(tmp_path, [MAIN], "a,-150,0"))
    assert set(problem.options.length_m[problem.options.drone]) == {150}


def test_a_parcel_is_in_a_zone_by_its_address_and_not_by_its_stop(tmp_path):
    zone = feature("Polygon", [[[400, -20], [600, -20], [600, 20], [400, 20]]])
    instance = imported(tmp_path, [MAIN], "a,500,50", zones=write(tmp_path, "z.json", zone))
    assert gotplan.prepare(instance).options.drone.any()


@pytest.mark.parametrize("tags", [{"highway": "motorway", "oneway": "no"}, {"motorroad": "yes"}])
def test_the_truck_never_stops_where_motorway_rules_apply(tmp_path, tags):
    fast = ([[0, 0], [0, -900], [900, -900]], tags)
    problem = gotplan.prepare(imported(tmp_path, [MAIN, fast], "a,500,-900"))
    assert problem.options.drone.all()
    with pytest.raises(InputError, match="900 m from the nearest road where a truck may stop"):
        imported(tmp_path, [MAIN, fast], "a,0,0", "D,depot,500,-900")


def test_sites_at_one_spot_and_a_parcel_with_a_site_s_id_stay_apart(tmp_path):
    instance = imported(tmp_path, [MAIN], "H,900,0\nhome,0,0", "D,depot,0,0\nH,hub,0,0")
    assert gotplan.prepare(instance).launch_sites == ("D", "H")
    assert position(instance, "H") == (900, 0)
    assert instance.parcels[1].node == "D"


def test_swiss_coordinates_come_back_as_longitude_and_latitude(tmp_path):
    line = ([[2683304, 1247926], [2684304, 1247926]], {})
    instance = imported(
        tmp_path, [line], "a,2684304,1247926", "D,depot,2683304,1247926", crs="EPSG:2056"
    )
    assert instance.crs == "EPSG:4326"
    assert (instance.depot.x, instance.depot.y) == pytest.approx((8.5417, 47.3769), abs=1e-5)
    assert instance.roads[0].length_m == pytest.approx(1000, rel=1e-3)


CORNER = st.tuples(st.integers(0, 3), st.integers(0, 3))


@settings(max_examples=60)
@given(
    st.lists(st.tuples(CORNER, CORNER, st.booleans(), st.sampled_from([30, 30, 60])), max_size=14)
)
def test_contraction_keeps_every_drive_time(tmp_path_factory, edges):
    graph, reference = nx.MultiDiGraph(), nx.MultiDiGraph()
    for a, b, oneway, speed in [
        ((0, 0), (1, 1), False, 30),
        ((1, 1), (3, 3), True, 30),
        *edges,
        ((3, 3), (0, 0), True, 30),
    ]:
        graph.add_nodes_from((p, {"x": 1000 * p[0], "y": 1000 * p[1]}) for p in (a, b))
        graph.add_edge(a, b, oneway=oneway, maxspeed=speed)
        time_s = 3600 * np.hypot(*np.subtract(a, b)) / speed
        reference.add_weighted_edges_from([(a, b, time_s)] + [(b, a, time_s)] * (not oneway))
    folder = tmp_path_factory.mktemp("graph")
    sites, parcels = write(folder, "s.csv", "x,y\n0,0"), write(folder, "p.csv", "x,y\n3000,3000")
    drive_s = gotplan.prepare(import_instance(graph, sites, parcels).instance).drive_s
    expected = [
        nx.dijkstra_path_length(reference, *ends) for ends in (((0, 0), (3, 3)), ((3, 3), (0, 0)))
    ]
    assert [drive_s[0, 2], drive_s[2, 0]] == pytest.approx(expected, abs=0.01)

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy.sparse.csgraph import dijkstra

import gotplan
from gotplan import Instance
from instances.geography import contraction
from tests.strategies import tiny_instances
from tests.support import case


def problem_of(roads, parcels="B", **fields):
    nodes = [{"id": "A", "kind": "depot"}, {"id": "B"}, {"id": "C"}]
    parcels = [{"id": node, "node": node, "drone": False} for node in parcels]
    return gotplan.prepare(Instance(nodes=nodes, roads=roads, parcels=parcels, **fields))


def road(ends, **fields):
    return {"from": ends[0], "to": ends[1], **fields}


def test_a_node_that_the_truck_cannot_return_from_is_off_the_road():
    problem = problem_of([road("AB", time_s=5), road("BC", time_s=5, oneway=True)], "BC")
    assert problem.network.on_road.tolist() == [True, True, False]


def test_the_fastest_of_parallel_roads_counts_in_each_direction():
    problem = problem_of(
        [road("AB", time_s=9), road("AB", time_s=2, oneway=True), road("BA", time_s=7)]
    )
    assert (problem.drive_s[0, 2], problem.drive_s[2, 0]) == (2, 7)
    assert [problem.network.leg(0, 1, 2).roads, problem.network.leg(1, 0, 7).roads] == [[1], [2]]


def test_zero_length_roads_and_loops_connect():
    problem = problem_of([road(ends, length_m=0) for ends in ("AC", "CC", "CB")])
    assert not problem.drive_s.any()
    assert problem.network.leg(0, 1, 0) == ([0, 2, 1], [0, 2], 0)


@pytest.mark.parametrize(
    ("fields", "time"), [({}, 90), ({"speed_kmh": 100}, 36), ({"speed_kmh": 100, "time_s": 7}, 7)]
)
def test_a_road_overrides_the_trucks_speed(fields, time):
    assert problem_of([road("AB", length_m=1000, **fields)]).drive_s[0, 2] == pytest.approx(time)


def test_a_matrix_is_not_shortened_through_third_nodes():
    matrix = {"nodes": ["C", "B", "A"], "time_s": [[9, 1, 1], [1, 9, 60], [1, 50, 9]]}
    problem = problem_of([], drive_matrix=matrix)
    assert problem.drive_s.tolist() == [[0, 0, 50], [0, 0, 50], [60, 60, 0]]
    assert problem.road_graph()["B"]["A"] == {0: {"time_s": 60}}


@settings(max_examples=50)
@given(tiny_instances.filter(lambda instance: instance.drive_matrix is None))
def test_the_shell_graph_holds_the_shortest_paths_of_the_road_graph(instance):
    problem = gotplan.prepare(instance)
    roads, shell = problem.road_graph(), problem.shell_graph()
    assert roads.number_of_edges() == sum(2 - road.oneway for road in instance.roads)
    assert shell.number_of_edges() == (problem.n_stops - 1) * (problem.n_stops - 2)
    for start, end, time in shell.edges(data="time_s"):
        assert time == pytest.approx(nx.shortest_path_length(roads, start, end, "time_s"))


def test_the_graphs_can_be_saved_as_graphml(tmp_path):
    for graph in case("paper").road_graph(), case("paper").shell_graph():
        nx.write_graphml(graph, tmp_path / "graph.graphml")
        assert dict(nx.read_graphml(tmp_path / "graph.graphml").nodes) == dict(graph.nodes)


@settings(max_examples=50)
@given(st.integers(0, 2**32).map(np.random.default_rng), st.sampled_from([0, 1, 4, 1000]))
def test_contraction_keeps_drive_times_with_ties_zeros_loops_and_one_way_roads(rng, slowest):
    tail = rng.integers(0, 150, rng.integers(0, 600))
    head = (tail + rng.integers(-6, 7, len(tail))) % 150
    graph, _ = contraction.fastest_arcs(
        150, tail, head, rng.integers(0, slowest + 1, len(tail)) / 7
    )
    stops = rng.integers(0, 150, 12)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(contraction, "_LEAST_WORK", 0)
        patch.setattr(contraction, "_WORTH_A_ROUND", 0)
        small, moved = contraction.contracted(graph, stops)
    assert small.shape[0] < 75
    expected = dijkstra(graph, indices=stops)[:, stops]
    assert dijkstra(small, indices=moved)[:, moved] == pytest.approx(expected)

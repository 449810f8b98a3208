"""The truck's network: which nodes it can use, its drive times, and the roads behind them."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple, Protocol

import numpy as np
from scipy.sparse.csgraph import connected_components, dijkstra

from instances.common.arrays import Bools, Floats, Ints
from instances.data.instance import Instance
from instances.data.roads import DriveMatrix
from instances.geography.contraction import contracted, fastest_arcs
from instances.geography.coordinates import straight_lengths

_SEARCH_CELLS = 2**23  # the most node times that one batch of searches holds


class Leg(NamedTuple):
    """The truck's way between two stops, as indices into the instance's nodes and roads."""

    nodes: list[int]
    roads: list[int]
    length_m: float
    """NaN if the instance gives times only."""


class Arc(NamedTuple):
    """One direction of a road, or one entry of a matrix, between two nodes' indices."""

    tail: int
    head: int
    road: int
    """0 in a matrix."""
    time_s: float
    length_m: float


class Network(Protocol):
    """What preprocessing and the evaluator ask of roads or of a matrix."""

    on_road: Bools

    def drive_times(self, nodes: Ints) -> Floats:
        """The time from each of these on-road nodes to each other one."""

    def leg(self, start: int, end: int, time_s: float) -> Leg:
        """The fastest way from one node to another, which is known to take `time_s`."""

    def arcs(self) -> Iterator[Arc]:
        """Every way to drive straight from a node to another."""


def build_network(instance: Instance, index: dict[str, int], positions: Floats) -> Network:
    """The network of an instance whose nodes have these indices and positions."""
    if instance.drive_matrix is not None:
        return MatrixNetwork(instance.drive_matrix, index)
    return RoadNetwork(instance, index, positions)


class MatrixNetwork:
    """A drive matrix, used as it stands."""

    def __init__(self, matrix: DriveMatrix, index: dict[str, int]) -> None:
        self._matrix = matrix
        self._row = np.full(len(index), -1)
        self._row[[index[node] for node in matrix.nodes]] = np.arange(len(matrix.nodes))
        self.on_road = self._row >= 0

    def drive_times(self, nodes: Ints) -> Floats:
        rows = self._row[nodes]
        times = np.array([np.array(self._matrix.time_s[row])[rows] for row in rows])
        times[nodes[:, None] == nodes] = 0  # staying put is free, whatever the diagonal says
        return times

    def leg(self, start: int, end: int, time_s: float) -> Leg:
        return Leg([start], [], 0.0) if start == end else Leg([start, end], [], np.nan)

    def arcs(self) -> Iterator[Arc]:
        for tail, head in permutations(np.flatnonzero(self.on_road).tolist(), 2):
            yield Arc(tail, head, 0, self._matrix.time_s[self._row[tail]][self._row[head]], np.nan)


class RoadNetwork:
    """Roads, driven by shortest paths."""

    def __init__(self, instance: Instance, index: dict[str, int], positions: Floats) -> None:
        roads, size = instance.roads, len(index)
        starts = np.array([index[road.from_] for road in roads], dtype=np.int64)
        ends = np.array([index[road.to] for road in roads], dtype=np.int64)
        given = np.array([(r.length_m, r.speed_kmh, r.time_s) for r in roads], dtype=np.float64)
        length, speed, time = given.reshape(-1, 3).T
        straight = straight_lengths(instance.crs, positions[starts], positions[ends])
        self.road_length_m = np.where(np.isnan(length), straight, length)
        speed = np.where(np.isnan(speed), instance.truck.speed_kmh, speed)
        self.road_time_s = np.where(np.isnan(time), self.road_length_m / (speed / 3.6), time)

        two_way = np.flatnonzero([not road.oneway for road in roads])
        road = np.concatenate([np.arange(len(roads)), two_way])
        tail, head = (
            np.concatenate([starts, ends[two_way]]),
            np.concatenate([ends, starts[two_way]]),
        )
        self._directions = (tail, head, road)
        self._graph, kept = fastest_arcs(size, tail, head, self.road_time_s[road])
        self._arc, self._arc_road = (tail * size + head)[kept], road[kept]
        _, component = connected_components(self._graph, connection="strong")
        self.on_road = component == component[index[instance.depot.id]]

    def drive_times(self, nodes: Ints) -> Floats:
        times = np.empty((len(nodes), len(nodes)))
        graph, nodes = contracted(self._graph, nodes)
        batch = max(1, _SEARCH_CELLS // graph.shape[0])
        for first in range(0, len(nodes), batch):
            rows = slice(first, first + batch)
            times[rows] = dijkstra(graph, indices=nodes[rows])[:, nodes]
        return times

    def leg(self, start: int, end: int, time_s: float) -> Leg:
        reach = time_s * (1 + 1e-9) + 1e-9
        _, previous = dijkstra(self._graph, indices=start, limit=reach, return_predecessors=True)
        nodes = [end]
        while nodes[-1] != start:
            nodes.append(int(previous[nodes[-1]]))
        path = np.array(nodes[::-1])
        roads = self._arc_road[np.searchsorted(self._arc, path[:-1] * len(previous) + path[1:])]
        return Leg(path.tolist(), roads.tolist(), float(self.road_length_m[roads].sum()))

    def arcs(self) -> Iterator[Arc]:
        road = self._directions[2]
        columns = (*self._directions, self.road_time_s[road], self.road_length_m[road])
        return map(Arc, *(column.tolist() for column in columns))

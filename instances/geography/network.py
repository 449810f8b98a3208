"""The truck's network: which nodes it can use, its drive times, and the roads behind them."""

from collections.abc import Iterator, Sequence
from itertools import islice, permutations, product
from typing import NamedTuple, Protocol

import numpy as np
from scipy.sparse.csgraph import dijkstra

from instances.common.arrays import Bools, Floats, Ints
from instances.data.instance import Instance
from instances.data.roads import DriveMatrix, Road
from instances.geography.contraction import contracted
from instances.geography.coordinates import straight_lengths
from instances.geography.junctions import Arcs, node_pairs
from instances.geography.turns import NO_ARC, Path, TurnGraph

_SEARCH_CELLS = 2**23  # the most node times that one batch of searches holds
_MOST_READINGS = 64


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
        """The fastest lawful way from one node to another, which is known to take `time_s`."""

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
        return (
            Leg([start], [], 0.0)
            if start == end
            else Leg([start, end], [], self._length(start, end))
        )

    def arcs(self) -> Iterator[Arc]:
        for tail, head in permutations(np.flatnonzero(self.on_road).tolist(), 2):
            time_s = self._matrix.time_s[self._row[tail]][self._row[head]]
            yield Arc(tail, head, 0, time_s, self._length(tail, head))

    def _length(self, start: int, end: int) -> float:
        lengths = self._matrix.length_m
        return np.nan if lengths is None else float(lengths[self._row[start]][self._row[end]])


class RoadNetwork:
    """Roads, driven by the shortest paths that keep the rules on turns and local traffic."""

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
        local = np.array([road.local for road in roads], dtype=np.bool_)
        self._has_rules = bool(instance.forbidden_turns or local.any())
        street = _streets(roads, starts, ends)[road] if self._has_rules else road
        arcs = Arcs(size, tail, head, self.road_time_s[road], local[road], street)
        forbidden = list(_forbidden_paths(instance, index, arcs, two_way))
        self._turns = TurnGraph(arcs, forbidden, index[instance.depot.id])
        self.on_road = self._turns.on_road()

    def drive_times(self, nodes: Ints) -> Floats:
        times, stops = np.empty((len(nodes), len(nodes))), self._turns.stop[nodes]
        apart = stops != nodes
        graph, kept = contracted(self._turns.graph, np.append(nodes, stops[apart]), self._has_rules)
        starts, ends = kept[: len(nodes)], kept[: len(nodes)].copy()
        ends[apart] = kept[len(nodes) :]
        batch = max(1, _SEARCH_CELLS // graph.shape[0])
        for first in range(0, len(nodes), batch):
            rows = slice(first, first + batch)
            times[rows] = self._turns.times(dijkstra(graph, indices=starts[rows])[:, ends])
        return times

    def leg(self, start: int, end: int, time_s: float) -> Leg:
        graph, state = self._turns.graph, self._turns.stop[end]
        # A way that enters a local road weighs more than its time.
        for reach in (time_s * (1 + 1e-9) + 1e-6, np.inf):
            weight, previous = dijkstra(graph, indices=start, limit=reach, return_predecessors=True)
            if np.isfinite(weight[state]):
                break
        arcs = []
        while state != start:
            first, last = graph.indptr[previous[state] : previous[state] + 2]
            arcs.append(self._turns.arc[first + graph.indices[first:last].tolist().index(state)])
            state = previous[state]
        _, heads, roads = (
            column[[arc for arc in arcs[::-1] if arc != NO_ARC]] for column in self._directions
        )
        return Leg([start, *heads.tolist()], roads.tolist(), float(self.road_length_m[roads].sum()))

    def arcs(self) -> Iterator[Arc]:
        road = self._directions[2]
        columns = (*self._directions, self.road_time_s[road], self.road_length_m[road])
        return map(Arc, *(column.tolist() for column in columns))


def _streets(roads: Sequence[Road], starts: Ints, ends: Ints) -> Ints:
    """Roads with the same ends and bends are one street, as its two one-way halves are."""
    street = node_pairs(starts, ends)
    known: dict[object, int] = {}
    for number in np.flatnonzero(np.bincount(street)[street] > 1).tolist():
        via = roads[number].via[:: 1 if starts[number] < ends[number] else -1]
        street[number] = known.setdefault((street[number], via), len(roads) + len(known))
    return street


def _forbidden_paths(
    instance: Instance, index: dict[str, int], arcs: Arcs, two_way: Ints
) -> Iterator[Path]:
    """Each forbidden turn as arcs, unless a one-way road rules it out anyway."""
    back = np.full(len(instance.roads), NO_ARC)
    back[two_way] = len(instance.roads) + np.arange(len(two_way))
    for turn in instance.forbidden_turns:
        node, (first, *others) = index[turn.at], turn.roads
        steps = [[arc for arc in (first, back[first]) if arc != NO_ARC and arcs.head[arc] == node]]
        for road in others:
            steps.append([a for a in (road, back[road]) if a != NO_ARC and arcs.tail[a] == node])
            node = arcs.head[road] if arcs.tail[road] == node else arcs.tail[road]
        # Only a road that returns to its own start fits both ways round.
        yield from (tuple(map(int, path)) for path in islice(product(*steps), _MOST_READINGS))

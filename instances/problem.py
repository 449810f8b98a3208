"""`Problem`: an instance after preprocessing, as the read-only arrays that every solver uses."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from instances.common.arrays import Bools, Floats, Ints, frozen
from instances.data.instance import Instance
from instances.geography.airspace import Airspace
from instances.geography.network import Network

if TYPE_CHECKING:
    import networkx as nx

START = 0
"""The depot as the first stop: the paper's CD."""
RETURN = 1
"""The depot as the last stop: the paper's CD′."""
LEFT_OUT = -1
"""The choice of a parcel that a partial plan does not deliver."""
UNLIMITED = 2**31
"""The number of drones at a stop where each flight has its own."""
TOLERANCE = 1e-6
"""The seconds or kilograms by which a window or a capacity may be passed."""


class Stops(NamedTuple):
    """The places where the truck may have work, `START` and `RETURN` first."""

    node: Ints
    """Its index among the instance's nodes."""
    service_s: Floats
    """The time to hand over or unload one parcel; 0 at the start."""
    transshipment_s: Floats
    """The time to load one drone."""
    is_depot: Ints
    """1 where drones fly on without the truck (start, return, remote depots), else 0."""
    cap: Ints
    """The most drones that it launches; the number of parcels where there is no limit."""


class Options(NamedTuple):
    """Every way to deliver every parcel. Parcel k's pool is `first[k]` to `first[k + 1]`."""

    first: Ints
    parcel: Ints
    stop: Ints
    drone: Bools
    trip_s: Floats
    """Preflight, both ways and the service at the destination; 0 by truck, like the next two."""
    one_way_s: Floats
    """The way out."""
    length_m: Floats
    """One way."""


@dataclass(frozen=True, eq=False)
class Fleet:
    """The vehicles. The paper's case has one truck, and no limit on anything else."""

    trucks: int
    capacity_kg: float
    drones: Ints
    """By stop: a depot's own drones or else the truck's, or `UNLIMITED`."""
    preflight_s: float


@dataclass(frozen=True, eq=False)
class Demand:
    """By parcel. One that is handed over at the depot has no weight and no window."""

    weight_kg: Floats
    earliest_s: Floats
    latest_s: Floats
    """Infinite where there is no limit."""


class _OrderAndChoice(NamedTuple):
    order: Ints
    """The stops with work, as they are visited. `START` stands between two trucks' stops."""
    choice: Ints
    """Each parcel's option, or `LEFT_OUT`."""


class Solution(_OrderAndChoice):
    """A plan in a problem's indices. It unpacks as `order, choice`."""

    drone: Ints | None = None
    """By parcel, read only where drones are limited: which of its stop's flies it, from 0."""
    turn: Ints | None = None
    """By parcel: a drone flies by rising turn. Without these, the evaluator deals the flights."""

    def __new__(
        cls, order: Ints, choice: Ints, drone: Ints | None = None, turn: Ints | None = None
    ) -> "Solution":
        solution = super().__new__(cls, order, choice)
        solution.drone, solution.turn = drone, turn
        return solution

    def routes(self, trucks: int = 1) -> list[Ints]:
        """Each truck's stops. Trucks for which `order` has no part stay at home."""
        order = np.asarray(self.order, dtype=np.int64)
        parts = np.split(order, np.flatnonzero(order == START))
        routes = [parts[0], *(part[1:] for part in parts[1:])]
        return routes + [parts[0][:0]] * (trucks - len(routes))


def joined(routes: Sequence[Sequence[int] | Ints]) -> Ints:
    """The `order` of a solution in which the trucks have these stops."""
    return np.array([stop for route in routes for stop in (START, *route)][1:], dtype=np.int64)


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """What the solvers see. A parcel's pool has at most one option at each stop."""

    instance: Instance
    stop_ids: tuple[str, ...]
    parcel_ids: tuple[str, ...]
    """The parcels that can be served."""
    stops: Stops
    options: Options
    drive_s: Floats
    """The shell network: the drive time from each stop to each other one."""
    visit_order: tuple[Ints, ...]
    """Lists of stops. Those of one list that a plan visits come in that list's order."""
    unserved: Mapping[str, str]
    """The reason for each parcel whose pool is empty."""
    launch_sites: tuple[str, ...]
    positions: Floats
    """Each node's x and y; NaN where they are absent."""
    parcel_node: Ints
    network: Network
    airspace: Airspace
    bends: Mapping[int, Floats]
    """The corners of each option's flight that is not straight."""
    parcel_positions: Floats
    """Where a drone delivers each parcel."""
    back_s: Floats
    """By option: the way back."""
    fleet: Fleet
    demand: Demand
    barred: Mapping[tuple[str, str, bool], str]
    """Why an option of the paper's model is none here, by parcel, node and `on_return`."""

    def __post_init__(self) -> None:
        arrays = (self.drive_s, self.positions, self.parcel_node, *self.visit_order)
        more = (self.parcel_positions, self.back_s, self.fleet.drones, *vars(self.demand).values())
        for array in (*arrays, *more, *self.stops, *self.options):
            frozen(array)

    def __repr__(self) -> str:
        return f"<Problem {self.instance.name!r}: {self.n_parcels} parcels, {self.n_stops} stops>"

    @property
    def n_stops(self) -> int:
        return len(self.stop_ids)

    @property
    def n_parcels(self) -> int:
        return len(self.parcel_ids)

    @cached_property
    def stop_index(self) -> Mapping[str, int]:
        """The stop at each node that can be one. The depot gives `START`."""
        return {node: stop for stop, node in enumerate(self.stop_ids) if stop != RETURN}

    @cached_property
    def has_windows(self) -> bool:
        return bool(self.demand.earliest_s.any() or np.isfinite(self.demand.latest_s).any())

    @cached_property
    def shares_drones(self) -> Bools:
        """By stop: whether it can have more flights than drones, so that some may fly again."""
        flights = np.bincount(self.options.stop[self.options.drone], minlength=self.n_stops)
        return frozen(self.fleet.drones < np.minimum(flights, self.stops.cap))

    @cached_property
    def capacity_binds(self) -> bool:
        """Whether all the parcels together are too heavy for one truck."""
        return bool(self.demand.weight_kg.sum() > self.fleet.capacity_kg)

    @property
    def is_plain(self) -> bool:
        """Whether its pools and `stop_cost` say all: one truck, and no limit beyond the paper's."""
        limited = self.has_windows or self.capacity_binds or self.shares_drones.any()
        return self.fleet.trucks == 1 and not limited

    def pool(self, parcel: int) -> range:
        """A parcel's options."""
        return range(self.options.first[parcel], self.options.first[parcel + 1])

    def flight_path(self, option: int) -> Floats:
        """The polyline of a drone option, from site to parcel, in the instance's coordinates.

        Across the antimeridian its longitudes run on past ±180°, so that it draws as one line.
        """
        site = self.positions[self.stops.node[self.options.stop[option]]]
        target = self.parcel_positions[self.options.parcel[option]]
        return self.airspace.polyline(np.vstack([site, *self.bends.get(option, ()), target]))

    def road_graph(self) -> "nx.MultiDiGraph":
        """Every node, and an edge for each direction in which a road may be driven.

        Nodes have `kind`, `on_road` and, if known, `x` and `y`. An edge's key is its road's index;
        it has `time_s` and, if known, `length_m`. A drive matrix gives an edge for each entry.
        """
        import networkx as nx

        ids = [node.id for node in self.instance.nodes]
        graph = nx.MultiDiGraph(**self._graph_attributes())
        graph.add_nodes_from(
            (name, self._node_attributes(node) | {"on_road": bool(self.network.on_road[node])})
            for node, name in enumerate(ids)
        )
        for arc in self.network.arcs():
            known = {} if math.isnan(arc.length_m) else {"length_m": arc.length_m}
            graph.add_edge(ids[arc.tail], ids[arc.head], arc.road, time_s=arc.time_s, **known)
        return graph

    def shell_graph(self) -> "nx.DiGraph":
        """The possible stops, the depot once, with `time_s` on an edge from each to each other."""
        import networkx as nx

        stops = self.stop_index
        graph = nx.DiGraph(**self._graph_attributes())
        graph.add_nodes_from(
            (name, self._node_attributes(self.stops.node[stop])) for name, stop in stops.items()
        )
        graph.add_edges_from(
            (start, end, {"time_s": float(self.drive_s[stops[start], stops[end]])})
            for start, end in permutations(stops, 2)
        )
        return graph

    def _graph_attributes(self) -> dict[str, str]:
        return self.instance.model_dump(include={"name", "crs"}, exclude_none=True)

    def _node_attributes(self, node: int) -> dict[str, object]:
        return self.instance.nodes[node].model_dump(include={"kind", "x", "y"}, exclude_none=True)

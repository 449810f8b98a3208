"""The one step from an `Instance` to the `Problem` that every solver uses."""

from collections.abc import Sequence

import numpy as np

from instances.common import limits
from instances.common.arrays import Floats, Ints
from instances.data.instance import Instance
from instances.data.records import Parcel
from instances.geography.airspace import Airspace
from instances.geography.coordinates import node_positions
from instances.geography.network import build_network
from instances.preprocessing.flights import (
    Flights,
    Points,
    listed_flights,
    searched_flights,
    timed,
)
from instances.preprocessing.narrowing import narrowed
from instances.preprocessing.pools import Access, Pool, may_fly, pool_of, why_no_drone, why_no_truck
from instances.problem import RETURN, START, UNLIMITED, Demand, Fleet, Options, Problem, Stops

_BY_TRUCK = -1


def preprocess(instance: Instance) -> Problem:
    """Find the usable network, the launch sites, the flights in range and each parcel's pool."""
    index = {node.id: number for number, node in enumerate(instance.nodes)}
    positions = node_positions(instance)
    network, airspace = build_network(instance, index, positions), Airspace(instance)
    points, address = _points(instance.parcels, index, positions)
    in_zone = airspace.contains(points.positions)
    launches = np.array([node.may_launch for node in instance.nodes]) & network.on_road
    launches &= ~in_zone[: len(index)]
    access = Access(index, index[instance.depot.id], network.on_road, in_zone, launches, address)
    flights, times = timed(instance, airspace, points, _flights(instance, access, airspace, points))
    pools = _pools(instance.parcels, access, flights)

    parcel_node = np.array([index[parcel.node] for parcel in pools], dtype=np.int64)
    parcel_of, flight_of, node_of, on_return = _rows(
        list(pools.values()), parcel_node, flights, access
    )
    stop_node = np.concatenate([[access.depot] * 2, np.unique(node_of[node_of != access.depot])])
    limits.require_within(len(stop_node), limits.STOPS, "possible stops", "nodes")
    stop_at = np.full(len(index), -1)
    stop_at[stop_node] = np.arange(len(stop_node))
    stop_at[access.depot] = START

    drone = flight_of != _BY_TRUCK
    length = np.append(flights.length_m, 0.0)[flight_of]
    out, back = (np.append(way, 0.0)[flight_of] for way in times)
    on_the_ground = instance.drone.preflight_s + _node_times(instance, parcel_node, "service_s")
    trip = out + back + on_the_ground[parcel_of] * drone
    first = np.searchsorted(parcel_of, np.arange(len(pools) + 1))
    stop_of = np.where(on_return, RETURN, stop_at[node_of])
    options = Options(first, parcel_of, stop_of, drone, trip, out, length)
    orders = (stop_at[[index[node] for node in order]] for order in instance.visit_order)
    by_the_paper = Problem(
        instance=instance,
        stop_ids=tuple(instance.nodes[node].id for node in stop_node),
        parcel_ids=tuple(parcel.id for parcel in pools),
        stops=_stops(instance, stop_node, len(pools)),
        options=options,
        drive_s=network.drive_times(stop_node),
        visit_order=tuple(order[order > RETURN] for order in orders),
        unserved={},
        launch_sites=tuple(instance.nodes[node].id for node in np.flatnonzero(launches)),
        positions=positions,
        parcel_node=parcel_node,
        network=network,
        airspace=airspace,
        bends=flights.bends.of(flight_of),
        parcel_positions=points.positions[[address[parcel.id] for parcel in pools]],
        back_s=back,
        fleet=_fleet(instance, stop_node),
        demand=_demand(list(pools), options),
        barred={},
    )
    return narrowed(
        by_the_paper,
        why_no_truck,
        lambda parcel: why_no_drone(parcel, instance, access, flights),
    )


def _points(
    parcels: Sequence[Parcel], index: dict[str, int], positions: Floats
) -> tuple[Points, dict[str, int]]:
    """The nodes and the addresses beside them, and the point to which each parcel flies."""
    own: dict[tuple[float | None, float | None, int], int] = {}
    address = {
        parcel.id: index[parcel.node]
        if parcel.x is None
        else own.setdefault((parcel.x, parcel.y, index[parcel.node]), len(index) + len(own))
        for parcel in parcels
    }
    more = np.array(list(own), dtype=np.float64).reshape(-1, 3)
    nodes = np.append(np.arange(len(index)), more[:, 2].astype(np.int64))
    return Points(np.vstack([positions, more[:, :2]]), nodes), address


def _flights(instance: Instance, access: Access, airspace: Airspace, points: Points) -> Flights:
    targets = np.zeros(len(points.node), dtype=np.bool_)
    targets[[access.address[p.id] for p in instance.parcels if may_fly(p, access)]] = True
    if instance.flights is not None:
        return listed_flights(instance, access.number, points, access.launches, targets)
    return searched_flights(instance, airspace, points, access.launches, targets)


def _pools(parcels: Sequence[Parcel], access: Access, flights: Flights) -> dict[Parcel, Pool]:
    """Those that are not empty."""
    pools, drone_options = {}, 0
    for parcel in parcels:
        pool = pool_of(parcel, access, flights)
        drone_options += len(pool.flights)  # parcels that share a node multiply its flights
        limits.require_within(drone_options, limits.FLIGHTS, "flights in range", "parcels")
        if pool.by_truck or len(pool.flights):
            pools[parcel] = pool
    return pools


def _rows(pools: list[Pool], parcel_node: Ints, flights: Flights, access: Access) -> Ints:
    """Each option's parcel, its flight, its stop's node, and whether that stop is the return."""
    blocks = [np.empty((4, 0), dtype=np.int64)]
    for parcel, pool in enumerate(pools):
        if pool.by_truck:
            blocks.append(np.array([[parcel], [_BY_TRUCK], [parcel_node[parcel]], [False]]))
        from_depot = pool.flights[flights.site[pool.flights] == access.depot]
        flight = np.concatenate([pool.flights, from_depot])
        on_return = np.arange(len(flight)) >= len(pool.flights)
        blocks.append(
            np.stack([np.full_like(flight, parcel), flight, flights.site[flight], on_return])
        )
    return np.hstack(blocks)


def _stops(instance: Instance, stop_node: Ints, n_parcels: int) -> Stops:
    nodes = [instance.nodes[node] for node in stop_node]
    is_depot = [node.is_depot for node in nodes]
    caps = [
        node.max_launches if depot else instance.truck.max_launches
        for node, depot in zip(nodes, is_depot, strict=True)
    ]
    service = _node_times(instance, stop_node, "service_s")
    service[START] = 0  # nothing is unloaded before the truck has left
    return Stops(
        node=stop_node,
        service_s=service,
        transshipment_s=_node_times(instance, stop_node, "transshipment_s"),
        is_depot=np.array(is_depot, dtype=np.int64),
        cap=np.array([n_parcels if cap is None else min(cap, n_parcels) for cap in caps]),
    )


def _node_times(instance: Instance, nodes: Ints, name: str) -> Floats:
    """The nodes' own values of a time, with the instance's where they have none."""
    own = np.array([getattr(instance.nodes[node], name) for node in nodes], dtype=np.float64)
    return np.where(np.isnan(own), getattr(instance, name), own)


def _fleet(instance: Instance, stop_node: Ints) -> Fleet:
    truck, nodes = instance.truck, (instance.nodes[node] for node in stop_node)
    drones = (node.drones if node.is_depot else truck.drones for node in nodes)
    return Fleet(
        trucks=truck.count,
        capacity_kg=np.inf if truck.capacity_kg is None else truck.capacity_kg,
        drones=np.array([UNLIMITED if count is None else count for count in drones]),
        preflight_s=instance.drone.preflight_s,
    )


def _demand(parcels: list[Parcel], options: Options) -> Demand:
    rows = [
        (p.weight_kg, p.earliest_s, np.inf if p.latest_s is None else p.latest_s) for p in parcels
    ]
    table = np.array(rows, dtype=np.float64).reshape(-1, 3)
    table[options.parcel[(options.stop == START) & ~options.drone]] = (0, 0, np.inf)
    return Demand(*table.T.copy())

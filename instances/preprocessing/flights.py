"""The flights that are in range: straight lines filter first, then paths round the zones."""

from collections import defaultdict
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from instances.common import limits
from instances.common.arrays import Bools, Floats, Ints
from instances.common.errors import InputError
from instances.data.instance import Instance
from instances.data.records import Drone
from instances.geography.airspace import Airspace
from instances.geography.airspace.bends import Bends
from instances.geography.coordinates import metric_points, straight_lengths
from instances.geography.flying import FlightRule, vertical_s
from instances.geography.legs import Legs

ROUNDING_S = 1e-9  # a flight of exactly the range is in range
_BATCH = 20_000


class Points(NamedTuple):
    """Where flights begin and end: every node, then the addresses that lie beside their nodes."""

    positions: Floats
    node: Ints


class Flights(NamedTuple):
    """Flights from nodes to `Points`, sorted by target and then by site."""

    site: Ints
    target: Ints
    length_m: Floats
    """Infinite where the straight line is in range but the way round the zones is not."""
    bends: Bends


def laden_drain(drone: Drone, weight_kg: Any) -> Any:
    """How much faster than empty a drone uses up its range, with this weight on board."""
    if drone.laden_range_s is None or not drone.payload_kg:
        return 1
    laden_s = np.interp(weight_kg, [0, drone.payload_kg], [drone.range_s, drone.laden_range_s])
    return drone.range_s / np.maximum(laden_s, ROUNDING_S)


def longest_flight_m(drone: Drone) -> float:
    """The longest one-way length that is in range; negative if climb and descent use it all.

    Neither wind nor terrain makes the two ways together quicker, so it holds with them too.
    """
    return (drone.range_s / 2 + ROUNDING_S - vertical_s(drone)) * drone.speed_ms


def timed(
    instance: Instance, airspace: Airspace, points: Points, flights: Flights
) -> tuple[Flights, Floats]:
    """The flights with the paths along which they are timed, and `FlightRule`'s times for them."""
    rule, drone = FlightRule(instance), instance.drone
    times = np.tile(flights.length_m / drone.speed_ms + vertical_s(drone), (2, 1))
    if rule.is_plain:
        return flights, times
    starts, ends = points.positions[flights.site], points.positions[flights.target]
    if instance.flights is not None:
        for flight in np.flatnonzero(np.isnan(starts + ends)[:, 0])[:1]:
            site, node = flights.site[flight], points.node[flights.target[flight]]
            at_fault = site if np.isnan(starts[flight, 0]) else node
            need = ", whose time depends on the " + ("terrain" if rule.ground else "wind")
            raise _unplaced(instance, site, node, at_fault, need)
        lawful = airspace.shortest_flights(starts, ends, longest_flight_m(drone))
        flights = flights._replace(bends=lawful.bends)
    found = np.flatnonzero(np.isfinite(flights.length_m))
    for first in range(0, len(found), _BATCH):
        rows = found[first : first + _BATCH]
        legs = Legs.between(instance.crs, *flights.bends.of(rows).legs(starts[rows], ends[rows]))
        times[:, rows] = rule.planned_times(legs, flights.length_m[rows])
    return flights, times


def listed_flights(
    instance: Instance, index: dict[str, int], points: Points, sites: Bools, targets: Bools
) -> Flights:
    """Those of the instance's own flights that join a site to a target within range."""
    positions, at_node = points.positions, defaultdict(list)
    for point in np.flatnonzero(targets).tolist():
        at_node[points.node[point]].append(point)
    listed = [(f, point) for f in instance.flights or () for point in at_node[index[f.node]]]
    site = np.array([index[flight.site] for flight, _ in listed], dtype=np.int64)
    target = np.array([point for _, point in listed], dtype=np.int64)
    length = np.array([flight.length_m for flight, _ in listed], dtype=np.float64)
    straight = straight_lengths(instance.crs, positions[site], positions[target])
    length = np.where(np.isnan(length), straight, length)
    in_range = length <= longest_flight_m(instance.drone)
    usable = np.flatnonzero(sites[site] & (site != points.node[target]) & in_range)
    usable = usable[np.argsort(length[usable], kind="stable")]  # of two alike, the shorter counts
    kept = usable[np.unique((target * len(index) + site)[usable], return_index=True)[1]]
    return Flights(site[kept], target[kept], length[kept], Bends.straight(len(kept)))


def searched_flights(
    instance: Instance, airspace: Airspace, points: Points, sites: Bools, targets: Bools
) -> Flights:
    """The shortest flight from each site to each target whose straight line is in range."""
    longest, positions = longest_flight_m(instance.drone), points.positions
    origins, ends = np.flatnonzero(sites & (longest >= 0)), np.flatnonzero(targets)
    placed = ~np.isnan(positions[:, 0])
    for some, others in ((origins, ends[~placed[ends]]), (origins[~placed[origins]], ends)):
        for site, target in product(some[:2], others[:2]):
            if site != (node := points.node[target]):
                way_out = '; or list "flights" ([] if there are none)'
                raise _unplaced(instance, site, node, site if placed[target] else node, way_out)
    space = metric_points(instance.crs, positions)
    site, target = pairs_within(space, origins[placed[origins]], ends[placed[ends]], longest)
    near = straight_lengths(instance.crs, positions[site], positions[target]) <= longest
    near &= site != points.node[target]
    site, target = site[near], target[near]
    paths = airspace.shortest_flights(positions[site], positions[target], longest)
    return Flights(site, target, paths.length_m, paths.bends)


def pairs_within(space: Floats, sites: Ints, targets: Ints, longest_m: float) -> tuple[Ints, Ints]:
    """At least the pairs of two nodes that are so near, sorted by target and then by site."""
    radius = max(longest_m, 0) * (1 + 1e-9) + 1e-6
    site_tree, target_tree = KDTree(space[sites]), KDTree(space[targets])
    count = target_tree.count_neighbors(site_tree, radius)
    limits.require_within(count, limits.FLIGHTS, "flights in range", "parcels")
    pairs = target_tree.sparse_distance_matrix(site_tree, radius, output_type="ndarray")
    target, site = np.divmod(
        np.sort(targets[pairs["i"]] * len(space) + sites[pairs["j"]]), len(space)
    )
    return site, target


def _unplaced(instance: Instance, site: int, target: int, at_fault: int, ending: str) -> InputError:
    nodes = instance.nodes
    return InputError(
        f'nodes[{at_fault}] (id "{nodes[at_fault].id}"): needs x and y for the flight from '
        f'"{nodes[site].id}" to "{nodes[target].id}"{ending}'
    )

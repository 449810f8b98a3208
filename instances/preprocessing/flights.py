"""The flights that are in range: straight lines filter first, then paths round the zones."""

from itertools import product
from typing import NamedTuple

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

_ROUNDING_S = 1e-9  # a flight of exactly the range is in range


class Flights(NamedTuple):
    """Flights between nodes, sorted by target and then by site."""

    site: Ints
    target: Ints
    length_m: Floats
    """Infinite where the straight line is in range but the way round the zones is not."""
    bends: Bends


def one_way_s(drone: Drone, length_m: Floats) -> Floats:
    """Climb, cruise and descent."""
    return length_m / drone.speed_ms + _vertical_s(drone)


def longest_flight_m(drone: Drone) -> float:
    """The longest one-way length that is in range; negative if climb and descent use it all."""
    return (drone.range_s / 2 + _ROUNDING_S - _vertical_s(drone)) * drone.speed_ms


def _vertical_s(drone: Drone) -> float:
    return drone.altitude_m / drone.climb_ms + drone.altitude_m / drone.descent_ms


def listed_flights(
    instance: Instance, index: dict[str, int], positions: Floats, sites: Bools, targets: Bools
) -> Flights:
    """Those of the instance's own flights that join a site to a target within range."""
    listed = instance.flights or ()
    site = np.array([index[flight.site] for flight in listed], dtype=np.int64)
    target = np.array([index[flight.node] for flight in listed], dtype=np.int64)
    length = np.array([flight.length_m for flight in listed], dtype=np.float64)
    straight = straight_lengths(instance.crs, positions[site], positions[target])
    length = np.where(np.isnan(length), straight, length)
    in_range = length <= longest_flight_m(instance.drone)
    usable = np.flatnonzero(sites[site] & targets[target] & (site != target) & in_range)
    usable = usable[np.argsort(length[usable], kind="stable")]  # of two alike, the shorter counts
    kept = usable[np.unique((target * len(index) + site)[usable], return_index=True)[1]]
    return Flights(site[kept], target[kept], length[kept], Bends.straight(len(kept)))


def searched_flights(
    instance: Instance, airspace: Airspace, positions: Floats, sites: Bools, targets: Bools
) -> Flights:
    """The shortest flight from each site to each target whose straight line is in range."""
    longest = longest_flight_m(instance.drone)
    origins, ends = np.flatnonzero(sites & (longest >= 0)), np.flatnonzero(targets)
    placed = ~np.isnan(positions[:, 0])
    for some, others in ((origins, ends[~placed[ends]]), (origins[~placed[origins]], ends)):
        for site, target in product(some[:2], others[:2]):
            if site != target:
                raise _unplaced(instance, site, target)
    space = metric_points(instance.crs, positions)
    site, target = _pairs_within(space, origins[placed[origins]], ends[placed[ends]], longest)
    near = straight_lengths(instance.crs, positions[site], positions[target]) <= longest
    site, target = site[near], target[near]
    paths = airspace.shortest_flights(positions[site], positions[target], longest)
    return Flights(site, target, paths.length_m, paths.bends)


def _pairs_within(space: Floats, sites: Ints, targets: Ints, longest_m: float) -> tuple[Ints, Ints]:
    """At least the pairs of two nodes that are so near, sorted by target and then by site."""
    radius = max(longest_m, 0) * (1 + 1e-9) + 1e-6
    site_tree, target_tree = KDTree(space[sites]), KDTree(space[targets])
    count = target_tree.count_neighbors(site_tree, radius)
    limits.require_within(count, limits.FLIGHTS, "flights in range", "parcels")
    pairs = target_tree.sparse_distance_matrix(site_tree, radius, output_type="ndarray")
    target, site = np.divmod(
        np.sort(targets[pairs["i"]] * len(space) + sites[pairs["j"]]), len(space)
    )
    return site[site != target], target[site != target]


def _unplaced(instance: Instance, site: int, target: int) -> InputError:
    nodes = instance.nodes
    at_fault = target if nodes[target].x is None else site
    return InputError(
        f'nodes[{at_fault}] (id "{nodes[at_fault].id}"): needs x and y for the flight from '
        f'"{nodes[site].id}" to "{nodes[target].id}"; or list "flights" ([] if there are none)'
    )

"""The flights that are in range: straight lines filter first, then paths round the zones."""

from typing import NamedTuple

import numpy as np

from instances import limits
from instances.airspace import Airspace
from instances.arrays import Bools, Floats, Ints
from instances.coordinates import straight_lengths
from instances.errors import InputError
from instances.instance import Drone, Instance

_ROUNDING_S = 1e-9  # a flight of exactly the range is in range


class Flights(NamedTuple):
    """Flights between nodes, sorted by target and then by site."""

    site: Ints
    target: Ints
    length_m: Floats
    """Infinite where the straight line is in range but the way round the zones is not."""
    bends: dict[int, Floats]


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
    return Flights(site[kept], target[kept], length[kept], {})


def searched_flights(
    instance: Instance, airspace: Airspace, positions: Floats, sites: Bools, targets: Bools
) -> Flights:
    """The shortest flight from each site to each target whose straight line is in range."""
    longest = longest_flight_m(instance.drone)
    origins = np.flatnonzero(sites & (longest >= 0))
    near: list[Ints] = []
    count = 0
    for target in np.flatnonzero(targets).tolist():
        others = origins[origins != target]
        ends = np.broadcast_to(positions[target], (len(others), 2))
        straight = straight_lengths(instance.crs, positions[others], ends)
        if np.isnan(straight).any():
            raise _unplaced(instance, others[np.isnan(straight)][0], target)
        near.append(others[straight <= longest])
        count += len(near[-1])
        limits.require_within(count, limits.FLIGHTS, "flights in range", "parcels")
    site = np.concatenate([origins[:0], *near])
    target_of = np.repeat(np.flatnonzero(targets), [len(sites) for sites in near])
    paths = airspace.shortest_flights(positions[site], positions[target_of], longest)
    return Flights(site, target_of, paths.length_m, paths.bends)


def _unplaced(instance: Instance, site: int, target: int) -> InputError:
    nodes = instance.nodes
    at_fault = target if nodes[target].x is None else site
    return InputError(
        f'nodes[{at_fault}] (id "{nodes[at_fault].id}"): needs x and y for the flight from '
        f'"{nodes[site].id}" to "{nodes[target].id}"; or list "flights" ([] if there are none)'
    )

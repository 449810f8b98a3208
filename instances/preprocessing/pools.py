"""Each parcel's pool, or the reason why it has none."""

from typing import NamedTuple

import numpy as np

from instances.common.arrays import Bools, Ints
from instances.data.instance import Instance
from instances.data.records import Parcel
from instances.preprocessing.flights import Flights


class Access(NamedTuple):
    """What can happen at each node."""

    number: dict[str, int]
    depot: int
    on_road: Bools
    in_zone: Bools
    """By point, of which the first are the nodes."""
    launches: Bools
    address: dict[str, int]
    """The point to which each parcel flies."""


class Pool(NamedTuple):
    """The ways to deliver one parcel."""

    by_truck: bool
    flights: Ints
    """Indices into `Flights`."""


def may_fly(parcel: Parcel, access: Access) -> bool:
    """Whether a drone may carry this parcel, if a site is in range."""
    node = access.number[parcel.node]
    if node == access.depot and _may_ride(parcel):
        return False  # it is handed over at the start
    return parcel.drone and parcel.mode != "truck" and not access.in_zone[access.address[parcel.id]]


def _may_ride(parcel: Parcel) -> bool:
    return parcel.mode != "drone" and parcel.site is None


def pool_of(parcel: Parcel, access: Access, flights: Flights) -> Pool:
    """The truck at the parcel's node and a drone from each site in range, narrowed as forced."""
    nearby = _straight_in_range(parcel, access, flights)
    by_truck = _may_ride(parcel) and bool(access.on_road[access.number[parcel.node]])
    return Pool(by_truck, nearby[np.isfinite(flights.length_m[nearby])])


def _straight_in_range(parcel: Parcel, access: Access, flights: Flights) -> Ints:
    if not may_fly(parcel, access):
        return np.empty(0, dtype=np.int64)
    point = access.address[parcel.id]
    nearby = np.arange(*np.searchsorted(flights.target, [point, point + 1]))
    if parcel.site is not None:
        nearby = nearby[flights.site[nearby] == access.number[parcel.site]]
    return nearby


def why_no_truck(parcel: Parcel) -> str:
    """Why a parcel's pool lacks the truck."""
    return "off the road" if _may_ride(parcel) else "it must go by drone"


def why_no_drone(parcel: Parcel, instance: Instance, access: Access, flights: Flights) -> str:
    """Why a parcel's pool has no flight."""
    node = access.number[parcel.node]
    if parcel.mode == "truck":
        return "it must go by truck"
    if not parcel.drone:
        return "it may not fly"
    if access.in_zone[access.address[parcel.id]]:
        return "it is inside a no-fly zone"
    source = "the nearest launch site"
    if parcel.site is not None:
        site, source = access.number[parcel.site], f'its site "{parcel.site}"'
        if site == node:
            return f"{source} is its own node"
        if not instance.nodes[site].may_launch:
            return f"{source} is not a launch site"
        if not access.launches[site]:
            return f"{source} is {'in a no-fly zone' if access.in_zone[site] else 'off the road'}"
    elif access.launches.sum() == access.launches[node]:
        return "there is no launch site to fly it from"
    if instance.flights is not None:
        return "no listed flight reaches it within range"
    if len(_straight_in_range(parcel, access, flights)):
        return "no way round the no-fly zones is in range"
    return f"{source} is out of range"

"""`Problem`: an instance after preprocessing, as the read-only arrays that every solver uses."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from instances.airspace import Airspace
from instances.arrays import Bools, Floats, Ints, frozen
from instances.instance import Instance
from instances.network import Network

START = 0
"""The depot as the first stop: the paper's CD."""
RETURN = 1
"""The depot as the last stop: the paper's CD′."""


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
    """Both ways plus the service at the destination; 0 by truck, like the next two."""
    one_way_s: Floats
    length_m: Floats
    """One way."""


class Solution(NamedTuple):
    """A plan in a problem's indices."""

    order: Ints
    """The stops between `START` and `RETURN`, in the order of their visits."""
    choice: Ints
    """Each parcel's option."""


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

    def __post_init__(self) -> None:
        arrays = (self.drive_s, self.positions, self.parcel_node, *self.visit_order)
        for array in (*arrays, *self.stops, *self.options):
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

    def pool(self, parcel: int) -> range:
        """A parcel's options."""
        return range(self.options.first[parcel], self.options.first[parcel + 1])

    def flight_path(self, option: int) -> Floats:
        """The polyline of a drone option, from site to parcel, in the instance's coordinates."""
        site = self.positions[self.stops.node[self.options.stop[option]]]
        target = self.positions[self.parcel_node[self.options.parcel[option]]]
        return np.vstack([site, *self.bends.get(option, ()), target])

"""`Roster`: a result's stops by truck, and its flights by the drone that flies them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, groupby
from typing import Literal, NamedTuple

from gotplan.units import capital, counted
from instances.data.result import Delivery, Result, Visit


class Stop(NamedTuple):
    visit: Visit
    number: int
    """Its place on its truck's route, from 0 at the start."""
    end: Literal["start", "return"] | None

    @property
    def name(self) -> str:
        """Its node, with the depot's two visits told apart."""
        return self.visit.stop + (f" ({self.end})" if self.end else "")

    @property
    def parcels(self) -> tuple[str, ...]:
        return (*self.visit.by_truck, *self.visit.by_drone)

    @property
    def carrier(self) -> int | None:
        """The truck that brings its parcels. The depot's own are on none."""
        return None if self.end else self.visit.truck


class Trip(NamedTuple):
    """One parcel's flight, out and back."""

    parcel: str
    stop: Stop
    base: "Base"
    drone: int
    turn: int
    """From 1 at each site."""
    delivery: Delivery

    @property
    def takeoff_s(self) -> float:
        return self.delivery.takeoff_s or 0.0

    @property
    def home_s(self) -> float:
        return self.delivery.drone_home_s or 0.0


@dataclass(eq=False, repr=False)
class Base:
    """A truck, the depot or a remote depot, with the drones that the plan flies from it."""

    name: str
    label: str
    """The same at the beginning of a line."""
    truck: int | None
    limited: bool
    """Whether the instance says how many drones it has."""
    drones: dict[int, list[Trip]] = field(default_factory=dict)

    @property
    def trips(self) -> list[Trip]:
        """In the order of their take-offs."""
        trips = (trip for trips in self.drones.values() for trip in trips)
        return sorted(trips, key=lambda trip: (trip.takeoff_s, trip.drone))


class Roster:
    """It needs no instance. Where drones are unlimited, it numbers those that the plan needs."""

    def __init__(self, result: Result) -> None:
        self.result = result
        visits = (list(group) for _, group in groupby(result.timeline, lambda visit: visit.truck))
        self.tours = [list(_numbered(tour)) for tour in visits]
        self.stops = [stop for tour in self.tours for stop in tour]

    def truck_name(self, truck: int) -> str:
        return f"truck {truck}" if len(self.tours) > 1 else "the truck"

    def truck_label(self, truck: int) -> str:
        return f"Truck {truck}" if len(self.tours) > 1 else "Truck"

    @cached_property
    def bases(self) -> list[Base]:
        """The depot, the remote depots, then the trucks."""
        bases: dict[int | str, Base] = {}
        for stop in self.stops:
            visit = stop.visit
            if visit.by_drone:
                truck = None if visit.kind in ("depot", "remote_depot") else visit.truck
                name = self.truck_name(truck) if truck else site_name(visit.kind, visit.stop)
                label = self.truck_label(truck) if truck else site_label(visit.kind, visit.stop)
                limited = self.result.assignment[visit.by_drone[0]].drone is not None
                base = bases.setdefault(truck or visit.stop, Base(name, label, truck, limited))
                self._add_trips(base, stop)
        return sorted(bases.values(), key=lambda b: (b.truck or 0, not b.trips[0].stop.end))

    @cached_property
    def trips(self) -> dict[str, Trip]:
        """By parcel, and base by base."""
        return {trip.parcel: trip for base in self.bases for trip in base.trips}

    @property
    def trucks_used(self) -> int:
        return sum(len(tour) > 2 for tour in self.tours)

    @property
    def drones_used(self) -> int:
        return sum(len(base.drones) for base in self.bases)

    def drones_by_base(self) -> list[str]:
        """Such as `3 at depot D` and `1 on truck 2`."""
        return [f"{len(b.drones):,} {'on' if b.truck else 'at'} {b.name}" for b in self.bases]

    def drones_needed(self) -> str:
        """A sentence on how many drones the plan needs, and where."""
        where = f": {', '.join(self.drones_by_base())}" if self.bases else ""
        return f"The plan needs {counted(self.drones_used, 'drone')}{where}."

    def decided_by(self) -> str:
        """The vehicle that is the last to be home."""
        if (visit := self.result.deciding_visit) is None:
            last = max(self.tours, key=lambda tour: tour[-1].visit.arrival_s)
            return self.truck_name(last[-1].visit.truck)
        stop = next(stop for stop in self.stops if stop.visit is visit)
        end = stop.name.removeprefix(visit.stop)
        return f"the last drone of {site_name(visit.kind, visit.stop)}{end}"

    def _add_trips(self, base: Base, stop: Stop) -> None:
        # A drone that is home when the truck leaves can fly again. The truck waits for its own.
        away = {n for n, trips in base.drones.items() if trips[-1].home_s > stop.visit.departure_s}
        free = (number for number in count(1) if base.truck or number not in away)
        for parcel in stop.visit.by_drone:
            drone = self.result.assignment[parcel].drone or next(free)
            trips = base.drones.setdefault(drone, [])
            again = trips and trips[-1].stop.visit.stop == stop.visit.stop
            turn = trips[-1].turn + 1 if again else 1
            trips.append(Trip(parcel, stop, base, drone, turn, self.result.deliveries[parcel]))
        base.drones = dict(sorted(base.drones.items()))


def site_name(kind: str, node: str) -> str:
    """A short id or a number says little without its kind: `hub 7`, but `Valley depot`."""
    return f"{kind.replace('_', ' ')} {node}" if node.isdigit() or len(node) <= 3 else node


def site_label(kind: str, node: str) -> str:
    """The same at the beginning of a line. An id keeps its own case."""
    return name if (name := site_name(kind, node)) == node else capital(name)


def _numbered(tour: list[Visit]) -> Iterator[Stop]:
    yield Stop(tour[0], 0, "start")
    yield from (Stop(visit, number, None) for number, visit in enumerate(tour[1:-1], start=1))
    yield Stop(tour[-1], len(tour) - 1, "return")

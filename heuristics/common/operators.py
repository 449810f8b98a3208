"""The kernels' operations on whole plans, for any number of threads."""

import threading
from typing import Any

import numpy as np

from heuristics.kernels import tour as layout
from heuristics.kernels.crossover import Parent, cross
from heuristics.kernels.education import PlanBuffer, Schedule, anneal, complete
from heuristics.kernels.stitching import new_edges
from heuristics.kernels.tour import NONE, Tour
from instances.common.arrays import Bools, Floats, Ints
from instances.problem import RETURN, START, Problem, Solution

NOTHING: Ints = np.empty(0, dtype=np.int64)
_NEAR = 48


class Operators:
    """Each operation takes a seed, so its result does not depend on the thread that runs it."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.halt: Bools = np.zeros(1, dtype=np.bool_)
        """Set, it makes running kernels return what they have."""
        self.near = nearest_stops(problem.drive_s)
        self._blank = _blank_tour(problem, self.near)
        self.home: Ints = self._blank.parcels["home"].astype(np.int64)
        self._local = threading.local()

    def complete(self, parts: Solution, seed: int, early_flights: Ints = NOTHING) -> Solution:
        """See `education.complete`."""
        buffer = self._buffer()
        size = complete(self._tour(seed), *parts, early_flights, buffer)
        return Solution(buffer.order[:size].copy(), buffer.choice)

    def anneal(self, solution: Solution, focus: Ints, schedule: Schedule, seed: int) -> Solution:
        """See `education.anneal`."""
        buffer = self._buffer()
        size = anneal(self._tour(seed), *solution, focus, schedule, self.halt, buffer)
        return Solution(buffer.order[:size].copy(), buffer.choice)

    def cross(self, host: Parent, donor: Parent, size: int, seed: int) -> tuple[Solution, Bools]:
        """The parts of a child, and which stops are in its region; see `crossover.cross`."""
        buffer, stops = self._buffer(), self.problem.n_stops
        inside = np.zeros(stops, dtype=np.bool_)
        size = cross(self._tour(seed), host, donor, size, inside, new_edges(stops), buffer)
        return Solution(buffer.order[:size], buffer.choice), inside

    def _buffer(self) -> PlanBuffer:
        sizes = (self.problem.n_stops, self.problem.n_parcels)
        return PlanBuffer(*(np.empty(size, dtype=np.int64) for size in sizes))

    def _tour(self, seed: int) -> Tour:
        if not hasattr(self._local, "tour"):
            own = ("stops", "parcels", "depots", "waiting", "changes", "totals", "rng")
            self._local.tour = self._blank._replace(
                **{n: getattr(self._blank, n).copy() for n in own}
            )
        tour: Tour = self._local.tour
        tour.rng[0] = seed
        return tour


def is_complete(solution: Solution) -> bool:
    """Whether every parcel has an option."""
    return bool(solution.choice.min(initial=0) != NONE)


def as_parent(solution: Solution, n_stops: int) -> Parent:
    """A solution with the stops beside each of its stops."""
    ring = np.concatenate([[RETURN, START], solution.order, [RETURN, START]])
    sides = np.full((n_stops, 2), NONE)
    sides[ring[1:-1], 0], sides[ring[1:-1], 1] = ring[:-2], ring[2:]
    return Parent(*solution, sides)


def nearest_stops(drive_s: Floats) -> Any:
    """For each stop, the others with the shortest drive there or back, nearest first."""
    count = len(drive_s)
    width = min(_NEAR, count - 1)
    near = np.empty((count, width), dtype=np.int64)
    for first in range(0, count, 256):
        rows = np.arange(first, min(first + 256, count))
        times = np.minimum(drive_s[rows], drive_s[:, first : first + 256].T)
        times[rows - first, rows] = np.inf
        nearest = np.sort(np.argpartition(times, width - 1)[:, :width])
        ranks = np.argsort(np.take_along_axis(times, nearest, 1), kind="stable")
        near[rows] = np.take_along_axis(nearest, ranks, 1)
    return near


def _records(kind: np.dtype[Any], count: int, **columns: Any) -> Any:
    records = np.zeros(count, dtype=kind)
    for name, column in columns.items():
        records[name] = column
    return records


def _blank_tour(problem: Problem, near: Any) -> Tour:
    stops, options, n_stops, n_parcels = (
        problem.stops,
        problem.options,
        problem.n_stops,
        problem.n_parcels,
    )
    offers = np.lexsort((options.trip_s, options.stop))
    first_offer = np.searchsorted(options.stop[offers], np.arange(n_stops + 1))
    home = options.stop[np.lexsort((options.trip_s, options.parcel))[options.first[:-1]]]
    first_local, next_local = np.full(n_stops, NONE), np.empty(n_parcels, dtype=np.int64)
    for parcel, stop in enumerate(home):
        next_local[parcel], first_local[stop] = first_local[stop], parcel
    lists = np.concatenate([[NONE], *(np.append(order, NONE) for order in problem.visit_order)])
    return Tour(
        drive=problem.drive_s,
        near=near,
        stops=_records(
            layout.STOP,
            n_stops,
            service=stops.service_s,
            transshipment=stops.transshipment_s,
            is_depot=stops.is_depot,
            cap=stops.cap,
            listed=np.isin(np.arange(n_stops), lists),
            first_offer=first_offer[:-1],
            last_offer=first_offer[1:],
            first_local=first_local,
        ),
        options=_records(
            layout.OPTION,
            len(offers),
            stop=options.stop,
            parcel=options.parcel,
            drone=options.drone,
            trip=options.trip_s,
        ),
        offers=offers,
        lists=lists,
        parcels=_records(
            layout.PARCEL,
            n_parcels,
            first_option=options.first[:-1],
            last_option=options.first[1:],
            home=home,
            next_local=next_local,
        ),
        depots=_records(layout.DEPOT, stops.is_depot.sum() + 1),
        waiting=np.empty(n_parcels, dtype=np.int64),
        changes=_records(layout.CHANGE, 2 * n_parcels),
        totals=_records(layout.TOTALS, 1),
        rng=np.zeros(1, dtype=np.uint64),
    )

"""`Draft`: a plan that lacks parcels, and takes each where it fits and delays the day least."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from instances.common.arrays import Floats, Ints
from instances.evaluation.segments import Segment, end_of, lateness_of
from instances.evaluation.work import Work, durations, in_handover_order, stay_of
from instances.problem import LEFT_OUT, RETURN, START, TOLERANCE, Problem, Solution, joined

_DRONES_TRIED = 3

Stay = tuple[Segment, float, float]
"""As `stay_of` gives it."""


class _Legs(NamedTuple):
    """The drives of some trucks, each from one stop to the next."""

    truck: Ints
    place: Ints
    before: Ints
    after: Ints
    departure_s: Floats
    due_s: Floats
    """The latest arrival that keeps every window from there on."""
    finish_s: Floats
    """When the truck is back, and the drones of its later stops are home."""
    room_kg: Floats


class Draft:
    """It adds to the routes and the work that it is given, and keeps the rules that they keep."""

    def __init__(self, problem: Problem, routes: list[list[int]], work: dict[int, Work]) -> None:
        self._problem, self._routes, self._work = problem, routes, work
        self._stays = {
            stop: stay_of(problem, stop, self._at(stop)) for stop in {START, RETURN, *work}
        }
        self._kg = {
            stop: self._weight_kg(here.trucked + here.flights) for stop, here in work.items()
        }
        self._tours = [self._tour(truck) for truck in range(len(routes))]
        self._join()

    def add(self, parcel: int) -> bool:
        """Deliver a parcel if it fits anywhere."""
        offers = (offer for option in self._problem.pool(parcel) for offer in self._offers(option))
        if (best := min(offers, key=lambda offer: offer[0], default=None)) is None:
            return False
        _, stop, work, leg = best
        self._work[stop], self._stays[stop] = work, stay_of(self._problem, stop, work)
        self._kg[stop] = self._weight_kg(work.trucked + work.flights)
        changed = range(len(self._routes) if stop == RETURN else 0)
        if stop > RETURN:
            changed = range(truck := int(self._legs.truck[leg]), truck + 1)
            if stop not in self._leg_to:
                self._routes[truck].insert(self._legs.place[leg], stop)
        for truck in changed:
            self._tours[truck] = self._tour(truck)
        self._join()
        return True

    def _at(self, stop: int) -> Work:
        return self._work.get(stop) or Work([], [], [])

    def _weight_kg(self, options: list[int]) -> float:
        return float(self._problem.demand.weight_kg[self._problem.options.parcel[options]].sum())

    def _tour(self, truck: int) -> _Legs:
        route, drive = self._routes[truck], self._problem.drive_s
        before, after = np.array([START, *route]), np.array([*route, RETURN])
        drives, departures, finishes = drive[before, after].tolist(), [0.0], []
        for stop, drive_s in zip(after.tolist(), drives, strict=True):
            departure, finish = _times(self._stays[stop], departures[-1] + drive_s)
            departures.append(departure)
            finishes.append(finish)
        due = [self._stays[RETURN][0].latest_start]
        for stop, drive_s in zip(reversed(route), reversed(drives), strict=False):
            stay = self._stays[stop][0]
            due.append(min(due[-1] - drive_s - stay.duration, stay.latest_start))
        room_kg = self._problem.fleet.capacity_kg - sum(self._kg[stop] for stop in route)
        return _Legs(
            np.full(len(after), truck),
            np.arange(len(after)),
            before,
            after,
            np.array(departures[:-1]),
            np.array(due[::-1]),
            np.maximum.accumulate(finishes[::-1])[::-1],
            np.full(len(after), room_kg + TOLERANCE),
        )

    def _join(self) -> None:
        self._legs = legs = _Legs(*map(np.concatenate, zip(*self._tours, strict=True)))
        self._arrival_s = legs.departure_s + self._problem.drive_s[legs.before, legs.after]
        self._leg_to = dict(zip(legs.after.tolist(), range(len(legs.after)), strict=True))
        self._got_s = max(legs.finish_s.max(), _times(self._stays[START], 0.0)[1])

    def _offers(self, option: int) -> Iterator[tuple[tuple[float, float], int, Work, int]]:
        """About the new GOT and the truck's delay; the stop, its work, and the leg to it."""
        problem, stop = self._problem, int(self._problem.options.stop[option])
        for work in self._with(stop, option):
            stay = stay_of(problem, stop, work)
            if stop > RETURN:
                for cost, leg in self._on_a_route(stop, stay, self._weight_kg([option])):
                    yield cost, stop, work, leg
                continue
            arrival_s = self._arrival_s[self._legs.after == RETURN].max() if stop == RETURN else 0.0
            if lateness_of(stay[0], arrival_s) <= TOLERANCE:
                yield (max(_times(stay, arrival_s)[1], self._got_s), 0.0), stop, work, 0

    def _with(self, stop: int, option: int) -> Iterator[Work]:
        """The stop's work with one more option, in the ways that are worth trying."""
        problem, work = self._problem, self._at(stop)
        if not problem.options.drone[option]:
            yield work._replace(trucked=in_handover_order(problem, [*work.trucked, option]))
        elif len(work.flights) >= problem.stops.cap[stop]:
            return
        elif len(work.drones) < problem.fleet.drones[stop]:
            yield work._replace(drones=[*work.drones, [option]])
        else:
            drones = sorted(work.drones, key=lambda own: sum(durations(problem, o)[1] for o in own))
            for number, own in enumerate(drones[:_DRONES_TRIED]):
                flights = in_handover_order(problem, [*own, option])
                yield work._replace(drones=[*drones[:number], flights, *drones[number + 1 :]])

    def _on_a_route(
        self, stop: int, stay: Stay, weight_kg: float
    ) -> Iterator[tuple[tuple[float, float], int]]:
        """The best leg by which to reach a stop: its own, if it is on a route already."""
        legs, drive, (segment, tail, earliest_tail) = self._legs, self._problem.drive_s, stay
        visited = stop in self._leg_to
        to = np.array([self._leg_to[stop]]) if visited else self._in_order(stop)
        on, arrival = to + visited, legs.departure_s[to] + drive[legs.before[to], stop]
        departure = np.maximum(arrival + segment.duration, segment.earliest_end)
        onward = departure + drive[stop, legs.after[on]]
        late = np.maximum(np.maximum(arrival - segment.latest_start, onward - legs.due_s[on]), 0)
        fits = np.flatnonzero(
            (late + segment.lateness <= TOLERANCE) & (weight_kg <= legs.room_kg[to])
        )
        if len(fits):
            delay = onward - self._arrival_s[on]
            got = np.maximum(legs.finish_s[on] + delay, departure + tail)
            got = np.maximum(got, max(earliest_tail, self._got_s))
            best = fits[np.lexsort((delay[fits], got[fits]))[0]]
            yield (got[best], delay[best]), int(to[best])

    def _in_order(self, stop: int) -> Ints:
        """The legs on which a new stop keeps every visit order."""
        legs = self._legs
        allowed = np.ones(len(legs.after), dtype=np.bool_)
        for order in (order.tolist() for order in self._problem.visit_order if stop in order):
            for other in filter(self._leg_to.__contains__, order):
                leg, follows = self._leg_to[other], order.index(other) < order.index(stop)
                allowed &= legs.truck == legs.truck[leg]
                allowed &= (legs.place > legs.place[leg]) == follows
        return np.flatnonzero(allowed)


def _times(stay: Stay, arrival_s: float) -> tuple[float, float]:
    """When the truck leaves, and when the stop's last drone is home too."""
    departure_s = end_of(stay[0], arrival_s)
    return departure_s, max(departure_s + stay[1], stay[2])


def solution_of(problem: Problem, routes: list[list[int]], work: dict[int, Work]) -> Solution:
    """Routes and their stops' work, with the other parcels left out."""
    choice, drone, turn = np.full((3, problem.n_parcels), LEFT_OUT)
    parcel = problem.options.parcel
    for here in work.values():
        choice[parcel[here.trucked]] = here.trucked
        for number, flights in enumerate(here.drones):
            for place, option in enumerate(flights):
                choice[parcel[option]], drone[parcel[option]] = option, number
                turn[parcel[option]] = place
    return Solution(joined(routes), choice, drone, turn)

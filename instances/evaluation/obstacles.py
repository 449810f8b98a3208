"""Why a parcel is left out of a partial plan: what its least harmful insertion would break."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from instances.common.wording import kilograms, time_span
from instances.evaluation.segments import end_of, lateness_of
from instances.evaluation.slack import latest_arrivals
from instances.evaluation.timing import Times, loads_kg, stop_times
from instances.evaluation.work import Work, in_handover_order, stay_of
from instances.problem import LEFT_OUT, RETURN, START, TOLERANCE, Problem, Solution

_MOST_PLACES = 12  # tried for a flight among a stop's drones


class Insertion(NamedTuple):
    """One way to add a parcel to the plan. The least comes nearest to fitting."""

    broken: int
    """How many of the windows and the capacity it breaks."""
    over_kg: float
    late_s: float
    option: int
    truck: int
    place: int
    """Its stop's index in the truck's route."""
    work: Work


def left_out_reasons(problem: Problem, solution: Solution, times: Times) -> dict[str, str]:
    """What stands in the way of each parcel that the solution leaves out."""
    if not (parcels := np.flatnonzero(solution.choice == LEFT_OUT).tolist()):
        return {}
    plan = _Gaps(problem, times)
    return {problem.parcel_ids[parcel]: plan.reason(parcel) for parcel in parcels}


class _Gaps:
    """The room that a plan has for one more parcel."""

    def __init__(self, problem: Problem, times: Times) -> None:
        self._problem, self._times = problem, times
        self._latest, self._loads = latest_arrivals(problem, times), loads_kg(problem, times)
        self._place = {
            visit.stop: (truck, place)
            for truck, route in enumerate(times.routes)
            for place, visit in enumerate(route)
        }
        self._visits = {visit.stop: visit for visit in times.stops}
        self._legs = [  # from, when, to, and by when
            (
                np.array([START, *(visit.stop for visit in route)]),
                np.array([0.0, *(visit.departure_s for visit in route)]),
                np.array([*(visit.stop for visit in route), RETURN]),
                np.array(latest[1:]),
            )
            for route, latest in zip(times.routes, self._latest, strict=True)
        ]

    def reason(self, parcel: int) -> str:
        problem = self._problem
        allowed = [option for option in problem.pool(parcel) if self._has_launch(option)]
        if not allowed:
            return "every site that can fly it has used up its max_launches"
        best = min((way for option in allowed for way in self._insertions(option)), default=None)
        if best is None:
            return "no place for its stop keeps the visit orders"
        stop = problem.stop_ids[problem.options.stop[best.option]]
        way = f'by drone from "{stop}"' if problem.options.drone[best.option] else "by truck"
        harms = [self._lateness(best, parcel)] if best.late_s > TOLERANCE else []
        if best.over_kg > TOLERANCE:
            harms.append(
                f"it would put truck {best.truck + 1} {kilograms(best.over_kg)} over its capacity"
            )
        return f"at best, {way}, {' and '.join(harms)}" if harms else f"nothing: it could go {way}"

    def _has_launch(self, option: int) -> bool:
        stop = int(self._problem.options.stop[option])
        flown = len(self._visits[stop].work.flights) if stop in self._visits else 0
        return bool(flown + self._problem.options.drone[option] <= self._problem.stops.cap[stop])

    def _insertions(self, option: int) -> Iterator[Insertion]:
        problem = self._problem
        stop = int(problem.options.stop[option])
        weight = problem.demand.weight_kg[problem.options.parcel[option]]
        for work in self._with(option):
            for late, truck, place in self._places(stop, work):
                over = self._loads[truck] + weight - problem.fleet.capacity_kg
                over = over if stop > RETURN and over > TOLERANCE else 0.0
                broken = int(over > 0) + int(late > TOLERANCE)
                yield Insertion(broken, over, late, option, truck, place, work)

    def _with(self, option: int) -> Iterator[Work]:
        """The stop's work with one more option, in each order that is worth trying."""
        problem = self._problem
        stop = int(problem.options.stop[option])
        work = self._visits[stop].work if stop in self._visits else Work([], [], [])
        if not problem.options.drone[option]:
            yield work._replace(trucked=in_handover_order(problem, [*work.trucked, option]))
        elif len(busy := [f for f in work.drones if f]) < problem.fleet.drones[stop]:
            yield work._replace(drones=[*busy, [option]])
        else:
            due = problem.demand.latest_s[problem.options.parcel[option]]
            due = min(due, self._visits[stop].finish_s)
            home = {handover.option: handover.done_s for handover in self._visits[stop].handovers}
            places = [
                (abs((home[flights[turn - 1]] if turn else 0) - due), drone, turn)
                for drone, flights in enumerate(busy)
                for turn in range(len(flights) + 1)
            ]
            for _, drone, turn in sorted(places)[:_MOST_PLACES]:
                flights = [*busy[drone][:turn], option, *busy[drone][turn:]]
                yield work._replace(drones=[*busy[:drone], flights, *busy[drone + 1 :]])

    def _places(self, stop: int, work: Work) -> Iterator[tuple[float, int, int]]:
        """The lateness, the truck and the place: the stop's own, or the best on each truck."""
        drive, stay = self._problem.drive_s, stay_of(self._problem, stop, work)[0]
        if stop <= RETURN:
            yield lateness_of(stay, self._visits[stop].arrival_s), 0, 0
        elif stop in self._place:
            truck, place = self._place[stop]
            arrival, (_, _, after, due) = self._visits[stop].arrival_s, self._legs[truck]
            onward = end_of(stay, arrival) + drive[stop, after[place + 1]] - due[place + 1]
            yield lateness_of(stay, arrival) + max(onward, 0), truck, place
        else:
            for truck, (before, departure, after, due) in enumerate(self._legs):
                arrival = departure + drive[before, stop]
                start = np.minimum(arrival, stay.latest_start)
                end = np.maximum(start + stay.duration, stay.earliest_end)
                late = (
                    stay.lateness + arrival - start + np.maximum(end + drive[stop, after] - due, 0)
                )
                if places := self._in_order(stop, truck, len(late)):
                    place = places.start + int(late[places].argmin())
                    yield late[place], truck, place

    def _in_order(self, stop: int, truck: int, count: int) -> range:
        """The places on a truck's route at which a new stop keeps the visit orders."""
        first, last = 0, count
        for order in (order.tolist() for order in self._problem.visit_order if stop in order):
            for other in filter(self._place.__contains__, order):
                its_truck, place = self._place[other]
                if its_truck != truck:
                    return range(0)
                if order.index(other) < order.index(stop):
                    first = max(first, place + 1)
                else:
                    last = min(last, place + 1)
        return range(first, last)

    def _lateness(self, way: Insertion, parcel: int) -> str:
        """Who is the latest if the insertion is made."""
        problem, times = self._problem, self._times
        stop = int(problem.options.stop[way.option])
        stays, now, last = [(stop, way.work)], self._visits[min(stop, RETURN)].arrival_s, stop
        if stop > RETURN:
            rest = times.routes[way.truck][way.place + (stop in self._place) :]
            stays += [(visit.stop, visit.work) for visit in (*rest, times.end)]
            last, now = (column[way.place] for column in self._legs[way.truck][:2])
        worst = (-math.inf, parcel)
        for here, work in stays:
            visit = stop_times(problem, here, work, now + problem.drive_s[last, here])
            for handover in visit.handovers:
                who = int(problem.options.parcel[handover.option])
                worst = max(worst, (handover.begin_s - problem.demand.latest_s[who], who))
            last, now = here, visit.departure_s
        if worst[1] == parcel:
            return f"it would be {time_span(worst[0])} late"
        return f'it would make parcel "{problem.parcel_ids[worst[1]]}" {time_span(worst[0])} late'

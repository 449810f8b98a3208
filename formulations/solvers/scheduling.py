"""The best times that given routes and a given assignment allow.

An earlier departure never harms a later stop, so the fastest deal at each stop in turn is best.
"""

import math
from collections.abc import Callable, Sequence

from formulations.models.routes import dealt
from formulations.solvers.packing import Flight, Packing
from instances.evaluation.timing import StopTimes, stop_times
from instances.evaluation.work import Work, durations, in_handover_order
from instances.problem import LEFT_OUT, RETURN, START, TOLERANCE, Problem, Solution

Stay = tuple[int, Sequence[int]]
"""A stop, and the options taken there."""


class Scheduler:
    """Seeks schedules that end by `by_s`, and no further once they end by `enough_s`."""

    def __init__(
        self,
        problem: Problem,
        check: Callable[[], None],
        enough_s: float = 0,
        by_s: float = math.inf,
    ) -> None:
        self._problem, self._check, self._enough_s, self._by_s = problem, check, enough_s, by_s

    def best(self, solution: Solution) -> Solution | None:
        """The solution with its flights dealt, or None if no deal is in time."""
        hands: dict[int, list[list[int]]] = {}
        # The return's deal is that for the last truck back.
        tours = [self.along(path, 0) for path in paths_of(self._problem, solution)]
        if any(tour is None for tour in tours):
            return None
        for tour in sorted(filter(None, tours), key=lambda tour: tour[-1].arrival_s):
            hands |= {visit.stop: visit.work.drones for visit in tour}
        return dealt(self._problem, solution, hands.values())

    def along(self, path: Sequence[Stay], arrival_s: float) -> list[StopTimes] | None:
        """The times at stops that follow each other, or None if any is too late."""
        visits: list[StopTimes] = []
        for stop, options in path:
            if visits:
                arrival_s = visits[-1].departure_s + self._problem.drive_s[visits[-1].stop, stop]
            if (visit := self._at(stop, options, arrival_s)) is None:
                return None
            visits.append(visit)
        return visits

    def _at(self, stop: int, options: Sequence[int], arrival_s: float) -> StopTimes | None:
        problem, drone = self._problem, self._problem.options.drone
        trucked = in_handover_order(problem, (option for option in options if not drone[option]))
        flown = [option for option in options if drone[option]]
        visit = stop_times(problem, stop, Work(trucked, [[o] for o in flown], []), arrival_s)
        latest, parcel = problem.demand.latest_s, problem.options.parcel
        if visit.finish_s > self._by_s or any(
            each.begin_s - latest[parcel[each.option]] > TOLERANCE for each in visit.handovers
        ):
            return None
        if len(flown) <= problem.fleet.drones[stop]:
            return visit
        last = visit.handovers[-1]
        free = last.begin_s - last.idle_s - durations(problem, last.option)[0]
        flights = [self._flight(option) for option in flown]
        packing = Packing(flights, int(problem.fleet.drones[stop]), free, self._check)
        hands = packing.best(self._enough_s if problem.stops.is_depot[stop] else 0, self._by_s)
        if hands is None:
            return None
        work = Work(trucked, [[flown[number] for number in hand] for hand in hands], [])
        return stop_times(problem, stop, work, arrival_s)

    def _flight(self, option: int) -> Flight:
        demand, parcel = self._problem.demand, self._problem.options.parcel[option]
        until_handover, trip = durations(self._problem, option)
        opens, closes = float(demand.earliest_s[parcel]), float(demand.latest_s[parcel]) + TOLERANCE
        return Flight(trip, opens - until_handover, closes - until_handover)


def paths_of(problem: Problem, solution: Solution) -> list[list[Stay]]:
    """Each truck's stays from the start to the return."""
    work: list[list[int]] = [[] for _ in problem.stop_ids]
    for option in solution.choice[solution.choice != LEFT_OUT].tolist():
        work[problem.options.stop[option]].append(option)
    routes = (route.tolist() for route in solution.routes())
    return [[(stop, work[stop]) for stop in (START, *route, RETURN)] for route in routes]

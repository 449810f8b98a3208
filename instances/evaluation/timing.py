"""When everything in a solution happens."""

from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

from instances.evaluation.costs import stop_cost
from instances.evaluation.dealing import deal
from instances.evaluation.work import Work, durations, segment_of, work_at_stops
from instances.problem import RETURN, START, TOLERANCE, Problem, Solution


class Handover(NamedTuple):
    """When one parcel's hand-over begins, and how long its truck or drone waited for that."""

    option: int
    begin_s: float
    idle_s: float
    done_s: float
    """When the truck has handed it over, or its drone is home."""


class StopTimes(NamedTuple):
    """One stop, with all its flights dealt."""

    stop: int
    work: Work
    arrival_s: float
    departure_s: float
    finish_s: float
    """When the truck has left and the stop's last drone is home."""
    handovers: list[Handover]


@dataclass(frozen=True)
class Times:
    """The start and the return come once, whatever the number of trucks."""

    start: StopTimes
    routes: list[list[StopTimes]]
    back_s: list[float]
    end: StopTimes

    @property
    def stops(self) -> list[StopTimes]:
        return [self.start, *(stop for route in self.routes for stop in route), self.end]

    @property
    def cvt_s(self) -> float:
        return self.end.arrival_s

    @property
    def got_s(self) -> float:
        return max(stop.finish_s for stop in self.stops)


class Pace:
    """How long work takes: as planned. A simulation's pace gives arrays, a value for each day."""

    later: Any = staticmethod(max)

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def durations(self, option: int) -> tuple[Any, Any]:
        """The time until an option's hand-over begins, and until its truck or drone is free."""
        return durations(self.problem, option)

    def loads(self, flights: list[int]) -> Any:
        """How many parcels' worth of unloading and loading these flights take."""
        return len(flights)

    def record(self, handover: Handover, handovers: list[Handover]) -> None:
        """Add a hand-over to those of its stop."""
        handovers.append(handover)


def solution_times(problem: Problem, solution: Solution) -> Times:
    """The clock along each truck's route. Late parcels are delivered late; see `late_parcels`."""
    work, routes, back = work_at_stops(problem, solution), [], []
    for route in solution.routes(problem.fleet.trucks):
        stops, last, now = [], START, 0.0
        for stop in route.tolist():
            stops.append(stop_times(problem, stop, work[stop], now + problem.drive_s[last, stop]))
            last, now = stop, stops[-1].departure_s
        routes.append(stops)
        back.append(float(now + problem.drive_s[last, RETURN]))
    start = stop_times(problem, START, work[START], 0.0)
    return Times(start, routes, back, stop_times(problem, RETURN, work[RETURN], max(back)))


def stop_times(
    problem: Problem, stop: int, work: Work, arrival_s: Any, pace: Pace | None = None
) -> StopTimes:
    """Hand over the truck's parcels, unload and load the others, and fly them."""
    if pace is None:
        pace, arrival_s = Pace(problem), float(arrival_s)
    handovers: list[Handover] = []
    stops, flown = problem.stops, pace.loads(work.flights + work.undealt)

    def in_turn(options: list[int], now: Any) -> Any:
        for option in options:
            until_handover, duration = pace.durations(option)
            earliest = problem.demand.earliest_s[problem.options.parcel[option]]
            idle = pace.later(float(earliest) - now - until_handover, 0.0)
            begin, now = now + idle + until_handover, now + idle + duration
            pace.record(Handover(option, begin, idle, now), handovers)
        return now

    def cost(longest_s: Any) -> tuple[Any, Any]:
        figures = float(stops.service_s[stop]), float(stops.transshipment_s[stop])
        return stop_cost(*figures, int(stops.is_depot[stop]), 0, flown, longest_s)

    handed_over = in_turn(work.trucked, arrival_s)
    free = handed_over + sum(cost(0.0))
    if undealt := work.undealt:
        flights = [segment_of(problem, option) for option in undealt]
        hands = deal(flights, int(problem.fleet.drones[stop]), free)
        work = Work(work.trucked, work.drones + [[undealt[n] for n in hand] for hand in hands], [])
    home = reduce(pace.later, (in_turn(flights, free) for flights in work.drones), free)
    wait, tail = cost(home - free)
    departure = handed_over + wait
    return StopTimes(stop, work, arrival_s, departure, departure + tail, handovers)


def late_parcels(problem: Problem, times: Times) -> dict[int, float]:
    """By how many seconds each late parcel misses its window."""
    parcel, latest = problem.options.parcel, problem.demand.latest_s
    return {
        int(parcel[handover.option]): late
        for stop in times.stops
        for handover in stop.handovers
        if (late := handover.begin_s - float(latest[parcel[handover.option]])) > TOLERANCE
    }


def loads_kg(problem: Problem, times: Times) -> list[float]:
    """What each truck carries out of the depot."""
    weight, parcel = problem.demand.weight_kg, problem.options.parcel
    return [
        float(sum(weight[parcel[handover.option]] for stop in route for handover in stop.handovers))
        for route in times.routes
    ]

"""`Work`: what is done at one stop, and in which order."""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from instances.evaluation.segments import Segment, beside, delivery, lasting, stay_at, then
from instances.problem import LEFT_OUT, UNLIMITED, Problem, Solution


class Work(NamedTuple):
    """A stop's options, in the order in which they are carried out."""

    trucked: list[int]
    drones: list[list[int]]
    """Each drone's flights."""
    undealt: list[int]
    """Flights that have no drone yet."""

    @property
    def flights(self) -> list[int]:
        return [option for flights in self.drones for option in flights]


def work_at_stops(problem: Problem, solution: Solution) -> dict[int, Work]:
    """The work at every stop. Where drones are unlimited, each flight has its own."""
    work: dict[int, Work] = defaultdict(lambda: Work([], [], []))
    options, drone, turn = problem.options, solution.drone, solution.turn
    chosen = [(parcel, o) for parcel, o in enumerate(solution.choice.tolist()) if o != LEFT_OUT]
    if turn is not None:
        chosen.sort(key=lambda pair: turn[pair[0]])
    for parcel, option in chosen:
        here = work[stop := int(options.stop[option])]
        if not options.drone[option]:
            here.trucked.append(option)
        elif problem.fleet.drones[stop] == UNLIMITED:
            here.drones.append([option])
        elif drone is None or drone[parcel] < 0:
            here.undealt.append(option)
        else:
            here.drones.extend([] for _ in range(drone[parcel] + 1 - len(here.drones)))
            here.drones[drone[parcel]].append(option)
    for here in work.values():
        here.trucked[:] = in_handover_order(problem, here.trucked)
    return work


def in_handover_order(problem: Problem, trucked: Iterable[int]) -> list[int]:
    """By the end of the window, and then as in the instance."""
    return sorted(trucked, key=lambda o: (problem.demand.latest_s[problem.options.parcel[o]], o))


def durations(problem: Problem, option: int) -> tuple[float, float]:
    """The time until an option's hand-over begins, and until its truck or drone is free again."""
    options = problem.options
    if not options.drone[option]:
        return 0.0, float(problem.stops.service_s[options.stop[option]])
    until_handover = problem.fleet.preflight_s + options.one_way_s[option]
    return float(until_handover), float(options.trip_s[option])


def segment_of(problem: Problem, option: int) -> Segment:
    """A hand-over from the truck, or a drone's trip."""
    parcel, (until_handover, duration) = problem.options.parcel[option], durations(problem, option)
    window = float(problem.demand.earliest_s[parcel]), float(problem.demand.latest_s[parcel])
    return delivery(duration, until_handover, *window)


def stay_of(problem: Problem, stop: int, work: Work) -> tuple[Segment, float, float]:
    """`stay_at` for a stop's work."""

    def in_turn(options: list[int]) -> Segment:
        return reduce(then, (segment_of(problem, option) for option in options), lasting(0.0))

    stops = problem.stops
    figures = float(stops.service_s[stop]), float(stops.transshipment_s[stop])
    flights = reduce(beside, map(in_turn, work.drones), lasting(0.0))
    is_depot, handovers = int(stops.is_depot[stop]), in_turn(work.trucked)
    return stay_at(*figures, is_depot, handovers, len(work.flights), flights)

"""What a stop and a tour cost. The evaluator, the solvers and the simulation all use this rule."""

from typing import Any, NamedTuple

import numpy as np

from instances.common.arrays import Floats, Ints
from instances.problem import RETURN, START, Problem, Solution


def stop_cost(
    service_s: Any, transshipment_s: Any, is_depot: Any, trucked: Any, flown: Any, longest_s: Any
) -> tuple[Any, Any]:
    """The truck's wait at a stop, and the tail: how long drones stay out after it leaves.

    The rule is linear in the last three arguments and has no branch, so that the same function
    serves numbers, arrays, compiled kernels and the expressions of a mathematical model.
    """
    launch = flown * transshipment_s + longest_s
    wait = (trucked + is_depot * flown) * service_s + (1 - is_depot) * launch
    return wait, is_depot * launch


class Workload(NamedTuple):
    """What an assignment asks of each of the problem's stops."""

    trucked: Ints
    flown: Ints
    longest_s: Floats
    wait_s: Floats
    tail_s: Floats

    @property
    def visited(self) -> Ints:
        """The stops with work, without `START` and `RETURN`."""
        stops = np.flatnonzero(self.trucked + self.flown)
        return stops[stops > RETURN]


class Times(NamedTuple):
    """The clock at each stop of a route, from `START` to `RETURN`."""

    route: Ints
    arrival_s: Floats
    departure_s: Floats
    finish_s: Floats
    """When the truck has left and the stop's last drone is home."""

    @property
    def cvt_s(self) -> float:
        return float(self.arrival_s[-1])

    @property
    def got_s(self) -> float:
        return float(self.finish_s.max())


def workload(problem: Problem, choice: Ints) -> Workload:
    """The work at each stop when each parcel takes its chosen option."""
    options, stops = problem.options, problem.stops
    stop, drone = options.stop[choice], options.drone[choice]
    trucked = np.bincount(stop[~drone], minlength=problem.n_stops)
    flown = np.bincount(stop[drone], minlength=problem.n_stops)
    longest = np.zeros(problem.n_stops)
    np.maximum.at(longest, stop, options.trip_s[choice])
    wait, tail = stop_cost(
        stops.service_s, stops.transshipment_s, stops.is_depot, trucked, flown, longest
    )
    return Workload(trucked, flown, longest, wait, tail)


def route_times(drive_s: Floats, wait_s: Floats, tail_s: Floats, order: Ints) -> Times:
    """The clock along the route that visits the stops of `order` between `START` and `RETURN`."""
    route = np.concatenate([[START], order, [RETURN]]).astype(np.int64)
    arrival = np.append(0.0, np.cumsum(wait_s[route[:-1]] + drive_s[route[:-1], route[1:]]))
    departure = arrival + wait_s[route]
    return Times(route, arrival, departure, departure + tail_s[route])


def solution_times(problem: Problem, solution: Solution) -> Times:
    """The clock along a solution's route."""
    work = workload(problem, solution.choice)
    return route_times(problem.drive_s, work.wait_s, work.tail_s, solution.order)

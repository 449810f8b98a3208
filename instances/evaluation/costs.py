"""What a stop costs. The evaluator, the solvers and the simulation all use this rule."""

from typing import Any, NamedTuple

import numpy as np

from instances.common.arrays import Floats, Ints
from instances.problem import LEFT_OUT, RETURN, Problem


def stop_cost(
    service_s: Any, transshipment_s: Any, is_depot: Any, trucked: Any, flown: Any, longest_s: Any
) -> tuple[Any, Any]:
    """The truck's wait at a stop, and the tail: how long drones stay out after it leaves.

    `longest_s` runs from the end of loading until the last drone is home: the longest trip in the
    paper's model, and the busiest drone's total where drones fly again or wait for windows.

    The rule is linear in the last three arguments and has no branch, so that the same function
    serves numbers, arrays, compiled kernels and the expressions of a mathematical model.
    """
    launch = flown * transshipment_s + longest_s
    wait = (trucked + is_depot * flown) * service_s + (1 - is_depot) * launch
    return wait, is_depot * launch


class Workload(NamedTuple):
    """What an assignment asks of each stop, if each flight has its own drone and none waits."""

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


def workload(problem: Problem, choice: Ints) -> Workload:
    """The work at each stop when each parcel takes its chosen option."""
    options, stops, choice = problem.options, problem.stops, choice[choice != LEFT_OUT]
    stop, drone = options.stop[choice], options.drone[choice]
    trucked = np.bincount(stop[~drone], minlength=problem.n_stops)
    flown = np.bincount(stop[drone], minlength=problem.n_stops)
    longest = np.zeros(problem.n_stops)
    np.maximum.at(longest, stop, options.trip_s[choice])
    wait, tail = stop_cost(
        stops.service_s, stops.transshipment_s, stops.is_depot, trucked, flown, longest
    )
    return Workload(trucked, flown, longest, wait, tail)

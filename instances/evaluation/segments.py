"""`Segment`: a run of work under time windows in four numbers, and how two runs combine.

It serves a truck's route and a drone's flights alike, in Python and in the compiled search. Work
that would begin late counts its lateness and goes on as if it had been just in time, which the
literature calls time warp. A plan keeps its windows exactly when its lateness is 0.
"""

import math
from typing import NamedTuple

from instances.evaluation.costs import stop_cost


class Segment(NamedTuple):
    """Work that may start at any time; see `end_of` and `lateness_of`."""

    duration: float
    """Without waiting."""
    earliest_end: float
    latest_start: float
    lateness: float
    """However early it starts."""


def lasting(duration: float) -> Segment:
    """Work without a window, such as a drive."""
    return Segment(duration, -math.inf, math.inf, 0.0)


def delivery(duration: float, until_handover: float, earliest: float, latest: float) -> Segment:
    """Work in which, after `until_handover`, a hand-over begins within a window."""
    return Segment(duration, earliest - until_handover + duration, latest - until_handover, 0.0)


def end_of(segment: Segment, start: float) -> float:
    """When the work ends if it may start at `start`."""
    return max(min(start, segment.latest_start) + segment.duration, segment.earliest_end)


def lateness_of(segment: Segment, start: float) -> float:
    """How late the work is in all if it may start at `start`."""
    return segment.lateness + max(start - segment.latest_start, 0.0)


def then(first: Segment, second: Segment) -> Segment:
    """One after the other."""
    late = max(first.earliest_end - second.latest_start, 0.0)
    return Segment(
        first.duration + second.duration - late,
        max(first.earliest_end - late + second.duration, second.earliest_end),
        min(first.latest_start, second.latest_start + late - first.duration),
        first.lateness + second.lateness + late,
    )


def beside(one: Segment, other: Segment) -> Segment:
    """Both at once, as two drones fly."""
    return Segment(
        max(one.duration, other.duration),
        max(one.earliest_end, other.earliest_end),
        min(one.latest_start, other.latest_start),
        one.lateness + other.lateness,
    )


def stay_at(
    service_s: float,
    transshipment_s: float,
    is_depot: int,
    handovers: Segment,
    flown: int,
    flights: Segment,
) -> tuple[Segment, float, float]:
    """`stop_cost` under windows: the truck's stay, the tail, and the tail's earliest end."""
    wait, loading = stop_cost(service_s, transshipment_s, is_depot, 0, flown, 0.0)
    stay, launch = then(handovers, lasting(wait)), then(lasting(loading), flights)
    if not is_depot:
        return then(stay, launch), 0.0, 0.0
    in_time_for_launch = Segment(0.0, -math.inf, launch.latest_start, launch.lateness)
    return then(stay, in_time_for_launch), launch.duration, max(launch.earliest_end, 0.0)

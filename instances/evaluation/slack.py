"""How late each truck could be at each of its stops."""

import math

from instances.evaluation.timing import Times
from instances.evaluation.work import stay_of
from instances.problem import START, Problem


def latest_arrivals(problem: Problem, times: Times, got_s: float = math.inf) -> list[list[float]]:
    """For each truck, at its start, its stops and its return: the latest time that keeps every
    window from there on, and GOT within `got_s`."""
    latest = []
    for route in times.routes:
        onward, following, backwards = math.inf, None, []
        for visit in (times.end, *reversed(route)):
            stay, tail, _ = stay_of(problem, visit.stop, visit.work)
            drive = 0.0 if following is None else problem.drive_s[visit.stop, following]
            onward = min(min(onward - drive, got_s - tail) - stay.duration, stay.latest_start)
            following = visit.stop
            backwards.append(float(onward))
        latest.append([float(onward - problem.drive_s[START, following]), *reversed(backwards)])
    return latest

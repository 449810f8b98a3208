"""A route as an array, and the move that 2-opt, Or-opt and 3-opt are all cases of.

A move takes out two adjacent pieces of the route and puts them back in either order and either
direction. It is written `(a, b, c, d)`: drive from position a to b, then from c to d.
"""

from typing import NamedTuple

import numpy as np

from heuristics.kernels.compiling import WINDOWS, Variant, subroutine
from heuristics.kernels.education import TIE_WEIGHT
from heuristics.kernels.layout import TOLERANCE
from heuristics.routers.task import RoutingTask
from instances.common.arrays import Floats, Ints
from instances.problem import RETURN, START

Move = tuple[int, int, int, int]
GOT, DEPOTS, LATEST = range(3)


class Path(NamedTuple):
    """A route from `START` to `RETURN`, with running sums in both directions."""

    drive: Floats
    wait: Floats
    tail: Floats
    earliest: Floats
    latest: Floats
    before: Ints
    stops: Ints
    position: Ints
    """By stop; -1 off the route."""
    forward: Floats
    """The departure from each position, if the truck never waits for a window."""
    backward: Floats
    """The same sum with every leg driven the other way."""
    legs: Floats
    clock: Floats
    """Under windows: the true departure from each position, and the latest finish up to it."""
    depots: Ints
    """The positions with a tail, and the last."""
    summary: Floats
    """`GOT`, the number of `DEPOTS`, and the position that finishes `LATEST`."""
    spare: Ints


def new_path(task: RoutingTask) -> Path:
    """The task's starting order; `measure` fills in the rest."""
    stops = np.concatenate([[START], task.stops, [RETURN]])
    sums, integers = np.zeros((5, len(stops))), np.empty((2, len(stops)), dtype=np.int64)
    position = np.full(len(task.wait_s), -1)
    data = (task.drive_s, task.wait_s, task.tail_s, task.earliest_s, task.latest_s, task.before)
    return Path(
        *data,
        stops,
        position,
        sums[0],
        sums[1],
        sums[2],
        sums[3:],
        integers[0],
        np.zeros(3),
        integers[1],
    )


def variant_of(task: RoutingTask) -> Variant:
    """The kernels that a task needs."""
    return Variant.WINDOWS if task.has_windows else Variant.PLAIN


def leave(path: Path, stop: int, arrival: float) -> float:
    """When the truck leaves a stop; never, if it comes too late."""
    if WINDOWS:
        arrival = (
            max(arrival, path.earliest[stop])
            if arrival <= path.latest[stop] + TOLERANCE
            else np.inf
        )
    return float(arrival + path.wait[stop])


@subroutine
def measure(path: Path, first: int) -> None:
    """Bring the sums up to date, after a change that left the positions before `first` alone."""
    stops, count, got, latest = path.stops, 0, -1.0, 0
    path.position[START], path.forward[0] = 0, path.wait[START]
    for at in range(first, len(stops)):
        last, stop = stops[at - 1], stops[at]
        path.position[stop], path.legs[at - 1] = at, path.drive[last, stop]
        path.forward[at] = path.forward[at - 1] + path.legs[at - 1] + path.wait[stop]
        path.backward[at] = path.backward[at - 1] + path.drive[stop, last] + path.wait[stop]
        if WINDOWS:
            path.clock[0, at] = leave(path, stop, path.clock[0, at - 1] + path.legs[at - 1])
    for at in range(len(stops)):
        if path.tail[stops[at]] > 0 or stops[at] == RETURN:
            path.depots[count], count = at, count + 1
            finish = (path.clock[0, at] if WINDOWS else path.forward[at]) + path.tail[stops[at]]
            if finish >= got:
                got, latest = finish, at
        if WINDOWS:
            path.clock[1, at] = got
    path.summary[GOT], path.summary[DEPOTS], path.summary[LATEST] = got, count, latest


def _duration(path: Path, first: int, last: int) -> float:
    """From arriving at one position to leaving another, in either direction."""
    if first <= last:
        return float(path.forward[last] - path.forward[first] + path.wait[path.stops[first]])
    return float(path.backward[first] - path.backward[last] + path.wait[path.stops[last]])


def _span(move: Move) -> tuple[int, int]:
    a, b, c, d = move
    return min(min(a, b), min(c, d)), max(max(a, b), max(c, d))


def _moved(move: Move, at: int) -> int:
    """Where a move puts a position."""
    a, b, _, d = move
    low, high = _span(move)
    if min(a, b) <= at <= max(a, b):
        return low + abs(at - a)
    return high - abs(at - d) if low <= at <= high else at


def _in_time(path: Path, move: Move, allowed: float) -> bool:
    """Whether, after a move, every window is kept and everything ends before `allowed`."""
    a, b, c, d = move
    low, high = _span(move)
    now, last = path.clock[0, low - 1], path.stops[low - 1]
    if path.clock[1, low - 1] >= allowed:
        return False
    for first, final in ((a, b), (c, d), (high + 1, len(path.stops) - 1)):
        step = 1 if first <= final else -1
        for at in range(first, final + step, step):
            stop = path.stops[at]
            now, last = leave(path, stop, now + path.drive[last, stop]), stop
            if now + path.tail[stop] >= allowed:
                return False
    return True


@subroutine
def improves(path: Path, move: Move) -> bool:
    """Whether a move keeps the rules and lowers GOT, or at the same GOT the driving."""
    a, b, c, d = move
    stops, drive, got = path.stops, path.drive, path.summary[GOT]
    low, high = _span(move)
    reach_a = path.forward[low - 1] + drive[stops[low - 1], stops[a]]
    reach_c = reach_a + _duration(path, a, b) + drive[stops[b], stops[c]]
    rejoin = reach_c + _duration(path, c, d) + drive[stops[d], stops[high + 1]]
    delay = rejoin - path.forward[high] - path.legs[high]
    shorter = delay < -1e-10 * got
    allowed = got * (1 + 1e-13) if shorter else got * (1 - 1e-13) - TIE_WEIGHT * abs(delay)
    if WINDOWS and not _in_time(path, move, allowed):
        return False
    for number in range(0 if WINDOWS else int(path.summary[DEPOTS]), 0, -1):
        at = path.depots[number - 1]
        if at < low or at > high:
            departure = path.forward[at] + (delay if at > high else 0.0)
        elif min(a, b) <= at <= max(a, b):
            departure = reach_a + _duration(path, a, at)
        else:
            departure = reach_c + _duration(path, c, at)
        if departure + path.tail[stops[at]] >= allowed:
            return False
    for pair in range(len(path.before)):
        first, second = path.position[path.before[pair, 0]], path.position[path.before[pair, 1]]
        if _moved(move, first) > _moved(move, second):
            return False
    return True


@subroutine
def apply(path: Path, move: Move) -> None:
    """Make a move."""
    low, high = _span(move)
    for at in range(low, high + 1):
        path.spare[_moved(move, at)] = path.stops[at]
    for at in range(low, high + 1):
        path.stops[at] = path.spare[at]
    measure(path, low)

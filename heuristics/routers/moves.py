"""A route as an array, and the move that 2-opt, Or-opt and 3-opt are all cases of.

A move takes out two adjacent pieces of the route and puts them back in either order and either
direction. It is written `(a, b, c, d)`: drive from position a to b, then from c to d.
"""

from typing import NamedTuple

import numpy as np

from heuristics.kernels.compiling import inlined, subroutine
from heuristics.kernels.education import TIE_WEIGHT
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
    before: Ints
    stops: Ints
    position: Ints
    """By stop; -1 off the route."""
    forward: Floats
    """The departure from each position."""
    backward: Floats
    """The same sum with every leg driven the other way."""
    legs: Floats
    depots: Ints
    """The positions with a tail, and the last."""
    summary: Floats
    """`GOT`, the number of `DEPOTS`, and the position that finishes `LATEST`."""
    spare: Ints


def new_path(task: RoutingTask) -> Path:
    """The task's starting order; `measure` fills in the rest."""
    stops = np.concatenate([[START], task.stops, [RETURN]])
    sums, integers = np.zeros((3, len(stops))), np.empty((2, len(stops)), dtype=np.int64)
    position = np.full(len(task.wait_s), -1)
    data = (task.drive_s, task.wait_s, task.tail_s, task.before)
    return Path(
        *data, stops, position, sums[0], sums[1], sums[2], integers[0], np.zeros(3), integers[1]
    )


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
    for at in range(len(stops)):
        if path.tail[stops[at]] > 0 or stops[at] == RETURN:
            path.depots[count], count = at, count + 1
            if path.forward[at] + path.tail[stops[at]] >= got:
                got, latest = path.forward[at] + path.tail[stops[at]], at
    path.summary[GOT], path.summary[DEPOTS], path.summary[LATEST] = got, count, latest


@inlined
def _duration(path: Path, first: int, last: int) -> float:
    """From arriving at one position to leaving another, in either direction."""
    if first <= last:
        return float(path.forward[last] - path.forward[first] + path.wait[path.stops[first]])
    return float(path.backward[first] - path.backward[last] + path.wait[path.stops[last]])


@inlined
def _span(move: Move) -> tuple[int, int]:
    a, b, c, d = move
    return min(min(a, b), min(c, d)), max(max(a, b), max(c, d))


@inlined
def _moved(move: Move, at: int) -> int:
    """Where a move puts a position."""
    a, b, _, d = move
    low, high = _span(move)
    if min(a, b) <= at <= max(a, b):
        return low + abs(at - a)
    return high - abs(at - d) if low <= at <= high else at


@subroutine
def improves(path: Path, move: Move) -> bool:
    """Whether a move keeps the visit orders and lowers GOT, or at the same GOT the truck's time."""
    a, b, c, d = move
    stops, drive, got = path.stops, path.drive, path.summary[GOT]
    low, high = _span(move)
    reach_a = path.forward[low - 1] + drive[stops[low - 1], stops[a]]
    reach_c = reach_a + _duration(path, a, b) + drive[stops[b], stops[c]]
    rejoin = reach_c + _duration(path, c, d) + drive[stops[d], stops[high + 1]]
    delay = rejoin - path.forward[high] - path.legs[high]
    allowed = got - TIE_WEIGHT * delay - 1e-13 * got
    for number in range(int(path.summary[DEPOTS]) - 1, -1, -1):
        at = path.depots[number]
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

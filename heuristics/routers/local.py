"""`local`: descent by 2-opt, Or-opt and their common generalisation, 3-opt."""

from typing import Any, NamedTuple

import numpy as np

from heuristics.kernels.compiling import FLEET, Variant, compiled, kernel, pasted, subroutine
from heuristics.routers.moves import (
    LATEST,
    Move,
    Path,
    apply,
    improves,
    measure,
    new_path,
    variant_of,
)
from heuristics.routers.task import RoutingTask
from instances.common.arrays import Bools, Floats, Ints

_NEIGHBOURS = 8
_WHOLE_SEARCH = 120  # up to this many stops, every move across a late depot is tried


class Search(NamedTuple):
    """Each stop's nearest stops on the route, and whether to look at it again."""

    near: Ints
    near_s: Floats
    pending: Bools


def route(task: RoutingTask, thorough: bool = False) -> Ints:
    """A local optimum of GOT, reached from the starting order; if `thorough`, for every 2-opt."""
    path, shape = new_path(task), (len(task.wait_s), _NEIGHBOURS)
    search = Search(
        np.empty(shape, dtype=np.int64), np.empty(shape), np.ones(shape[0], dtype=np.bool_)
    )
    variant = max(variant_of(task), Variant.FLEET if thorough else Variant.PLAIN)
    compiled(_descend, variant)(path, search, task.near, task.halt, thorough)
    return path.stops[1:-1]


@kernel
def _descend(path: Path, search: Search, near: Any, halt: Bools, thorough: bool) -> None:
    measure(path, np.int64(1))  # type: ignore[arg-type]
    _list_neighbours(path, search, near)
    # Every move gains, so this bound only guards against a cycle of rounding errors.
    for _ in range(100 + 10 * len(path.stops)):
        improved = False
        for at in range(len(path.stops)):
            stop = path.stops[at]
            if search.pending[stop] and not halt[0]:
                search.pending[stop] = False
                improved |= _shorten(path, search, stop)
        if not (improved or halt[0]):
            improved = _advance_depot(path, search)
        if FLEET and thorough and not improved:
            for one in range(len(path.stops) - 1):
                for other in range(one):
                    improved |= _two_opt(path, search, one, other)
        if not improved:
            return


def _either_way(path: Path, one: int, other: int) -> float:
    return float(min(path.drive[one, other], path.drive[other, one]))


@pasted
def _list_neighbours(path: Path, search: Search, near: Any) -> None:
    for stop in path.stops:
        count = 0
        for other in near[stop]:
            if path.position[other] >= 0 and count < _NEIGHBOURS:
                search.near[stop, count] = other
                search.near_s[stop, count] = _either_way(path, stop, other)
                count += 1
        if count < _NEIGHBOURS:
            search.near_s[stop, count] = np.inf


@subroutine
def _attempt(path: Path, search: Search, move: Move) -> bool:
    if not improves(path, move):
        return False
    for at in move:
        for beside in range(at - 1, at + 2):
            search.pending[path.stops[beside]] = True
    apply(path, move)
    return True


def _two_opt(path: Path, search: Search, one: int, other: int) -> bool:
    """Cut the legs that leave two positions, and reverse what is between."""
    i, k = min(one, other), max(one, other)
    return k - i > 1 and _attempt(path, search, (k, i + 2, i + 1, i + 1))


@subroutine
def _three_opt(path: Path, search: Search, one: int, two: int, three: int) -> bool:
    """Cut three legs and try the four ways to rejoin them. With a short piece, that is Or-opt."""
    i, k = min(one, min(two, three)), max(one, max(two, three))
    j = one + two + three - i - k
    if i < j < k:
        ways = (
            (j + 1, k, i + 1, j),
            (j + 1, k, j, i + 1),
            (k, j + 1, i + 1, j),
            (j, i + 1, k, j + 1),
        )
        for move in ways:
            if _attempt(path, search, move):
                return True
    return False


@pasted
def _shorten(path: Path, search: Search, stop: int) -> bool:
    """Make a move that replaces a leg of `stop` by a shorter one, and gains at every step."""
    at, legs = path.position[stop], len(path.stops) - 1
    for first in range(max(at - 1, 0), min(at + 1, legs)):
        loose = path.stops[2 * first + 1 - at]
        for rank in range(_NEIGHBOURS):
            gain = path.legs[first] - search.near_s[stop, rank]
            if gain <= 0:
                break
            joined = path.position[search.near[stop, rank]]
            for second in range(max(joined - 1, 0), min(joined + 1, legs)):
                freed, total = path.stops[2 * second + 1 - joined], gain + path.legs[second]
                if total > _either_way(path, freed, loose) and _two_opt(
                    path, search, first, second
                ):
                    return True
                for deeper in range(_NEIGHBOURS):
                    left = total - search.near_s[freed, deeper]
                    if left <= 0:
                        break
                    again = path.position[search.near[freed, deeper]]
                    for third in range(max(again - 1, 0), min(again + 1, legs)):
                        closing = _either_way(path, loose, path.stops[2 * third + 1 - again])
                        if left + path.legs[third] > closing and _three_opt(
                            path, search, first, second, third
                        ):
                            return True
    return False


@pasted
def _advance_depot(path: Path, search: Search) -> bool:
    """Where a depot's last drone decides GOT, reach it sooner, even by a longer route."""
    late, last = int(path.summary[LATEST]), len(path.stops) - 2
    if late > last:
        return False
    for i in range(late):
        for k in range(late, last + 1):
            if last > _WHOLE_SEARCH and i > 0 and late + 2 < k < last:
                continue
            if _two_opt(path, search, i, k):
                return True
            for length in range(1, 4):
                if _three_opt(path, search, i, min(i + length, k), k):
                    return True
                if k - length < late and _three_opt(path, search, i, max(k - length, i), k):
                    return True
    return False

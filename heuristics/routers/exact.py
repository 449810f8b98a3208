"""`exact`: dynamic programming over sets of stops.

For each set and last stop it finds the earliest departure that keeps the windows, and all tails
within a limit. The limit is lowered below each GOT that it finds, until no order is left.
"""

import numpy as np

from heuristics.kernels.compiling import compiled, kernel
from heuristics.routers.moves import Path, leave, new_path, variant_of
from heuristics.routers.task import RoutingTask
from instances.common.arrays import Floats, Ints

MOST_STOPS = 16
_RUN = 10


def route(task: RoutingTask) -> Ints:
    """The best order of up to `MOST_STOPS` stops; of more, the best of each run of ten in turn."""
    path, count = new_path(task), len(task.stops)
    width = count if count <= MOST_STOPS else _RUN
    departure, earlier = np.empty((2**width, width)), np.empty(width, dtype=np.int64)
    order_run = compiled(_order_run, variant_of(task))
    for first in (*range(1, count - width + 1, _RUN // 2), count - width + 1):
        limit = task.got(path.stops[1:-1]) * (1 + 1e-12)
        while not task.halt[0] and order_run(path, first, limit, departure, earlier):
            limit = task.got(path.stops[1:-1]) * (1 - 1e-12) - 1e-9
            if not task.tail_s[path.stops[first : first + width]].any():
                break
    return path.stops[1:-1]


def _leave_by(path: Path, last: int, now: float, stop: int, limit: float) -> float:
    now = leave(path, stop, now + path.drive[last, stop])
    return now if now + path.tail[stop] <= limit else np.inf


@kernel
def _order_run(path: Path, first: int, limit: float, departure: Floats, earlier: Ints) -> bool:
    """Order `len(earlier)` stops from position `first`, if the whole route can end by `limit`."""
    stops, run, width = path.stops, path.spare, len(earlier)
    start = path.wait[stops[0]] if path.wait[stops[0]] + path.tail[stops[0]] <= limit else np.inf
    for at in range(1, first):
        start = _leave_by(path, stops[at - 1], start, stops[at], limit)
    for index in range(width):
        run[index], earlier[index] = stops[first + index], 0
        path.position[run[index]] = index
    for pair in range(len(path.before)):
        one, other = path.position[path.before[pair, 0]], path.position[path.before[pair, 1]]
        if one >= 0 and other >= 0:
            earlier[other] |= 1 << one
    for index in range(width):
        path.position[run[index]] = -1

    for members in range(1, len(departure)):
        for index in range(width):
            others, best = members & ~(1 << index), np.inf
            if others != members and earlier[index] & ~others == 0:
                last, now = _best_before(path, departure, others, run[index])
                last, now = (run[last], now) if others else (stops[first - 1], start)
                best = _leave_by(path, last, now, run[index], limit)
            departure[members, index] = best

    members = len(departure) - 1
    last, now = _best_before(path, departure, members, stops[first + width])
    for at in range(first + width, len(stops)):
        now = _leave_by(
            path, stops[at - 1] if at > first + width else run[last], now, stops[at], limit
        )
    for at in range(first + width - 1 if now < np.inf else 0, first - 1, -1):
        last = _best_before(path, departure, members, stops[at + 1])[0]
        stops[at], members = run[last], members & ~(1 << last)
    return bool(now < np.inf)


def _best_before(path: Path, departure: Floats, members: int, stop: int) -> tuple[int, float]:
    """The last of `members` from which the truck reaches `stop` soonest, and when it leaves it."""
    best, last = np.inf, 0
    for index in range(departure.shape[1] if members else 0):
        if departure[members, index] + path.drive[path.spare[index], stop] < best:
            best, last = departure[members, index] + path.drive[path.spare[index], stop], index
    return last, departure[members, last] if best < np.inf else np.inf

"""`exact`: dynamic programming over sets of stops.

Backwards from the end, the time still needed on arriving at stop i is
`wait(i) + max(tail(i), drive(i, j) + the time still needed at the next stop j)`.
That does not depend on the clock, so one number for each set and first stop is exact for GOT.
"""

import numpy as np

from heuristics.kernels.compiling import kernel
from heuristics.routers.moves import Path, new_path
from heuristics.routers.task import RoutingTask
from instances.common.arrays import Floats, Ints

MOST_STOPS = 16
_WINDOW = 10


def route(task: RoutingTask) -> Ints:
    """The best order of up to `MOST_STOPS` stops; of more, the best of each run of ten in turn."""
    path, count = new_path(task), len(task.stops)
    width = count if count <= MOST_STOPS else _WINDOW
    needed, later = np.empty((2**width, width)), np.empty(width, dtype=np.int64)
    for first in (*range(count - width + 1, 1, -(_WINDOW // 2)), 1):
        if not task.halt[0]:
            _order_window(path, first, needed, later)
    return path.stops[1:-1]


@kernel
def _order_window(path: Path, first: int, needed: Floats, later: Ints) -> None:
    """Order `len(later)` stops from position `first`, leaving the others where they are."""
    drive, stops, window, width = path.drive, path.stops, path.spare, len(later)
    rest = -np.inf
    for at in range(len(stops) - 1, first + width - 1, -1):
        onward = drive[stops[at], stops[at + 1]] + rest if at + 1 < len(stops) else 0.0
        rest = path.wait[stops[at]] + max(path.tail[stops[at]], onward)
    for index in range(width):
        window[index], later[index] = stops[first + index], 0
        path.position[window[index]] = index
    for pair in range(len(path.before)):
        one, other = path.position[path.before[pair, 0]], path.position[path.before[pair, 1]]
        if one >= 0 and other >= 0:
            later[one] |= 1 << other

    for members in range(1, len(needed)):
        for index in range(width):
            stop, others = window[index], members & ~(1 << index)
            needed[members, index] = np.inf
            if others != members and later[index] & ~others == 0:
                onward = np.inf if others else drive[stop, stops[first + width]] + rest
                for step in range(width if others else 0):
                    onward = min(onward, drive[stop, window[step]] + needed[others, step])
                needed[members, index] = path.wait[stop] + max(path.tail[stop], onward)

    members = len(needed) - 1
    for at in range(first, first + width):
        best, chosen = np.inf, 0
        for index in range(width):
            if drive[stops[at - 1], window[index]] + needed[members, index] < best:
                best, chosen = drive[stops[at - 1], window[index]] + needed[members, index], index
        stops[at], members = window[chosen], members & ~(1 << chosen)
        path.position[stops[at]] = -1

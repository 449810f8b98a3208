"""Dealing a stop's flights to its drones, for a plan that does not say who flies what."""

from collections.abc import Sequence
from heapq import heapreplace
from itertools import combinations, permutations

from instances.evaluation.segments import Segment, end_of, lateness_of

_TRIED_IN_FULL = 7  # flights
_MOST_STEPS = 300_000  # flights placed while improving a larger deal


def deal(flights: Sequence[Segment], drones: int, free_s: float) -> list[list[int]]:
    """Each drone's flights, by index: the least late and then the soonest home that it finds.

    In some order, each flight goes to the drone that is free first. One order gives the best deal.
    """
    numbers = range(len(flights))
    if len(flights) <= drones:
        return [[number] for number in numbers]

    def dealt(order: Sequence[int]) -> tuple[tuple[float, float], list[list[int]]]:
        free, late = [(free_s, drone) for drone in range(drones)], 0.0
        hands: list[list[int]] = [[] for _ in free]
        for number in order:
            now, drone = free[0]
            late += lateness_of(flights[number], now)
            heapreplace(free, (end_of(flights[number], now), drone))
            hands[drone].append(number)
        return (late, max(free)[0]), hands

    if len(flights) <= _TRIED_IN_FULL:
        return min(map(dealt, permutations(numbers)))[1]
    priorities = (
        [(f.latest_start + f.duration, -f.duration) for f in flights],
        [(max(f.earliest_end - f.duration, free_s), -f.duration) for f in flights],
    )
    order = min((sorted(numbers, key=rank.__getitem__) for rank in priorities), key=dealt)
    best, steps, improved = dealt(order), 0, True
    while improved:
        improved = False
        for one, other in combinations(reversed(numbers), 2):
            if (steps := steps + len(order)) > _MOST_STEPS:
                return best[1]
            swapped = order.copy()
            swapped[one], swapped[other] = order[other], order[one]
            if (tried := dealt(swapped))[0] < best[0]:
                order, best, improved = swapped, tried, True
    return best[1]

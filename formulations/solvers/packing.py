"""The best way to share one stop's flights among its drones, by exhaustive search."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from instances.common.arrays import Floats

Hands = list[list[int]]
"""Each drone's flights, by index and in their order."""

_PRECISION = 1e-10  # of the finishing time
_AT_ONCE = 28  # flights whose subsets are matched in one step


class Flight(NamedTuple):
    """A trip, and the earliest and the latest time at which it may start."""

    trip_s: float
    opens_s: float
    closes_s: float


class Packing:
    """Flights for drones that are all free from `free_s`. `check` may raise to break off."""

    def __init__(
        self, flights: Sequence[Flight], drones: int, free_s: float, check: Callable[[], None]
    ) -> None:
        self._flights, self._drones, self._free_s, self._check = flights, drones, free_s, check
        self._trips = np.array([flight.trip_s for flight in flights])

    def best(self, enough_s: float, by_s: float) -> Hands | None:
        """A deal that is home by `enough_s`, or else the fastest, if that is home by `by_s`."""
        least = self._free_s + max(self._trips.sum() / self._drones, self._trips.max())
        low = min(max(enough_s, least * (1 + _PRECISION)), by_s)
        best = self._within(by_s)
        target = low
        while best is not None and (high := self._home_s(best) * (1 - _PRECISION)) > low:
            found = self._within(min(target, high))
            # After a miss, the best deal is likely the fastest, and one more miss shows that.
            if found is None:
                low, target = min(target, high), math.inf
            else:
                best, target = found, (low + self._home_s(found)) / 2
        return best

    def _home_s(self, hands: Hands) -> float:
        last = self._free_s
        for hand in hands:
            now = self._free_s
            for number in hand:
                now = max(now, self._flights[number].opens_s) + self._flights[number].trip_s
            last = max(last, now)
        return last

    def _within(self, by_s: float) -> Hands | None:
        """Any deal that is home by then."""
        flights, free = self._flights, self._free_s
        by_s = min(by_s, max(free, *(f.opens_s for f in flights)) + self._trips.sum() + 1)
        if all(f.opens_s <= free and f.closes_s + f.trip_s >= by_s for f in flights):
            return self._filled(np.argsort(-self._trips).tolist(), self._drones, by_s - free)
        timed = [f._replace(closes_s=min(f.closes_s, by_s - f.trip_s)) for f in flights]
        order = sorted(range(len(timed)), key=lambda number: timed[number].closes_s)
        return self._in_turn(timed, tuple(order), (free,) * self._drones, set())

    def _filled(self, left: list[int], drones: int, room_s: float) -> Hands | None:
        """Without windows: the longest flight's drone takes enough for the others to manage."""
        trips, loads = self._trips[left], np.zeros(drones)
        hands: Hands = [[] for _ in range(drones)]
        for number, trip in zip(left, trips, strict=True):
            hands[loads.argmin()].append(number)
            loads[loads.argmin()] += trip
        if loads.max() <= room_s:
            return hands
        if len(left) <= drones or trips.sum() > drones * room_s or drones == 1:
            return None
        # Of the longest k·drones + 1 flights, some drone flies k + 1.
        if any(trips[n - n // drones : n + 1].sum() > room_s for n in range(0, len(left), drones)):
            return None
        least = trips.sum() - (drones - 1) * room_s
        for subset in _subsets(trips[1:], least - trips[0], room_s - trips[0], self._check):
            hand = [left[0], *(left[1 + place] for place in subset)]
            rest = [number for number in left if number not in hand]
            if rest and self._trips[hand].sum() + self._trips[rest[-1]] <= room_s:
                continue  # the same hand with one more flight is no worse
            if (others := self._filled(rest, drones - 1, room_s)) is not None:
                return [hand, *others]
        return None

    def _in_turn(
        self,
        flights: list[Flight],
        left: tuple[int, ...],
        free: tuple[float, ...],
        failed: set[object],
    ) -> Hands | None:
        """With windows: try each flight as the next one of the drone that is free first."""
        self._check()
        if not left:
            return [[] for _ in free]
        now, state = min(free), (left, *sorted(free))
        if state in failed or not _could_fit([flights[number] for number in left], free):
            return None
        drone, starts = free.index(now), [max(now, flights[number].opens_s) for number in left]
        ends = [start + flights[n].trip_s for n, start in zip(left, starts, strict=True)]
        for place, number in enumerate(left):
            if starts[place] > min(ends):
                continue  # another flight fits in before it
            after = (*free[:drone], ends[place], *free[drone + 1 :])
            hands = self._in_turn(flights, left[:place] + left[place + 1 :], after, failed)
            if hands is not None:
                hands[drone].insert(0, number)
                return hands
        failed.add(state)
        return None


def _could_fit(flights: list[Flight], free: tuple[float, ...]) -> bool:
    """Whether each can start in time, and the drones have the hours for all up to each one."""
    now, work, due = min(free), 0.0, 0.0
    for flight in flights:
        work, due = work + flight.trip_s, max(due, flight.closes_s + flight.trip_s)
        if max(now, flight.opens_s) > flight.closes_s:
            return False
        if work > sum(max(due - since, 0) for since in free) + _PRECISION * due:
            return False
    return True


def _subsets(
    trips: Floats, least: float, most: float, check: Callable[[], None]
) -> Iterator[list[int]]:
    """The sets of places whose trips sum to between two limits, by matching two halves' sums."""
    check()
    if most < 0 or trips.sum() < least:
        return
    if len(trips) > _AT_ONCE:
        for own, used in (([0], trips[0]), ([], 0)):
            for rest in _subsets(trips[1:], least - used, most - used, check):
                yield [*own, *(place + 1 for place in rest)]
        return
    half = len(trips) // 2
    first, second = subset_sums(trips[:half]), subset_sums(trips[half:])
    order = np.argsort(second)
    begin = np.searchsorted(second[order], least - first)
    end = np.searchsorted(second[order], most - first, side="right")
    for one in np.flatnonzero(begin < end)[::-1].tolist():
        for other in order[begin[one] : end[one]][::-1].tolist():
            check()
            yield [place for place in range(len(trips)) if (one | other << half) >> place & 1]


def subset_sums(values: Floats) -> Floats:
    """The sum of each subset, at the index whose bits are its members."""
    sums = np.zeros(1)
    for value in values:
        sums = np.append(sums, sums + value)
    return sums

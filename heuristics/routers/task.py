"""The inner routers' interface, and the cache and the checks around every router."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from instances.common.arrays import Bools, Floats, Ints, frozen
from instances.common.errors import InputError
from instances.evaluation.costs import workload
from instances.problem import RETURN, START, Problem, Solution

_CACHED_STOPS = 5_000_000  # the cache forgets its oldest orders past this many stops in all
_ENTRY_STOPS = 50  # an entry's own memory, counted in stops


class Times(NamedTuple):
    """A route's totals."""

    got_s: float
    cvt_s: float


def route_times(drive_s: Floats, wait_s: Floats, tail_s: Floats, order: Ints) -> Times:
    """Of the route that visits the stops of `order` between `START` and `RETURN`."""
    route = np.concatenate([[START], order, [RETURN]]).astype(np.int64)
    arrival = np.append(0.0, np.cumsum(wait_s[route[:-1]] + drive_s[route[:-1], route[1:]]))
    return Times(float((arrival + wait_s[route] + tail_s[route]).max()), float(arrival[-1]))


@dataclass(frozen=True, eq=False)
class RoutingTask:
    """Stops to put in the order with the least GOT. Stop 0 is the start and stop 1 the return."""

    stops: Ints
    """The stops between those two, in a starting order that keeps `before`."""
    drive_s: Floats
    """The drive time from any stop of the problem to any other."""
    wait_s: Floats
    """By stop: how long the truck stays."""
    tail_s: Floats
    """By stop: how long its drones are out after the truck has left."""
    before: Ints
    """A row `(a, b)` for each stop a that must come before a stop b."""
    near: Any
    """By stop: the nearest stops of the problem, nearest first."""
    budget_s: float
    """The seconds that the router may take; infinite if the run has no time limit."""
    seed: int
    halt: Bools
    """`halt[0]` becomes true when the run is over, and the router should return."""

    def got(self, order: Iterable[int]) -> float:
        """The GOT of an order of `stops`."""
        order = np.fromiter(order, dtype=np.int64)
        return route_times(self.drive_s, self.wait_s, self.tail_s, order).got_s


Router = Callable[[RoutingTask], Iterable[int]]


class NamedRouter(NamedTuple):
    """A router as a search is given it."""

    name: str
    route: Router
    built_in: bool = False
    """If so, threads may call it at the same time."""


class Routed(NamedTuple):
    """A solution in a router's order, and its clock."""

    solution: Solution
    times: Times


class CachedRouter:
    """Calls a router once for each task, and checks what it returns."""

    def __init__(
        self, router: NamedRouter, problem: Problem, near: Any, halt: Bools, seed: int
    ) -> None:
        self._router, self._problem = router, problem
        self._near, self._halt, self._salt = frozen(near.view()), halt, seed.to_bytes(8)
        self._orders: OrderedDict[bytes, Ints] = OrderedDict()
        self._held = self._calls = self._hits = 0
        self._lock = threading.Lock()
        self._turn: AbstractContextManager[Any] = (
            nullcontext() if router.built_in else threading.Lock()
        )

    @property
    def stats(self) -> dict[str, Any]:
        return {"router": self._router.name, "router_calls": self._calls, "cache_hits": self._hits}

    def route(self, solution: Solution, budget: Callable[[], float]) -> Routed:
        """The solution's assignment in the router's order; its own is the starting order."""
        problem, stops = self._problem, solution.order
        work = workload(problem, solution.choice)
        wait, tail = frozen(work.wait_s), frozen(work.tail_s)
        key = hashlib.sha1(b"".join([self._salt, stops.data, wait.data, tail.data])).digest()
        with self._lock:
            order = self._orders.get(key)
            self._hits += order is not None
        if order is None:
            before = _precedences(problem, stops)
            # A seed that follows from the task makes a cached answer equal a fresh one.
            seed = int.from_bytes(key[:4]) >> 1
            with self._turn:
                given = (frozen(stops.copy()), problem.drive_s, wait, tail, before, self._near)
                order = self._ask(RoutingTask(*given, budget(), seed, self._halt))
            self._remember(key, order)
        return Routed(
            Solution(order, solution.choice), route_times(problem.drive_s, wait, tail, order)
        )

    def _remember(self, key: bytes, order: Ints) -> None:
        with self._lock:
            self._calls += 1
            self._held += 0 if key in self._orders else len(order) + _ENTRY_STOPS
            self._orders[key] = order
            while self._held > _CACHED_STOPS:
                self._held -= len(self._orders.popitem(last=False)[1]) + _ENTRY_STOPS

    def _ask(self, task: RoutingTask) -> Ints:
        if len(task.stops) == 0:
            return task.stops.copy()
        name = f'router "{self._router.name}"'
        try:
            answer = self._router.route(task)
            if isinstance(answer, Iterable) and not isinstance(answer, np.ndarray):
                answer = list(answer)
        except Exception as error:
            if self._router.built_in:
                raise
            raise InputError(f"{name} failed: {type(error).__name__}: {error}") from error
        if fault := _fault(task, answer):
            raise InputError(f"{name} returned an invalid order: {fault}")
        return np.array(answer, dtype=np.int64)


def _precedences(problem: Problem, stops: Ints) -> Ints:
    chains = [order[np.isin(order, stops)] for order in problem.visit_order]
    pairs = [np.stack([chain[:-1], chain[1:]], axis=1) for chain in chains]
    return frozen(np.concatenate([np.empty((0, 2), dtype=np.int64), *pairs]))


def _fault(task: RoutingTask, answer: Any) -> str | None:
    """What is wrong with a router's answer, if anything."""
    if isinstance(answer, list):
        integers = all(isinstance(stop, int | np.integer) for stop in answer)
    else:
        integers = isinstance(answer, np.ndarray) and answer.ndim == 1 and answer.dtype.kind in "iu"
    if not integers:
        return f"it should be a sequence of the integers in task.stops, not {answer!r:.60}"
    if not np.array_equal(np.sort(answer), np.sort(task.stops)):
        given, wanted = set(map(int, answer)), set(task.stops.tolist())
        if given - wanted:
            return f"stop {min(given - wanted)} is not in task.stops"
        return f"stop {min(wanted - given)} is missing" if wanted - given else "a stop is repeated"
    if len(task.before):
        position = np.empty(len(task.wait_s), dtype=np.int64)
        position[answer] = np.arange(len(answer))
        for first, second in task.before[position[task.before[:, 0]] > position[task.before[:, 1]]]:
            return f"stop {first} must come before stop {second}, as task.before says"
    return None

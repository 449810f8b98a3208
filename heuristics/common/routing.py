"""Handing a plan to a router, truck by truck, with a cache and checks around it."""

import hashlib
import math
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import pairwise
from typing import Any

import numpy as np

from heuristics.common.operators import Candidate, Operators
from heuristics.routers.task import NamedRouter, RoutingTask
from instances.common.arrays import Floats, Ints, frozen
from instances.common.errors import InputError, failure_of
from instances.problem import RETURN, START, Problem

_CACHED_STOPS = 5_000_000  # the cache forgets its oldest orders past this many stops in all
_ENTRY_STOPS = 50  # an entry's own memory, counted in stops


def truck_parts(problem: Problem, order: Ints) -> Iterator[slice]:
    """Where in the order of some genes each truck's stops are, if it has any."""
    separators = np.flatnonzero(order >= problem.n_stops).tolist()
    ends = pairwise([-1, *separators, len(order)])
    return (slice(before + 1, after) for before, after in ends if after > before + 1)


def task_for(
    operators: Operators, stops: Ints, stays: Floats, floor_s: float, budget_s: float, seed: int
) -> RoutingTask:
    """The task of one truck, whose GOT cannot fall below `floor_s` whatever its order."""
    problem, tail = operators.problem, stays[1].copy()
    tail[START] = floor_s
    given = (frozen(stops.copy()), problem.drive_s, stays[0], frozen(tail))
    near, before = frozen(operators.near.view()), _precedences(problem, stops)
    return RoutingTask(*given, before, near, budget_s, seed, operators.halt, *stays[2:4])


class CachedRouter:
    """Calls a router once for each task, and checks what it returns."""

    def __init__(self, router: NamedRouter, operators: Operators, seed: int) -> None:
        self._router, self._operators, self._salt = router, operators, seed.to_bytes(8)
        self._orders: OrderedDict[bytes, Ints] = OrderedDict()
        self._held = self._calls = self._hits = 0
        self._lock = threading.Lock()
        self._turn: AbstractContextManager[Any] = (
            nullcontext() if router.built_in else threading.Lock()
        )

    @property
    def stats(self) -> dict[str, Any]:
        return {"router": self._router.name, "router_calls": self._calls, "cache_hits": self._hits}

    def route(self, plan: Candidate, budget: Callable[[], float]) -> Candidate:
        """A plan that keeps its windows, in the router's orders; its own are the starting ones."""
        order = plan.genes.order.copy()
        for part in truck_parts(self._operators.problem, order):
            order[part] = self._order(order[part], plan, budget)
        if order.tobytes() == plan.genes.order.tobytes():
            return plan
        return self._operators.reordered(plan, order)

    def _order(self, stops: Ints, plan: Candidate, budget: Callable[[], float]) -> Ints:
        # Alone, a truck has the plan's own GOT. One of several is told nothing of the others or of
        # the start's drones, so that its router has a slope and its answer keeps in the cache.
        alone, stays = self._operators.problem.fleet.trucks == 1, plan.stays
        floor = max(stays[1, START], stays[4:].max(initial=0)) if alone else 0.0
        own = (stays.take(stops, axis=1).data, stays[:, RETURN].tobytes(), np.float64(floor).data)
        key = hashlib.sha1(b"".join([self._salt, stops.data, *own])).digest()
        with self._lock:
            order = self._orders.get(key)
            self._hits += order is not None
        if order is None:
            # A seed that follows from the task makes a cached answer equal a fresh one.
            seed = int.from_bytes(key[:4]) >> 1
            with self._turn:
                order = self._ask(task_for(self._operators, stops, stays, floor, budget(), seed))
            self._remember(key, order)
        return order

    def _remember(self, key: bytes, order: Ints) -> None:
        with self._lock:
            self._calls += 1
            self._held += 0 if key in self._orders else len(order) + _ENTRY_STOPS
            self._orders[key] = order
            while self._held > _CACHED_STOPS:
                self._held -= len(self._orders.popitem(last=False)[1]) + _ENTRY_STOPS

    def _ask(self, task: RoutingTask) -> Ints:
        name = f'router "{self._router.name}"'
        try:
            answer = self._router.route(task)
            if isinstance(answer, Iterable) and not isinstance(answer, np.ndarray):
                answer = list(answer)
        except Exception as error:
            if self._router.built_in:
                raise
            raise InputError(f"{name} failed: {failure_of(error)}") from error
        if fault := _fault(task, answer):
            raise InputError(f"{name} returned an invalid order: {fault}")
        if task.has_windows and task.got(answer) == math.inf:
            return task.stops  # a late order is passed over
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

"""The inner routers' interface."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from instances.common.arrays import Bools, Floats, Ints, frozen
from instances.problem import RETURN, START, TOLERANCE


@dataclass(frozen=True, eq=False)
class RoutingTask:
    """One truck's stops, to order for the least GOT. Stop 0 is the start and stop 1 the return."""

    stops: Ints
    """The stops between those two, in a starting order that keeps `before` and the windows."""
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
    earliest_s: Floats = field(default_factory=lambda: np.empty(0))
    """By stop: the truck that arrives sooner waits until then, and then stays for `wait_s`."""
    latest_s: Floats = field(default_factory=lambda: np.empty(0))
    """By stop: the latest arrival that keeps its parcels' windows; infinite without any."""

    def __post_init__(self) -> None:
        if len(self.latest_s) == 0:
            for name, value in (("earliest_s", 0.0), ("latest_s", math.inf)):
                object.__setattr__(self, name, frozen(np.full(len(self.wait_s), value)))

    @cached_property
    def has_windows(self) -> bool:
        """Whether any stop has an `earliest_s` or a `latest_s`."""
        return bool(self.earliest_s.any() or self.latest_s.min() < math.inf)

    def got(self, order: Iterable[int]) -> float:
        """When the truck and its stops' drones are done; infinite if the order is late."""
        route = np.concatenate([[START], np.fromiter(order, dtype=np.int64), [RETURN]])
        legs = self.wait_s[route[:-1]] + self.drive_s[route[:-1], route[1:]]
        begin = np.append(0.0, np.cumsum(legs))
        if self.has_windows:
            begin += np.maximum.accumulate(self.earliest_s[route] - begin)
            if (begin - self.latest_s[route]).max() > TOLERANCE:
                return math.inf
        return float((begin + self.wait_s[route] + self.tail_s[route]).max())


Router = Callable[[RoutingTask], Iterable[int]]


class NamedRouter(NamedTuple):
    """A router as a search is given it."""

    name: str
    route: Router
    built_in: bool = False
    """If so, threads may call it at the same time, and the search may tidy its orders."""

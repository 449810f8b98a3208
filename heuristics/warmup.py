"""Compiling the kernels, or loading them from their cache, before a run's clock starts."""

import logging
from functools import cache
from typing import Any

import numpy as np
from numba.core import event

from heuristics.kernels.education import Schedule
from heuristics.population import distances
from heuristics.routers import exact, local
from heuristics.routers.random_keys import RandomKeys
from heuristics.routing import CachedRouter, NamedRouter
from heuristics.workshop import NOTHING, Workshop, as_parent
from instances.instance import Instance, Node, Parcel, Road
from instances.preprocess import preprocess
from instances.problem import Solution


class _Announcer(event.Listener):  # type: ignore[misc]
    announced = False

    def on_start(self, _: Any) -> None:
        if not self.announced:
            self.announced = True
            logging.getLogger("gotplan").warning("Compiling the search, once: about 20 s.")

    def on_end(self, _: Any) -> None:
        """numba requires this method too."""


@cache
def compile_kernels() -> None:
    """Call every kernel on the smallest of problems."""
    nodes = (Node(id="a", kind="depot", launch=False), Node(id="b"))
    roads, parcels = (Road(from_="a", to="b", time_s=1),), (Parcel(id="p", node="b"),)
    problem = preprocess(Instance(nodes=nodes, roads=roads, parcels=parcels, flights=()))
    shop, first = Workshop(problem), np.zeros(1, dtype=np.int64)
    with event.install_listener("numba:compile", _Announcer()):
        solution = shop.complete(Solution(NOTHING, first), seed=0)
        shop.anneal(solution, first, Schedule(0, 1.0, 1.0, 0.0, 1), seed=0)
        parent = as_parent(solution, problem.n_stops)
        shop.cross(parent, parent, 1, seed=0)
        distances([parent])
        for route in (local.route, exact.route, RandomKeys()):
            router = CachedRouter(NamedRouter("", route, True), problem, shop.near, shop.halt, 0)
            router.route(solution, lambda: np.inf)

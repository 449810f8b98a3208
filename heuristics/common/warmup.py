"""Compiling the kernels, or loading them from their cache, before a run's clock starts."""

import logging
from functools import cache
from typing import Any

import numpy as np
from numba.core import event

from heuristics.common.operators import NOTHING, Operators, as_parent
from heuristics.kernels.diversity import distances
from heuristics.kernels.education import Schedule
from heuristics.routers import exact, local
from heuristics.routers.random_keys import RandomKeys
from heuristics.routers.task import CachedRouter, NamedRouter
from instances.data.instance import Instance
from instances.data.records import Node, Parcel
from instances.data.roads import Road
from instances.preprocessing.preprocess import preprocess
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
    operators, first = Operators(problem), np.zeros(1, dtype=np.int64)
    with event.install_listener("numba:compile", _Announcer()):
        solution = operators.complete(Solution(NOTHING, first), seed=0)
        operators.anneal(solution, first, Schedule(0, 1.0, 1.0, 0.0, 1), seed=0)
        parent = as_parent(solution, problem.n_stops)
        operators.cross(parent, parent, 1, seed=0)
        distances([parent])
        for route in (local.route, exact.route, RandomKeys()):
            router = CachedRouter(
                NamedRouter("", route, True), problem, operators.near, operators.halt, 0
            )
            router.route(solution, lambda: np.inf)

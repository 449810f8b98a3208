"""Compiling the kernels, or loading them from their cache, before a run's clock starts."""

import logging
from functools import cache
from typing import Any

import numpy as np
from numba.core import event

from heuristics.common.operators import Operators
from heuristics.common.routing import CachedRouter, task_for
from heuristics.kernels.compiling import Variant
from heuristics.kernels.diversity import distances
from heuristics.kernels.education import Schedule
from heuristics.routers import exact, local
from heuristics.routers.random_keys import RandomKeys
from heuristics.routers.task import NamedRouter, Router
from instances.data.instance import Instance
from instances.data.records import Node, Parcel
from instances.data.roads import Road
from instances.preprocessing.preprocess import preprocess


class _Announcer(event.Listener):  # type: ignore[misc]
    announced = False

    def on_start(self, _: Any) -> None:
        if not self.announced:
            self.announced = True
            logging.getLogger("gotplan").warning("Compiling the search, once: up to half a minute.")

    def on_end(self, _: Any) -> None:
        """numba requires this method too."""


def announcing() -> Any:
    """A context that says so if a kernel has to be compiled in it."""
    return event.install_listener("numba:compile", _Announcer())


def compile_kernels(variant: Variant, router: NamedRouter) -> None:
    """Have ready every kernel that a run will call."""
    has_kernels = router.route is exact.route or isinstance(router.route, RandomKeys)
    _call_all(variant, router.route if has_kernels else local.route)


@cache
def _call_all(variant: Variant, route: Router) -> None:
    """On the smallest of problems."""
    nodes = (Node(id="a", kind="depot", launch=False), Node(id="b"))
    roads = (Road(from_="a", to="b", time_s=1),)
    parcels = (Parcel(id="p", node="b", latest_s=1 if variant == Variant.WINDOWS else None),)
    problem = preprocess(Instance(nodes=nodes, roads=roads, parcels=parcels, flights=()))
    operators = Operators(problem, partial=variant == Variant.FLEET)
    with announcing():
        plan = operators.complete(operators.parts(), seed=0)
        operators.anneal(plan.genes, plan.genes.choice, Schedule(0, 1.0, 1.0, 0.0, 1), seed=0)
        parent = operators.as_parent(plan.genes)
        operators.cross(parent, parent, 1, seed=0)
        distances([parent])
        for each in {route, local.route}:
            CachedRouter(NamedRouter("", each, True), operators, 0).route(plan, lambda: np.inf)
        if variant != Variant.PLAIN:
            local.route(
                task_for(operators, plan.genes.order, plan.stays, 0, np.inf, 0), thorough=True
            )

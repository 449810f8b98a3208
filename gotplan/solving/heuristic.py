"""The two GAs, with their routers and options."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from gotplan.solving.paper_only import paper_only
from gotplan.solving.routers import router_for
from heuristics import paper_ga
from heuristics.memetic import ga
from instances.data.validation import validated
from instances.run import Method


def heuristic_method(
    name: str, router: str | Callable[..., Any] | None, options: Mapping[str, Any]
) -> Method:
    """`ga` or `ga-paper`."""
    module, default = (ga, "local") if name == "ga" else (paper_ga, "ga")
    settings = validated(module.Settings, dict(options), f"options of {name}")
    search = partial(module.search, router=router_for(router or default), settings=settings)
    return search if name == "ga" else paper_only(name, search)

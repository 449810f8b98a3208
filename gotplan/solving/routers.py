"""The inner routers by name: built in, installed as entry points, or a user's own."""

from collections.abc import Callable
from importlib import import_module
from importlib.metadata import entry_points
from typing import Any

from gotplan.solving.plugins import load_function
from heuristics.routers.random_keys import RandomKeys
from heuristics.routers.task import NamedRouter
from instances.common.errors import InputError, failure_of, suggestion

ENTRY_POINTS = "gotplan.routers"
_MODULES = {"local": "local", "ortools": "or_tools", "exact": "exact"}


def router_for(router: str | Callable[..., Any]) -> NamedRouter:
    """The router with this name or `module:function`, or the callable itself."""
    if callable(router):
        return NamedRouter(getattr(router, "__name__", type(router).__name__), router)
    if router == "ga":
        return NamedRouter(router, RandomKeys(), built_in=True)
    if router in _MODULES:
        module = import_module(f"heuristics.routers.{_MODULES[router]}")
        return NamedRouter(router, module.route, built_in=True)
    if ":" in router:
        return NamedRouter(router, load_function(router, "router"))
    installed = entry_points(group=ENTRY_POINTS)
    if router in installed.names:
        try:
            return NamedRouter(router, installed[router].load())
        except Exception as error:  # whatever another package raises is the user's to see
            raise InputError(f'router "{router}" cannot be loaded: {failure_of(error)}') from error
    known = [*_MODULES, "ga", *sorted(installed.names)]
    hint = suggestion(router, known) or f"; choose from {', '.join(known)}, or module:function"
    raise InputError(f'unknown router "{router}"{hint}')

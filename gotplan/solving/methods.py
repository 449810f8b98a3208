"""The methods by name. A solver's package is imported only when it is chosen."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from gotplan.solving.plugins import load_function
from instances.common.errors import InputError, suggestion
from instances.run import Method

HEURISTIC_METHODS = ("ga", "ga-paper")
EXACT_METHODS = ("milp", "milp-paper", "cpsat")
METHODS = (*HEURISTIC_METHODS, *EXACT_METHODS)


def method_for(
    name: str,
    *,
    router: str | Callable[..., Any] | None = None,
    bound: bool = False,
    options: Mapping[str, Any],
) -> Method:
    """The method `name`, or one under development as `module:function`, ready to run."""
    if name in HEURISTIC_METHODS:
        from gotplan.solving.heuristic import heuristic_method

        search = heuristic_method(name, router, options)
        if not bound:
            return search
        from gotplan.solving.exact import with_bound

        return with_bound(search)
    if name not in EXACT_METHODS and ":" not in name:
        hint = suggestion(name, METHODS) or f"; choose from {', '.join(METHODS)}"
        raise InputError(f'unknown method "{name}"{hint}')
    if router is not None:
        raise InputError(f"a router orders the stops for ga and ga-paper; {name} takes none")
    if name in EXACT_METHODS:
        from gotplan.solving.exact import exact_method

        return exact_method(name, options)
    return partial(load_function(name, "method"), **options)

"""Generated instance sets, and batches of runs over them. Each is imported on first use."""

from importlib import import_module
from typing import Any

_HOME = {"compare": "comparing", "Comparison": "comparison", "generate": "generating"}
__all__ = sorted(_HOME)


def __getattr__(name: str) -> Any:
    # Worker processes import this package too, and would each pay for pandas.
    if name not in _HOME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOME[name]}"), name)

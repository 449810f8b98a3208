"""Strategic studies: scenarios, the choice of sites, and simulation. Each loads on first use."""

from importlib import import_module
from typing import Any

_HOME = {
    "choose_sites": "siting",
    "simulate": "simulation",
    "Simulation": "simulation",
    "SiteChoice": "siting",
    "what_if": "weighing",
    "WhatIf": "answers",
}
__all__ = sorted(_HOME)


def __getattr__(name: str) -> Any:
    if name in _HOME:
        return getattr(import_module(f"{__name__}.{_HOME[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

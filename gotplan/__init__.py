"""Plan parcel delivery by one truck and its drones under restricted airspace.

The names here are the public API. Each is imported on first use, so that the command starts fast.
"""

from importlib import import_module
from typing import Any

_EXPORTS = {
    "gotplan.api": ("evaluate", "load", "prepare", "save", "solve"),
    "gotplan.batch": ("compare", "generate"),
    "gotplan.importing": ("import_instance",),
    "gotplan.models": ("build_model",),
    "gotplan.reports": ("export", "plot_convergence", "plot_gantt", "plot_map", "report"),
    "gotplan.studies": ("choose_sites", "simulate", "what_if"),
    "heuristics.routing": ("RoutingTask",),
    "instances.errors": ("InputError", "PlanError"),
    "instances.instance": (
        "DriveMatrix",
        "Drone",
        "Flight",
        "Instance",
        "Node",
        "Parcel",
        "Road",
        "Truck",
    ),
    "instances.plan": ("Assignment", "Plan"),
    "instances.problem": ("Problem",),
    "instances.result": ("Progress", "Result", "load_plan", "load_result"),
}
_HOME = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_HOME)


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module 'gotplan' has no attribute {name!r}")
    return getattr(import_module(_HOME[name]), name)

"""Plan parcel delivery by one truck and its drones under restricted airspace.

The names here are the public API. Each is imported on first use, so that the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from gotplan.siblings import claim_siblings

claim_siblings()

__all__ = [
    "Assignment",
    "Comparison",
    "DriveMatrix",
    "Drone",
    "Flight",
    "Imported",
    "InputError",
    "Instance",
    "Model",
    "Node",
    "Parcel",
    "Plan",
    "PlanError",
    "Problem",
    "Progress",
    "Result",
    "Road",
    "RoutingTask",
    "Simulation",
    "SiteChoice",
    "Truck",
    "WhatIf",
    "build_model",
    "choose_sites",
    "compare",
    "evaluate",
    "export",
    "generate",
    "import_instance",
    "load",
    "load_batch",
    "load_plan",
    "load_result",
    "plot_convergence",
    "plot_gantt",
    "plot_history",
    "plot_map",
    "prepare",
    "read_tsplib",
    "report",
    "save",
    "simulate",
    "solve",
    "what_if",
]

if TYPE_CHECKING:
    from gotplan.api import evaluate, load, prepare, save, solve
    from gotplan.batch.comparing import compare
    from gotplan.batch.comparison import Comparison
    from gotplan.batch.generating import generate
    from gotplan.batch.stored import load_batch
    from gotplan.importing import Imported, import_instance
    from gotplan.models import Model, build_model
    from gotplan.reports import export, plot_convergence, plot_gantt, plot_history, plot_map, report
    from gotplan.studies.answers import WhatIf
    from gotplan.studies.simulation import Simulation, simulate
    from gotplan.studies.siting import SiteChoice, choose_sites
    from gotplan.studies.weighing import what_if
    from heuristics.routing import RoutingTask
    from instances.errors import InputError, PlanError
    from instances.instance import DriveMatrix, Drone, Flight, Instance, Node, Parcel, Road, Truck
    from instances.plan import Assignment, Plan
    from instances.problem import Problem
    from instances.result import Progress, Result, load_plan, load_result
    from instances.tsplib import read_tsplib
else:
    _EXPORTS = {
        "gotplan.api": "evaluate load prepare save solve",
        "gotplan.batch.comparing": "compare",
        "gotplan.batch.comparison": "Comparison",
        "gotplan.batch.generating": "generate",
        "gotplan.batch.stored": "load_batch",
        "gotplan.importing": "Imported import_instance",
        "gotplan.models": "Model build_model",
        "gotplan.reports": "export plot_convergence plot_gantt plot_history plot_map report",
        "gotplan.studies.answers": "WhatIf",
        "gotplan.studies.simulation": "Simulation simulate",
        "gotplan.studies.siting": "SiteChoice choose_sites",
        "gotplan.studies.weighing": "what_if",
        "heuristics.routing": "RoutingTask",
        "instances.errors": "InputError PlanError",
        "instances.instance": "DriveMatrix Drone Flight Instance Node Parcel Road Truck",
        "instances.plan": "Assignment Plan",
        "instances.problem": "Problem",
        "instances.result": "Progress Result load_plan load_result",
        "instances.tsplib": "read_tsplib",
    }
    _HOME = {name: module for module, names in _EXPORTS.items() for name in names.split()}

    def __getattr__(name: str) -> object:
        if name not in _HOME:
            raise AttributeError(f"module 'gotplan' has no attribute {name!r}")
        return getattr(import_module(_HOME[name]), name)

    def __dir__() -> list[str]:
        return __all__

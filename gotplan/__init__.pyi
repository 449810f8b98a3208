# The public API. `__init__.py` reads this list, and imports each name on first use.
from gotplan.api import (
    evaluate as evaluate,
    load as load,
    prepare as prepare,
    save as save,
    solve as solve,
)
from gotplan.batch.analysis.comparison import Comparison as Comparison
from gotplan.batch.compare import compare as compare
from gotplan.batch.generate import generate as generate
from gotplan.batch.load import load_batch as load_batch
from gotplan.importing import Imported as Imported, import_instance as import_instance
from gotplan.models import Model as Model, build_model as build_model
from gotplan.reports import (
    export as export,
    plot_convergence as plot_convergence,
    plot_gantt as plot_gantt,
    plot_history as plot_history,
    plot_map as plot_map,
    report as report,
)
from gotplan.studies.simulation.study import Simulation as Simulation, simulate as simulate
from gotplan.studies.site_choice.study import SiteChoice as SiteChoice, choose_sites as choose_sites
from gotplan.studies.what_if.result import WhatIf as WhatIf
from gotplan.studies.what_if.study import what_if as what_if
from heuristics.routers.task import RoutingTask as RoutingTask
from instances.common.errors import InputError as InputError, PlanError as PlanError
from instances.data.instance import Instance as Instance
from instances.data.plan import Assignment as Assignment, Plan as Plan
from instances.data.records import (
    Drone as Drone,
    Flight as Flight,
    Node as Node,
    Parcel as Parcel,
    Truck as Truck,
)
from instances.data.result import Progress as Progress, Result as Result
from instances.data.roads import DriveMatrix as DriveMatrix, Road as Road
from instances.files.results import load_plan as load_plan, load_result as load_result
from instances.files.tsplib import read_tsplib as read_tsplib
from instances.problem import Problem as Problem, Solution as Solution
from instances.run import Outcome as Outcome, Run as Run

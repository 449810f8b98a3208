"""Pages, figures and exports of a plan.

Each function imports what it needs when it runs, since matplotlib and pandas load slowly.
"""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING, Literal

from instances.files.reading import FilePath
from instances.files.writing import check_destinations, write_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from gotplan.api import InstanceLike, PlanLike
    from gotplan.reports.timetable import StartLike
    from instances.data.result import Result


def report(
    instance: InstanceLike, result: PlanLike, path: FilePath, *, start: StartLike = None
) -> None:
    """Write a page with the plan's map, charts and tables. It needs no network.

    Args:
        result: a result or a bare plan. It is checked and costed again, here as in what follows.
        start: the time of day at which the truck leaves, such as `"08:00"`, or a date and time.
    """
    from gotplan.reports.page.render import page_text
    from gotplan.reports.view import view_of

    _check_destination(path, instance, result)
    write_text(path, page_text(view_of(instance, result, start)))


def export(
    instance: InstanceLike,
    result: PlanLike,
    path: FilePath,
    *,
    start: StartLike = None,
    table: Literal["stops", "parcels"] = "stops",
) -> None:
    """Write the plan as GeoJSON, GPX, CSV or XLSX, by the path's suffix.

    Args:
        table: what a CSV file has a row for. A workbook holds both tables.
    """
    from gotplan.reports.exports.export import write_export
    from gotplan.reports.view import view_of

    _check_destination(path, instance, result)
    write_export(view_of(instance, result, start), path, table)


def plot_map(
    instance: InstanceLike,
    result: PlanLike | None = None,
    *,
    ax: Axes | None = None,
    legend: bool = True,
) -> Axes:
    """Draw roads, zones, sites, parcels and the plan, if any, in the instance's coordinates."""
    from gotplan.api import prepare
    from gotplan.reports.drawing.scene import scene_of
    from gotplan.reports.figures.map import draw_map
    from gotplan.reports.view import view_of

    problem = prepare(instance)
    view = None if result is None else view_of(problem, result)
    return draw_map(scene_of(problem, view), ax, legend)


def plot_gantt(
    instance: InstanceLike, result: PlanLike, *, ax: Axes | None = None, start: StartLike = None
) -> Axes:
    """Draw what the truck and the drones do over time. The x axis is in seconds from the start."""
    from gotplan.reports.figures.charts import draw_gantt
    from gotplan.reports.view import view_of

    return draw_gantt(view_of(instance, result, start), ax)


def plot_convergence(result: Result | FilePath, *, ax: Axes | None = None) -> Axes:
    """Draw the best GOT and the bound against the solver's time."""
    from gotplan.reports.figures.charts import draw_convergence

    return draw_convergence(_loaded(result), ax)


def plot_history(result: Result | FilePath, *, axes: Sequence[Axes] | None = None) -> Figure:
    """Draw a GA's GOT, rate of new solutions and genes by generation, one on each of `axes`."""
    from gotplan.reports.figures.history import draw_history

    return draw_history(_loaded(result), axes)


def _loaded(result: Result | FilePath) -> Result:
    from instances.data.result import Result
    from instances.files.results import load_result

    return result if isinstance(result, Result) else load_result(result)


def _check_destination(path: FilePath, *given: object) -> None:
    check_destinations([path], [item for item in given if isinstance(item, str | PathLike)])

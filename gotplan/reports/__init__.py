"""Pages, figures and exports of a plan.

Each function imports what it needs when it runs, since matplotlib and pandas load slowly.
"""

from __future__ import annotations

import logging
from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING, Literal

from instances.common.errors import InputError
from instances.files.reading import FilePath
from instances.files.writing import check_destinations, write_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from gotplan.api import InstanceLike, PlanLike
    from gotplan.reports.timetable import StartLike
    from instances.data.result import Result

log = logging.getLogger(__name__)


def report(
    instance: InstanceLike,
    result: PlanLike,
    path: FilePath | None = None,
    *,
    start: StartLike = None,
    partial: bool = False,
    sheets: FilePath | None = None,
) -> None:
    """Write a page with the plan's map, charts and tables. It needs no network.

    Args:
        result: a result or a bare plan. It is checked and costed again, here as in what follows.
        start: the time of day at which the trucks leave, such as `"08:00"`, or a date and time.
            By default, the instance's.
        partial: accept a bare plan that leaves parcels out. A result's `left_out` is enough.
        sheets: a second page to print, with a sheet for each truck and each site's drones.
    """
    from gotplan.reports.formats import check_page
    from gotplan.reports.page.render import page_text, sheets_text
    from gotplan.reports.view import view_of

    _check_destinations([path, sheets], instance, result)
    pages = [(file, text) for file, text in ((path, page_text), (sheets, sheets_text)) if file]
    if not pages:
        raise InputError("report needs a path for the page, or sheets")
    for file, _ in pages:
        check_page(file)
    view = view_of(instance, result, start, partial)
    for file, text in pages:
        write_text(file, text(view))


def export(
    instance: InstanceLike,
    result: PlanLike,
    path: FilePath | None = None,
    *,
    start: StartLike = None,
    table: Literal["stops", "parcels", "trucks", "flights"] = "stops",
    partial: bool = False,
    missions: FilePath | None = None,
) -> None:
    """Write the plan as GeoJSON, GPX, CSV or XLSX, by the path's suffix.

    Args:
        table: what a CSV file has a row for. A workbook holds all the tables.
        missions: a folder for each flight's `.plan` and `.waypoints`, which a pilot must review.
    """
    from gotplan.reports.exports.export import write_export
    from gotplan.reports.view import view_of

    if path is None and missions is None:
        raise InputError("export needs a path, or a folder for missions")
    _check_destinations([path], instance, result)
    view = view_of(instance, result, start, partial)
    if path is not None:
        write_export(view, path, table)
    if missions is not None:
        from gotplan.reports.missions.folder import write_missions

        write_missions(view, missions)
    for notice in view.notices:  # which a CSV file has no place for
        log.warning(f"warning: {notice}")


def plot_map(
    instance: InstanceLike,
    result: PlanLike | None = None,
    *,
    ax: Axes | None = None,
    legend: bool = True,
    partial: bool = False,
) -> Axes:
    """Draw roads, zones, sites, parcels and the plan, if any, in the instance's coordinates."""
    from gotplan.api import prepare
    from gotplan.reports.drawing.scene import scene_of
    from gotplan.reports.figures.map import draw_map
    from gotplan.reports.view import view_of

    problem = prepare(instance)
    view = None if result is None else view_of(problem, result, partial=partial)
    return draw_map(scene_of(problem, view), ax, legend)


def plot_gantt(
    instance: InstanceLike,
    result: PlanLike,
    *,
    ax: Axes | None = None,
    start: StartLike = None,
    partial: bool = False,
) -> Axes:
    """Draw what each truck and drone does over time. The x axis is in seconds from the start."""
    from gotplan.reports.figures.charts import draw_gantt
    from gotplan.reports.view import view_of

    return draw_gantt(view_of(instance, result, start, partial), ax)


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


def _check_destinations(paths: list[FilePath | None], *given: object) -> None:
    check_destinations(paths, [item for item in given if isinstance(item, str | PathLike)])

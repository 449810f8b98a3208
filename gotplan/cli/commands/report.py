"""`gotplan report`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from gotplan.cli.arguments import InstanceFile, Partial, ResultFile, StartTime


def _figure(name: str, what: str) -> Any:
    return typer.Option(name, metavar="FILE", help=f"Write {what} as .png, .svg or .pdf.")


def command(
    instance: InstanceFile,
    result: ResultFile,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PAGE.html", help="The page; by default, named after RESULT."),
    ] = None,
    sheets: Annotated[
        Path | None,
        typer.Option(metavar="PAGE.html", help="Write a sheet to print for each truck and site."),
    ] = None,
    start: StartTime = None,
    partial: Partial = False,
    map_file: Annotated[Path | None, _figure("--map", "the map")] = None,
    gantt: Annotated[Path | None, _figure("--gantt", "the Gantt chart")] = None,
    convergence: Annotated[Path | None, _figure("--convergence", "the search's progress")] = None,
    history: Annotated[Path | None, _figure("--history", "a GA's generations")] = None,
) -> None:
    """Write a page with the plan's map, charts and schedule, the crew's sheets, or figures."""
    from gotplan import reports
    from gotplan.cli.terminal import say, warn
    from gotplan.reports.drawing.style import save_figure
    from gotplan.reports.formats import FIGURES, check_page, free_paths, suffix_of
    from gotplan.reports.page.render import page_text, sheets_text
    from gotplan.reports.view import view_of
    from instances.files.writing import check_destinations, write_text

    figures = [map_file, gantt, convergence, history]
    if not any([out, sheets, *figures]):
        [out] = free_paths(result.stem, [".html"])
    for path in filter(None, figures):
        suffix_of(path, FIGURES)
    for path in filter(None, [out, sheets]):
        check_page(path)
    check_destinations([out, sheets, *figures], inputs=[instance, result])
    view = view_of(instance, result, start, partial)
    for file, text in ((out, page_text), (sheets, sheets_text)):
        if file:
            write_text(file, text(view))
            say(f"Wrote {file}")
    plots: tuple[Callable[[], Any], ...] = (
        lambda: reports.plot_map(view.problem, view.result),
        lambda: reports.plot_gantt(view.problem, view.result, start=start),
        lambda: reports.plot_convergence(view.result),
        lambda: reports.plot_history(view.result),
    )
    for file, plot in zip(figures, plots, strict=True):
        if file:
            save_figure(plot(), file)
            say(f"Wrote {file}")
    for notice in view.notices:
        warn(notice)

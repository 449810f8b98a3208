"""`gotplan report`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from gotplan.cli.arguments import InstanceFile, ResultFile, StartTime


def _figure(name: str, what: str) -> Any:
    return typer.Option(name, metavar="FILE", help=f"Write {what} as .png, .svg or .pdf.")


def command(
    instance: InstanceFile,
    result: ResultFile,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PAGE.html", help="The page; by default, named after RESULT."),
    ] = None,
    start: StartTime = None,
    map_file: Annotated[Path | None, _figure("--map", "the map")] = None,
    gantt: Annotated[Path | None, _figure("--gantt", "the Gantt chart")] = None,
    convergence: Annotated[Path | None, _figure("--convergence", "the search's progress")] = None,
    history: Annotated[Path | None, _figure("--history", "a GA's generations")] = None,
) -> None:
    """Write a page with the plan's map, charts and schedule, or the figures alone."""
    from gotplan import reports
    from gotplan.cli.terminal import say
    from gotplan.reports.drawing.style import save_figure
    from gotplan.reports.formats import FIGURES, suffix_of
    from gotplan.reports.view import view_of
    from instances.files.writing import check_destinations

    figures = [map_file, gantt, convergence, history]
    if out is None and not any(figures):
        out = Path(f"{result.stem}.html")
    for path in filter(None, figures):
        suffix_of(path, FIGURES)
    if out and out.suffix:
        suffix_of(out, (".html", ".htm"))
    check_destinations([out, *figures], inputs=[instance, result])
    view = view_of(instance, result, start)
    if out:
        reports.report(view.problem, view.result, out, start=start)
        say(f"Wrote {out}")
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

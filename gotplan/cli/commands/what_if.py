"""`gotplan what-if`."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from gotplan.cli.arguments import (
    AsJson,
    FigureFile,
    Generations,
    InstanceFile,
    MethodName,
    Partial,
    Seed,
    StartTime,
    TableFile,
    TimeLimit,
    Workers,
    items_of,
    option,
)
from instances.common.errors import InputError

_RANGE = re.compile(r"(\d{1,9})\.\.(\d{1,9})")


def _repeated(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=f"{text}; may be repeated.")


def command(
    instance: InstanceFile,
    no_zones: Annotated[bool, typer.Option("--no-zones", help="Fly straight everywhere.")] = False,
    truck_only: Annotated[bool, typer.Option("--truck-only", help="Use no drones.")] = False,
    close: Annotated[list[str] | None, _repeated("SITE", "Close a site")] = None,
    turn: Annotated[
        list[str] | None, _repeated("SITE=KIND", "Make a node a remote_depot or a hub")
    ] = None,
    turn_drones: Annotated[
        int | None, option("N", "The drones of a node that is turned into a remote depot.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        _repeated("FIGURE=A,B", "Sweep a figure, as in wind.speed_ms=0,5 or truck.count=1..4"),
    ] = None,
    grid: Annotated[
        bool, typer.Option("--grid", help="Try every combination of the --vary figures.")
    ] = False,
    deadline: Annotated[
        str | None, option("TIME", "Name the smallest fleets that meet it: seconds, or H:MM.")
    ] = None,
    start: StartTime = None,
    partial: Partial = False,
    rank: Annotated[
        bool, typer.Option("--rank", help="Rank zones and sites by what each costs or saves.")
    ] = False,
    method: MethodName = "ga",
    time_limit: TimeLimit = None,
    iterations: Generations = None,
    seed: Seed = 0,
    workers: Workers = None,
    as_json: AsJson = False,
    out: TableFile = None,
    figure: FigureFile = None,
    maps: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the first scenario's map beside the instance's."),
    ] = None,
) -> None:
    """Compare scenarios. With no question: --no-zones, --truck-only and --rank."""
    import gotplan
    from gotplan.cli import study_view
    from gotplan.reports import geometry
    from gotplan.studies.what_if.result import tables_of

    study_view.check_outputs(out, [figure, maps], [instance])
    problem = gotplan.prepare(instance)
    if maps and not geometry.has_places(problem):
        raise InputError(f"{instance}: there is no map to draw: {geometry.NO_PLACES}")
    with study_view.counting_solves() as progress:
        study = gotplan.what_if(
            problem,
            no_zones=no_zones,
            truck_only=truck_only,
            close=items_of(close),
            turn=[_halves(item, "--turn", "SITE=KIND") for item in items_of(turn)],
            vary=_sweeps(vary or []),
            rank=rank,
            grid=grid,
            turn_drones=turn_drones,
            deadline=deadline,
            start=start,
            partial=partial,
            method=method,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            workers=workers,
            progress=progress,
        )
    frames = {"scenarios": study.scenarios, "zones": study.zones, "sites": study.sites}
    more = {"grid": study.grid, "fleets": study.fleets}
    if as_json:
        heading = {"format": "gotplan-what-if/1", "deadline_s": study.deadline_s}
        study_view.print_study(heading | {"notices": study.notices}, frames | more)
    else:
        study_view.show_tables(tables_of(study))
    study_view.warn_of(study.notices)
    if len(study.grid):  # it is then the main table
        frames = {"grid": study.grid} | frames
    if len(study.fleets):
        frames["fleets"] = study.fleets
    study_view.write_outputs(out, frames, [(figure, study.plot), (maps, study.plot_maps)])
    if study.scenarios["got_s"].isna().all():
        raise typer.Exit(1)


def _halves(text: str, flag: str, shape: str) -> tuple[str, str]:
    left, _, right = (part.strip() for part in text.rpartition("="))
    if not left or not right:
        raise InputError(f'{flag} "{text}": should be {shape}')
    return left, right


def _sweeps(options: list[str]) -> dict[str, list[Any]]:
    sweeps: dict[str, list[Any]] = {}
    for each in options:
        figure, values = _halves(each, "--vary", "FIGURE=A,B,C")
        sweeps.setdefault(figure, []).extend(
            v for item in items_of([values]) for v in _values(item)
        )
    return sweeps


def _values(text: str) -> Sequence[Any]:
    from gotplan.studies.what_if.scenarios import MOST_SWEPT

    if not (ends := _RANGE.fullmatch(text)):
        return [None if text.lower() in ("none", "unlimited") else text]
    if not 0 < len(values := range(int(ends[1]), int(ends[2]) + 1)) <= MOST_SWEPT:
        raise InputError(f'--vary "{text}": should rise, through at most {MOST_SWEPT:,} values')
    return values

"""`gotplan what-if`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gotplan.cli.arguments import (
    AsJson,
    FigureFile,
    Generations,
    InstanceFile,
    MethodName,
    Seed,
    TableFile,
    TimeLimit,
    Workers,
    items_of,
)
from instances.common.errors import InputError

if TYPE_CHECKING:
    from gotplan.studies.what_if.result import WhatIf

_GOT = {"GOT (s)": ("got_s", ",.1f")}
_SCENARIOS = {
    "Scenario": ("scenario", ""),
    "Status": ("status", ""),
    **_GOT,
    "Change (s)": ("change_s", "+,.1f"),
    "%": ("change_pct", "+.1f"),
    "By drone": ("by_drone", ","),
    "Unserved": ("unserved", ","),
}
_ZONES = {"Zone": ("zone", ""), "Parcels gained": ("gained", ","), "Costs (s)": ("cost_s", ",.1f")}
_SITES = {
    "Site": ("site", ""),
    "Kind": ("kind", ""),
    "Parcels lost": ("lost", ","),
    "Saves (s)": ("saving_s", ",.1f"),
}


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
    vary: Annotated[
        list[str] | None, _repeated("FIGURE=A,B", "Sweep a figure, as in drone.range_s=1800,2700")
    ] = None,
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
            method=method,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            workers=workers,
            progress=progress,
        )
    frames = {"scenarios": study.scenarios, "zones": study.zones, "sites": study.sites}
    if as_json:
        study_view.print_study({"format": "gotplan-what-if/1"}, frames)
    else:
        _show(study)
    study_view.write_outputs(out, frames, [(figure, study.plot), (maps, study.plot_maps)])
    if study.scenarios["got_s"].isna().all():
        raise typer.Exit(1)


def _halves(text: str, option: str, shape: str) -> tuple[str, str]:
    left, _, right = (part.strip() for part in text.rpartition("="))
    if not left or not right:
        raise InputError(f'{option} "{text}": should be {shape}')
    return left, right


def _sweeps(options: list[str]) -> dict[str, list[str | None]]:
    sweeps: dict[str, list[str | None]] = {}
    for option in options:
        figure, values = _halves(option, "--vary", "FIGURE=A,B,C")
        given = [None if value.lower() == "none" else value for value in items_of([values])]
        sweeps.setdefault(figure, []).extend(given)
    return sweeps


def _show(study: "WhatIf") -> None:
    from gotplan.cli.study_view import show_frame
    from gotplan.cli.terminal import say
    from gotplan.studies.what_if.result import costs_nothing
    from instances.importers.account import some

    show_frame("Scenarios", study.scenarios, _SCENARIOS)
    noted = study.scenarios[study.scenarios["note"] != ""]
    for note, names in noted.groupby("note", sort=False)["scenario"]:
        say(f"{', '.join(names)}: {note}.")
    if len(noted):
        say()
    outcome = {"Status": ("status", ""), **_GOT}
    free = costs_nothing(study.zones)
    show_frame("Zones, each lifted alone", study.zones[~free], _ZONES | outcome)
    if free.any():
        say(f"Zones that cost nothing, each lifted alone: {some(study.zones['zone'][free])}.\n")
    for note in filter(None, study.zones["note"].unique()):
        say(f"Note: {note}.\n")
    show_frame("Sites, each closed alone", study.sites, _SITES | outcome)
    if not (study.zones["same_parcels"].all() and study.sites["same_parcels"].all()):
        say("Parcels rank first. Where they differ, GOT is not comparable and no time is given.")

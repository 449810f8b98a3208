"""`gotplan site`."""

from pathlib import Path
from typing import Annotated

import typer

from gotplan.cli.arguments import (
    AsJson,
    FigureFile,
    Generations,
    MethodName,
    Partial,
    Seed,
    TableFile,
    TimeLimit,
    Workers,
    items_of,
    option,
)


def command(
    instances: Annotated[
        list[Path], typer.Argument(metavar="INSTANCE...", help="One for each day, or a folder.")
    ],
    candidates: Annotated[list[str], typer.Option(metavar="A,B,C", help="The nodes to consider.")],
    count: Annotated[int, typer.Option("--open", metavar="K", help="How many to open.")],
    kind: Annotated[
        str, typer.Option("--kind", metavar="KIND", help="remote_depot or hub.")
    ] = "remote_depot",
    drones: Annotated[
        int | None, option("N", "The drones of each new remote depot; by default, unlimited.")
    ] = None,
    partial: Partial = False,
    exhaustive: Annotated[
        bool | None,
        typer.Option("--exhaustive/--search", help="Try every set; by default, if they are few."),
    ] = None,
    method: MethodName = "ga",
    time_limit: TimeLimit = None,
    iterations: Generations = None,
    seed: Seed = 0,
    workers: Workers = None,
    as_json: AsJson = False,
    out: TableFile = None,
    figure: FigureFile = None,
) -> None:
    """Choose where to open remote depots or hubs: most parcels, then least mean GOT."""
    import gotplan
    from gotplan.batch.inputs.sources import named_sources
    from gotplan.cli import study_view
    from gotplan.studies.site_choice.result import tables_of

    files = [file for file in named_sources(instances).values() if isinstance(file, Path)]
    study_view.check_outputs(out, [figure], files)
    with study_view.counting_solves() as progress:
        choice = gotplan.choose_sites(
            files,
            items_of(candidates),
            count,
            kind=kind,
            drones=drones,
            partial=partial,
            exhaustive=exhaustive,
            method=method,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            workers=workers,
            progress=progress,
        )
    frames = {"steps": choice.steps, "days": choice.days, "tried": choice.tried}
    if as_json:
        names = ("open", "mean_got_s", "unserved", "left_out", "exhaustive", "notes", "notices")
        answer = {name: getattr(choice, name) for name in names}
        study_view.print_study({"format": "gotplan-site/1"} | answer, frames)
    else:
        study_view.show_tables(tables_of(choice))
    study_view.warn_of([*choice.notes, *choice.notices])
    study_view.write_outputs(out, frames, [(figure, choice.plot)])
    if choice.mean_got_s is None:
        if as_json:
            study_view.warn_of(["no choice of sites was found that gives every day a plan"])
        raise typer.Exit(1)

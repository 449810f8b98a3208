"""`gotplan site`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gotplan.cli.arguments import (
    AsJson,
    FigureFile,
    Generations,
    MethodName,
    Seed,
    TableFile,
    TimeLimit,
    Workers,
    items_of,
)

if TYPE_CHECKING:
    from gotplan.studies.site_choice.study import SiteChoice

_STEPS = {
    "Sites": ("sites", ","),
    "Open": ("open", ""),
    "Unserved": ("unserved", ","),
    "Mean GOT (s)": ("mean_got_s", ",.1f"),
    "Gain (s)": ("gain_s", ",.1f"),
    "Gain (parcels)": ("gain_parcels", ","),
}
_DAYS = {
    "Day": ("day", ""),
    "Status": ("status", ""),
    "GOT (s)": ("got_s", ",.1f"),
    "Unserved": ("unserved", ","),
    "GOT before (s)": ("before_got_s", ",.1f"),
    "Unserved before": ("before_unserved", ","),
}


def command(
    instances: Annotated[
        list[Path], typer.Argument(metavar="INSTANCE...", help="One for each day, or a folder.")
    ],
    candidates: Annotated[list[str], typer.Option(metavar="A,B,C", help="The nodes to consider.")],
    count: Annotated[int, typer.Option("--open", metavar="K", help="How many to open.")],
    kind: Annotated[
        str, typer.Option("--kind", metavar="KIND", help="remote_depot or hub.")
    ] = "remote_depot",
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
    """Choose where to open remote depots or hubs: fewest unserved, then least mean GOT."""
    import gotplan
    from gotplan.batch.inputs.sources import named_sources
    from gotplan.cli import study_view
    from gotplan.cli.terminal import warn

    files = [file for file in named_sources(instances).values() if isinstance(file, Path)]
    study_view.check_outputs(out, [figure], files)
    with study_view.counting_solves() as progress:
        choice = gotplan.choose_sites(
            files,
            items_of(candidates),
            count,
            kind=kind,
            exhaustive=exhaustive,
            method=method,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            workers=workers,
            progress=progress,
        )
    for note in choice.notes:
        warn(note)
    frames = {"steps": choice.steps, "days": choice.days, "tried": choice.tried}
    if as_json:
        names = ("open", "mean_got_s", "unserved", "exhaustive", "notes")
        answer = {name: getattr(choice, name) for name in names}
        study_view.print_study({"format": "gotplan-site/1"} | answer, frames)
    else:
        _show(choice)
    study_view.write_outputs(out, frames, [(figure, choice.plot)])
    if choice.mean_got_s is None:
        warn("no choice of sites was found that gives every day a plan")
        raise typer.Exit(1)


def _show(choice: "SiteChoice") -> None:
    from gotplan.cli.study_view import show_frame
    from gotplan.cli.terminal import say
    from gotplan.units import duration

    if choice.mean_got_s is not None:
        outcome = f"mean GOT {duration(choice.mean_got_s)}, {choice.unserved:,} unserved"
        say(f"Open {', '.join(choice.open) or 'none'}: {outcome}", style="bold")
    searched = f"Found by adding and swapping sites; {len(choice.tried):,} sets were tried."
    say(f"{'Every set was considered.' if choice.exhaustive else searched}\n")
    show_frame("The gain from each further site", choice.steps, _STEPS)
    if choice.steps["gain_parcels"].any():
        say("Where more parcels are served, GOT may rise: it is then not comparable.\n")
    show_frame("Days", choice.days, _DAYS)

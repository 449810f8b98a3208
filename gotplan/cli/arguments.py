"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

InstanceFile = Annotated[
    Path,
    typer.Argument(metavar="INSTANCE", help='An instance file, or "paper" for the paper\'s case.'),
]
Partial = Annotated[
    bool, typer.Option("--partial", help="Let a plan leave out parcels that do not fit.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON alone on standard output.")]
MethodName = Annotated[
    str, typer.Option("--method", metavar="NAME", help="ga, ga-paper, milp, milp-paper or cpsat.")
]
TimeLimit = Annotated[
    float | None, typer.Option("--time-limit", metavar="S", help="Seconds for each solve.")
]
Seed = Annotated[int, typer.Option("--seed", metavar="N", help="The seed of all random choices.")]
Workers = Annotated[
    int | None, typer.Option("--workers", metavar="N", help="Cores to use; by default, all.")
]
ResultFile = Annotated[Path, typer.Argument(metavar="RESULT", help="A result or a plan file.")]
StartTime = Annotated[
    str | None,
    typer.Option(
        "--start", metavar="TIME", help="When the truck leaves: 08:00, or 2027-05-04T08:00+02:00."
    ),
]
TableFile = Annotated[
    Path | None,
    typer.Option("--out", metavar="TABLE", help="Write the main table as .csv, or all as .xlsx."),
]
FigureFile = Annotated[
    Path | None, typer.Option("--figure", metavar="FILE", help="Draw it as .png, .svg or .pdf.")
]
Generations = Annotated[
    int | None, typer.Option("--iterations", metavar="N", help="A GA's generations in each solve.")
]


def items_of(options: list[str] | None) -> list[str]:
    """The items of an option that may be repeated, and may hold several between commas."""
    return [item.strip() for option in options or () for item in option.split(",") if item.strip()]


def option(metavar: str, text: str, *names: str) -> Any:
    """An option that takes a value."""
    return typer.Option(*names, metavar=metavar, help=text)


def given(**options: Any) -> dict[str, Any]:
    """The options, and groups of them, that were not left out."""
    return {name: value for name, value in options.items() if value not in (None, {})}

"""The options that the studies share."""

from pathlib import Path
from typing import Annotated

import typer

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

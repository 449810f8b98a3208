"""The arguments of the commands that show a finished plan."""

from pathlib import Path
from typing import Annotated

import typer

ResultFile = Annotated[Path, typer.Argument(metavar="RESULT", help="A result or a plan file.")]
StartTime = Annotated[
    str | None,
    typer.Option(
        "--start", metavar="TIME", help="When the truck leaves: 08:00, or 2027-05-04T08:00+02:00."
    ),
]

"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

InstanceFile = Annotated[
    Path,
    typer.Argument(metavar="INSTANCE", help='An instance file, or "paper" for the paper\'s case.'),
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

"""`gotplan model`."""

from pathlib import Path
from typing import Annotated

import typer

from gotplan.cli.arguments import InstanceFile


def command(
    instance: InstanceFile,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The .lp or .mps file to write.")],
    method: Annotated[str, typer.Option(metavar="NAME", help="milp or milp-paper.")] = "milp",
    max_got: Annotated[
        float | None, typer.Option(metavar="S", help="Leave out plans with a GOT over this.")
    ] = None,
    partial: Annotated[
        bool, typer.Option("--partial", help="Let plans leave parcels out, as few as possible.")
    ] = False,
) -> None:
    """Write an instance's mixed-integer model for another solver."""
    from formulations.models.export import model_format
    from gotplan.cli.terminal import say, warn
    from gotplan.models import build_model
    from instances.files.writing import check_destinations

    model_format(out)
    check_destinations([out], inputs=[instance])
    model = build_model(instance, method, max_got=max_got, partial=partial)
    model.write(out)
    for parcel, reason in model.problem.unserved.items():
        warn(f"parcel {parcel} is unserved, and not in the model: {reason}")
    say(
        f"{out}: {model.pyomo.nvariables():,} variables, {model.pyomo.nconstraints():,} constraints"
    )

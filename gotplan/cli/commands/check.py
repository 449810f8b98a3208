"""`gotplan check`."""

from pathlib import Path
from typing import Annotated

import typer

from gotplan.cli.arguments import AsJson, InstanceFile, Partial


def command(
    instance: InstanceFile,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan or a result file.")],
    partial: Partial = False,
    as_json: AsJson = False,
) -> None:
    """Cost a plan, or list the rules that it breaks."""
    from gotplan.api import evaluate, prepare
    from gotplan.cli.schedule import show_result
    from gotplan.cli.terminal import print_json
    from instances.common.errors import PlanError

    try:
        problem = prepare(instance)
        show_result(evaluate(problem, plan, partial=partial), as_json, problem.instance)
    except PlanError as error:
        if as_json:
            print_json({"violations": error.violations})
        raise

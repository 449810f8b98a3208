"""`gotplan solve`."""

from pathlib import Path
from typing import Annotated

import typer

from gotplan.cli.arguments import (
    AsJson,
    Generations,
    InstanceFile,
    MethodName,
    Partial,
    Seed,
    TimeLimit,
    Workers,
)
from instances.common.errors import InputError


def command(
    instance: InstanceFile,
    method: MethodName = "ga",
    router: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="local, ortools, exact, ga, or module:function."),
    ] = None,
    time_limit: TimeLimit = None,
    iterations: Generations = None,
    target: Annotated[
        float | None, typer.Option(metavar="S", help="Stop a GA at this GOT or better.")
    ] = None,
    seed: Seed = 0,
    workers: Workers = None,
    start: Annotated[Path | None, typer.Option(metavar="PLAN", help="A plan to improve.")] = None,
    bound: Annotated[
        bool, typer.Option("--bound", help="Also prove a lower bound for a GA's plan.")
    ] = False,
    partial: Partial = False,
    option: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="A parameter of the method; may be repeated."),
    ] = None,
    as_json: AsJson = False,
    out: Annotated[Path | None, typer.Option(metavar="RESULT", help="Save the result.")] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="PAGE.html", help="Write a page with map and schedule.")
    ] = None,
) -> None:
    """Find the plan with the least Global Operations Time. Ctrl-C keeps the best so far."""
    import gotplan
    from gotplan.cli.progress import solve_progress
    from gotplan.cli.schedule import show_result
    from gotplan.reports.formats import check_page
    from instances.files.writing import check_destinations, check_json_name

    check_destinations([out, report], inputs=[instance, start])
    check_json_name(out)
    if report:
        check_page(report)
    problem = gotplan.prepare(instance)
    with solve_progress(method, time_limit) as progress:
        result = gotplan.solve(
            problem,
            method,
            router=router,
            time_limit=time_limit,
            iterations=iterations,
            target=target,
            seed=seed,
            workers=workers,
            start=start,
            bound=bound,
            partial=partial,
            options=dict(map(_name_and_value, option or ())),
            progress=progress,
        )
    try:
        if out:
            gotplan.save(result, out)
    finally:  # a full disk must not cost the plan
        show_result(result, as_json, problem.instance)
    if result.plan is None:
        raise typer.Exit(1)
    if report:
        gotplan.report(problem, result, report)


def _name_and_value(option: str) -> tuple[str, str]:
    name, equals, value = option.partition("=")
    if not equals:
        raise InputError(f'--option "{option}": should be NAME=VALUE')
    return name.strip().replace("-", "_"), value.strip()

"""`gotplan compare`."""

from pathlib import Path
from typing import Annotated

import typer

from gotplan.cli.arguments import Generations, Partial, TimeLimit, Workers, option

_SAMPLE_SEEDS = 3


def command(
    instances: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[INSTANCES]...", help='Instance files, folders or "paper".'),
    ] = None,
    methods: Annotated[
        str, typer.Option(metavar="A,B", help="Like milp,ga,ga:ortools,ga[NAME=VALUE].")
    ] = "milp,ga",
    seeds: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=10**6, help="Run the seeds 0 to N-1.")
    ] = None,
    time_limit: TimeLimit = None,
    iterations: Generations = None,
    partial: Partial = False,
    reference: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Known values: name, got_s, kind, bound_s.")
    ] = None,
    encoding: Annotated[str | None, option("NAME", "The reference's code page: cp1250.")] = None,
    decimal: Annotated[str | None, option("MARK", "The reference's decimal mark.")] = None,
    stop_at_reference: Annotated[
        bool, typer.Option("--stop-at-reference", help="End a GA at a proven reference value.")
    ] = False,
    truck_alone: Annotated[bool, typer.Option(help="Solve without drones too.")] = True,
    tolerance: Annotated[float, typer.Option(metavar="S", help="Values this close agree.")] = 0.01,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The batch's folder; a batch there is resumed.")
    ] = Path("comparison"),
    group_by: Annotated[
        str, option("NAMES", "The side-by-side table's rows: parcels, or generator options.")
    ] = "instance",
    workers: Workers = None,
    threads: Annotated[int, typer.Option(metavar="N", help="Cores for one run.")] = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's cluster.")
    ] = None,
    kill_after: Annotated[
        float | None, typer.Option(metavar="S", help="End a method as hung after this long.")
    ] = None,
    memory_gb: Annotated[
        float | None, typer.Option(metavar="GB", help="End a run that uses more.")
    ] = None,
    retry: Annotated[bool, typer.Option("--retry", help="Repeat the runs that failed.")] = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="Repeat runs whose instance or settings changed.")
    ] = False,
) -> None:
    """Run instances x methods x seeds, cross-validate, and write tables and figures.

    Without instances, it compares on the paper's case and four small generated ones.
    """
    from gotplan.batch.compare import compare
    from gotplan.batch.generate import sample_set
    from gotplan.cli.batch_view import batch_progress, conclude
    from gotplan.cli.terminal import warn

    try:
        with batch_progress() as progress:
            comparison = compare(
                instances or sample_set(),
                methods,
                seeds=seeds or (1 if instances else _SAMPLE_SEEDS),
                time_limit=time_limit,
                iterations=iterations,
                partial=partial,
                reference=reference,
                encoding=encoding,
                decimal=decimal,
                stop_at_reference=stop_at_reference,
                truck_alone=truck_alone,
                tolerance=tolerance,
                out=out,
                group_by=group_by,
                workers=workers,
                threads=threads,
                scheduler=scheduler,
                kill_after=kill_after,
                memory_gb=memory_gb,
                retry=retry,
                replace=replace,
                progress=progress,
            )
    except KeyboardInterrupt:
        warn(f"interrupted; the finished runs are in {out}, and the same command resumes")
        raise typer.Exit(130) from None
    raise typer.Exit(conclude(comparison, out, group_by))

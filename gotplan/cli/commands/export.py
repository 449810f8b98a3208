"""`gotplan export`."""

from pathlib import Path
from typing import Annotated

import typer

from gotplan.cli.arguments import InstanceFile, ResultFile, StartTime
from instances.common.errors import InputError


def command(
    instance: InstanceFile,
    result: ResultFile,
    out: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="A .geojson, .gpx, .csv or .xlsx file; may be repeated. "
            "By default, each that the instance allows, named after RESULT.",
        ),
    ] = None,
    start: StartTime = None,
    table: Annotated[
        str, typer.Option(metavar="stops|parcels", help="What a CSV file has a row for.")
    ] = "stops",
) -> None:
    """Write the plan as GeoJSON, GPX, CSV or XLSX."""
    from gotplan.cli.terminal import say, warn
    from gotplan.reports.exports.export import obstacle, write_export
    from gotplan.reports.formats import EXPORTS, suffix_of
    from gotplan.reports.view import view_of
    from instances.files.writing import check_destinations

    paths = out or [Path(result.stem + suffix) for suffix in EXPORTS]
    suffixes = [suffix_of(path, EXPORTS) for path in paths]
    check_destinations(paths, inputs=[instance, result])
    view = view_of(instance, result, start)
    refused = []
    for path, suffix in zip(paths, suffixes, strict=True):
        if reason := obstacle(view.problem, suffix):
            refused.append(f"{path}: not written: {reason}")
            continue
        write_export(view, path, table)
        planar = suffix == ".geojson" and view.problem.instance.crs is None
        say(f"Wrote {path}" + (", in planar metres: the instance has no crs" if planar else ""))
    if out and refused:
        raise InputError("\n".join(refused))
    for line in refused:
        warn(line)

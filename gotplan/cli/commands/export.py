"""`gotplan export`."""

from pathlib import Path
from typing import Annotated

import typer

from gotplan.cli.arguments import InstanceFile, Partial, ResultFile, StartTime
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
    missions: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write each flight as a .plan and a .waypoints file."),
    ] = None,
    start: StartTime = None,
    table: Annotated[
        str,
        typer.Option(metavar="NAME", help="A CSV file's rows: stops, parcels, trucks or flights."),
    ] = "stops",
    partial: Partial = False,
) -> None:
    """Write the plan as GeoJSON, GPX, CSV or XLSX, or its flights as missions."""
    from gotplan.cli.terminal import say, warn
    from gotplan.reports.exports.export import check_table, obstacle, write_export
    from gotplan.reports.formats import EXPORTS, free_paths, suffix_of
    from gotplan.reports.view import view_of
    from gotplan.units import counted
    from instances.files.writing import check_destinations

    check_table(table)
    paths = out or ([] if missions else free_paths(result.stem, EXPORTS))
    suffixes = [suffix_of(path, EXPORTS) for path in paths]
    check_destinations(paths, inputs=[instance, result])
    view = view_of(instance, result, start, partial)
    for notice in view.notices:
        warn(notice)
    refused = []
    for path, suffix in zip(paths, suffixes, strict=True):
        if reason := obstacle(view.problem, suffix):
            refused.append(f"{path}: not written: {reason}")
            continue
        write_export(view, path, table)
        planar = suffix == ".geojson" and view.problem.instance.crs is None
        say(f"Wrote {path}" + (", in planar metres: the instance has no crs" if planar else ""))
    if missions:
        from gotplan.reports.missions.folder import REVIEW, write_missions

        say(f"Wrote {counted(write_missions(view, missions), 'mission')} to {missions}. {REVIEW}")
    if out and refused:
        raise InputError("\n".join(refused))
    for line in refused:
        warn(line)

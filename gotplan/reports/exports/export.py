"""Writing a plan in the format that a file's name asks for."""

from gotplan.reports.exports.geojson import geojson_data
from gotplan.reports.exports.gpx import gpx_text
from gotplan.reports.formats import EXPORTS, SPREADSHEETS, suffix_of
from gotplan.reports.geometry import NO_PLACES, has_places
from gotplan.reports.tables import PARCEL_COLUMNS, flat, parcel_rows, stop_rows, summary_row
from gotplan.reports.view import PlanView
from instances.common.errors import InputError
from instances.files.reading import FilePath
from instances.files.writing import write_json, write_text
from instances.problem import Problem


def obstacle(problem: Problem, suffix: str) -> str | None:
    """Why this instance has no export of this kind, if it has none."""
    if suffix in SPREADSHEETS:
        return None
    if not has_places(problem):
        return NO_PLACES
    if suffix == ".gpx" and problem.instance.crs is None:
        return (
            "GPX holds longitude and latitude, but the instance has no crs: "
            "its x and y are metres on a plane, with no place on the Earth"
        )
    return None


def write_export(view: PlanView, path: FilePath, table: str) -> None:
    """Write GeoJSON, GPX, a workbook, or one table as CSV."""
    suffix = suffix_of(path, EXPORTS)
    if table not in ("stops", "parcels"):
        raise InputError(f'table "{table}": should be stops or parcels')
    if reason := obstacle(view.problem, suffix):
        raise InputError(f"{path}: not written: {reason}")
    if suffix == ".geojson":
        write_json(path, geojson_data(view))
    elif suffix == ".gpx":
        write_text(path, gpx_text(view))
    else:
        _write_schedule(view, path, table if suffix == ".csv" else None)


def _write_schedule(view: PlanView, path: FilePath, only: str | None) -> None:
    import pandas as pd

    from gotplan.reports.exports.spreadsheets import write_csv, write_xlsx

    stops = list(map(flat, stop_rows(view, view.timetable.cell)))
    parcels = list(map(flat, parcel_rows(view, view.timetable.cell)))
    sheets = {
        "stops": pd.DataFrame(stops, dtype=object),
        "parcels": pd.DataFrame(parcels, columns=PARCEL_COLUMNS, dtype=object),
        "summary": pd.DataFrame(summary_row(view).items(), columns=["figure", "value"]),
    }
    if only:
        write_csv(sheets[only], path)
    else:
        write_xlsx(sheets, path)

"""Writing a plan in the format that a file's name asks for."""

from gotplan.reports import tables
from gotplan.reports.exports.geojson import geojson_data
from gotplan.reports.exports.gpx import gpx_text
from gotplan.reports.formats import EXPORTS, SPREADSHEETS, suffix_of
from gotplan.reports.geometry import NO_PLACES, has_places
from gotplan.reports.view import PlanView
from instances.common.errors import InputError
from instances.data.notices import NO_AUTHORISATION
from instances.files.reading import FilePath
from instances.files.writing import write_json, write_text
from instances.problem import Problem

_TABLES = ("stops", "parcels", "trucks", "flights")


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


def check_table(table: str) -> None:
    """Refuse a name that no table has."""
    if table not in _TABLES:
        raise InputError(f'table "{table}": should be stops or parcels, or trucks or flights')


def write_export(view: PlanView, path: FilePath, table: str) -> None:
    """Write GeoJSON, GPX, a workbook, or one table as CSV."""
    suffix = suffix_of(path, EXPORTS)
    check_table(table)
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

    def frame(rows: list[tables.Row], columns: list[str] | None = None) -> pd.DataFrame:
        return pd.DataFrame(list(map(tables.flat, rows)), columns=columns, dtype=object)

    cell, summary = view.timetable.cell, tables.flat(tables.summary_row(view))
    notices = [("notice", notice) for notice in (*view.notices, NO_AUTHORISATION)]
    sheets = {
        "stops": frame(tables.stop_rows(view, cell)),
        "parcels": frame(tables.parcel_rows(view, cell), tables.parcel_columns(view)),
        "summary": pd.DataFrame([*summary.items(), *notices], columns=["figure", "value"]),
        "trucks": frame(tables.truck_rows(view, cell)),
        "flights": frame(tables.flight_rows(view, cell), tables.flight_columns(view)),
    }
    if only:
        write_csv(sheets[only], path)
    else:
        write_xlsx(sheets, path)

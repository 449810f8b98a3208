"""Writing a plan in the format that a file's name asks for."""

from gotplan.reports.day import Day
from gotplan.reports.formats import EXPORTS, SPREADSHEETS, suffix_of
from gotplan.reports.geojson import geojson_data
from gotplan.reports.geometry import NO_PLACES, has_places
from gotplan.reports.gpx import gpx_text
from gotplan.reports.tables import PARCEL_COLUMNS, flat, parcel_rows, stop_rows, summary_row
from instances.errors import InputError
from instances.files import FilePath
from instances.problem import Problem
from instances.writing import write_json, write_text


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


def write_export(day: Day, path: FilePath, table: str) -> None:
    """Write GeoJSON, GPX, a workbook, or one table as CSV."""
    suffix = suffix_of(path, EXPORTS)
    if table not in ("stops", "parcels"):
        raise InputError(f'table "{table}": should be stops or parcels')
    if reason := obstacle(day.problem, suffix):
        raise InputError(f"{path}: not written: {reason}")
    if suffix == ".geojson":
        write_json(path, geojson_data(day))
    elif suffix == ".gpx":
        write_text(path, gpx_text(day))
    else:
        _write_schedule(day, path, table if suffix == ".csv" else None)


def _write_schedule(day: Day, path: FilePath, only: str | None) -> None:
    import pandas as pd

    from gotplan.reports.spreadsheets import write_csv, write_xlsx

    stops = list(map(flat, stop_rows(day, day.timetable.cell)))
    parcels = list(map(flat, parcel_rows(day, day.timetable.cell)))
    sheets = {
        "stops": pd.DataFrame(stops, dtype=object),
        "parcels": pd.DataFrame(parcels, columns=PARCEL_COLUMNS, dtype=object),
        "summary": pd.DataFrame(summary_row(day).items(), columns=["figure", "value"]),
    }
    if only:
        write_csv(sheets[only], path)
    else:
        write_xlsx(sheets, path)

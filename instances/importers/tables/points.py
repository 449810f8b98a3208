"""The coordinate columns of a table."""

import re
from collections.abc import Collection
from contextlib import suppress

import numpy as np

from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.importers.inputs.frames import LON_LAT
from instances.importers.tables.angles import degrees
from instances.importers.tables.faults import Faults
from instances.importers.tables.numbers import number
from instances.importers.tables.table import Row, Table

POINT_COLUMNS = {
    "lon": "lon longitude lng long londeg longitudedeg lonwgs84 gpslon laengengrad langengrad "
    "longitud longitudine lengtegraad",
    "lat": "lat latitude latdeg latitudedeg latwgs84 gpslat breitengrad latitud latitudine "
    "breedtegraad",
    "x": "x xm easting east e xcoord xcoordinate coordx pointx rechtswert ost",
    "y": "y ym northing north n ycoord ycoordinate coordy pointy hochwert nord",
}
_WKT_POINT = re.compile(r"(?i)(?:multi)?point\s*[zm]*\s*\(+\s*(\S+)\s+([^\s,)]+)[^,()]*\)+")


def axes(columns: Collection[str]) -> tuple[str, str] | None:
    """The pair of columns that holds the positions."""
    return next((p for p in (("lon", "lat"), ("x", "y")) if set(p) <= set(columns)), None)


def table_points(
    table: Table, in_degrees: bool, faults: Faults | None = None
) -> tuple[Floats, str | None]:
    """Each row's position, NaN where it has none, and the system that the headings state.

    Bad rows go to `faults`; without that, they are an error at once.
    """
    pair, gathered = axes(table.columns), faults or Faults()
    stated = LON_LAT if pair and "lon" in pair else None
    grouped = not (stated or in_degrees)
    points = np.full((len(table.rows), 2), np.nan)
    for index, row in enumerate(table.rows):
        with gathered:
            points[index] = _point(table, row, pair, grouped) if pair else _wkt_point(row)
    if faults is None:
        gathered.check()
    return points, stated


def _point(table: Table, row: Row, pair: tuple[str, str], grouped: bool) -> list[float | None]:
    point = []
    for axis, hemispheres in zip(pair, ("EW", "NS"), strict=True):
        try:
            angle = degrees(row.text(axis), hemispheres)
        except ValueError as error:
            raise InputError(f"{row.place}: {axis}: {error}") from None
        point.append(table.number(row, axis, grouped) if angle is None else angle)
    if point.count(None) == 1:
        raise InputError(f"{row.place}: {pair[point.index(None)]} is empty")
    return point


def _wkt_point(row: Row) -> list[float]:
    if "node" in row.cells or not (text := row.text("wkt")):
        return [np.nan, np.nan]
    with suppress(ValueError):
        if found := _WKT_POINT.fullmatch(text):
            return [number(part, ".") for part in found.groups()]
    raise InputError(f'{row.place}: "{text[:40]}" should be one point, like POINT (9.5 47.1)')

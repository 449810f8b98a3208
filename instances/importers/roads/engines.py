"""The matrices that OSRM, Valhalla, openrouteservice and GraphHopper return."""

import math
from typing import Any

import numpy as np

from instances.common import limits
from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.files.reading import parse_json, read_text
from instances.importers.account import Account
from instances.importers.inputs.frames import LON_LAT, framed
from instances.importers.inputs.layers import Json
from instances.importers.inputs.sources import Source
from instances.importers.roads.network import SEGMENT, Matrix, RoadMap

_TIMES = ("durations", "times")
_MEMBERS = {*_TIMES, "distances", "weights", "sources_to_targets", "solution", "code", "error"}
_METRES = {"m": 1, "km": 1000, "kilometers": 1000, "mi": 1609.344, "miles": 1609.344}
_SAME_DEGREES = 1e-3


def engine_answer(source: Source) -> Json | None:
    """A JSON file's content, if that is an engine's answer and not a layer of lines."""
    if '"coordinates"' in (text := read_text(source.path)):
        return None
    data = parse_json(text, source)
    is_answer = isinstance(data, dict) and "features" not in data and _MEMBERS & {*data}
    return data if is_answer else None


def read_engine(data: Json, source: Source, crs: str | None, account: Account) -> RoadMap:
    """Times are seconds in all four. A vertex is named by its row's number, from 0."""
    try:
        times, lengths = _tables(data.get("solution", data), source)
        (starts, moved_m), (ends, _) = (
            _waypoints(data.get(key), len(times))
            for key in ("sources", "targets" if "targets" in data else "destinations")
        )
        for row, column in (guessed := data.get("fallback_speed_cells") or []):
            times[row, column] = np.nan
    except InputError:
        raise
    except (TypeError, ValueError, LookupError, AttributeError, OverflowError):
        raise InputError(
            f"{source}: is not a matrix as OSRM, Valhalla, openrouteservice or GraphHopper give it"
        ) from None
    if (np.abs(starts - ends) > _SAME_DEGREES).any():
        raise InputError(f"{source}: its sources and destinations differ; ask from all to all")
    if guessed:
        account.warnings.append(
            f"{source}: {len(guessed):,} times that OSRM only estimated are read as no way"
        )
    frame, points = framed(starts, LON_LAT, crs, source)
    names = {str(row): row for row in range(len(times))}
    matrix = Matrix(times, 1.0, lengths, moved_m)
    return RoadMap(str(source), frame, points, np.empty(0, dtype=SEGMENT), names, matrix=matrix)


def _tables(data: Json, source: Source) -> tuple[Floats, Floats | None]:
    unit = data.get("metadata", {}).get("query", {}).get("units", "m")
    if (cells := data.get("sources_to_targets")) is not None:
        unit, data = data.get("units", "km"), cells if isinstance(cells, dict) else _rows(cells)
    if (key := next((key for key in _TIMES if data.get(key)), None)) is None:
        if fault := data.get("message") or data.get("error"):
            fault = fault.get("message", fault) if isinstance(fault, dict) else fault
            raise InputError(f"{source}: is an engine's error, not a matrix: {str(fault)[:200]}")
        raise InputError(
            f"{source}: has no times; ask OSRM for annotations=duration, openrouteservice for the "
            "metric duration, or GraphHopper for out_array=times"
        )
    times = _square(data[key], f"{source}: {key}")
    if not data.get("distances") or len(data["distances"]) != len(times):
        return times, None
    return times, _square(data["distances"], f"{source}: distances") * _METRES[unit]


def _rows(cells: list[Any]) -> Json:
    """Valhalla's verbose form has an object for each pair."""
    flat = [cell for row in cells for cell in (row if isinstance(row, list) else [row])]
    rows: dict[int, list[Json]] = {}
    for cell in sorted(flat, key=lambda cell: (cell["from_index"], cell["to_index"])):
        rows.setdefault(cell["from_index"], []).append(cell)
    return {
        name: [[cell.get(key) for cell in row] for row in rows.values()]
        for name, key in (("durations", "time"), ("distances", "distance"))
    }


def _square(rows: list[list[Any]], place: str) -> Floats:
    for number, row in enumerate(rows):
        if len(row) != len(rows):
            raise InputError(
                f"{place}[{number}]: has {len(row):,} entries for {len(rows):,} rows; "
                "ask from all places to all"
            )
        for column, cell in enumerate(row):
            if cell is None or (type(cell) is float and not cell < math.inf):
                row[column] = None  # scripts that pass a matrix on write NaN or Infinity for null
            elif not (type(cell) in (int, float) and 0 <= cell <= limits.NUMBER):
                raise InputError(
                    f"{place}[{number}][{column}]: should be a number from 0 or null, not {cell!r}"
                )
    return np.array(rows, dtype=np.float64)


def _waypoints(listed: Any, size: int) -> tuple[Floats, Floats]:
    """Each one's position, or NaN, and how far the engine moved it."""
    if listed and isinstance(listed[0], list):  # Valhalla once wrapped them in another list
        listed = [point for group in listed for point in group]
    rows = [
        (
            *(point.get("location") or (point.get("lon"), point.get("lat"))),
            point.get("distance") or point.get("snapped_distance") or 0,
        )
        if isinstance(point, dict)
        else (math.nan, math.nan, 0)
        for point in listed or [None] * size
    ]
    table = np.array(rows, dtype=np.float64).reshape(size, 3)
    return table[:, :2], table[:, 2]

"""Each published problem as the fields of an instance. The first node is the depot."""

import logging
import re
from pathlib import Path
from typing import Any

import numpy as np

from instances.common import limits
from instances.common.arrays import Bools, Floats
from instances.common.errors import InputError
from instances.files.published.fleet import Fleet
from instances.files.published.lines import Line, lines_of, node_table, table
from instances.files.reading import FilePath, bare_name
from instances.files.tsplib import matrix_rows, node_points
from instances.files.tsplib.text import TsplibText
from instances.files.tsplib.weights import METRICS

_FIGURES = ("NUM DRONES", "TRUCK SPEED", "DRONE SPEED")
_FIGURE = re.compile(r"([a-z]+)[ _]([a-z]+)[\s,;:]*(.*)", re.IGNORECASE)
_log = logging.getLogger("gotplan")


def parallel_drones(text: str, path: FilePath, fleet: Fleet) -> dict[str, Any]:
    """The parallel drone scheduling TSP: three figures, then a line for each node."""
    lines, figures = lines_of(text, path), {}
    while lines and (match := _FIGURE.fullmatch(lines[0].text)):
        name, line = f"{match[1]} {match[2]}".upper(), lines.pop(0)._replace(text=match[3])
        if name not in _FIGURES or name in figures:
            raise line.fault(f"the header should have {', '.join(_FIGURES)}, each once")
        figures[name] = float(table([line], "value")[0, 0])
        if name != "NUM DRONES" and figures[name] <= 0:
            raise line.fault(f"{name} should be above 0")
    if missing := [name for name in _FIGURES if name not in figures]:
        raise InputError(f"{path}: {missing[0]} is missing")
    rows = node_table(lines, "id x y truck-only", path)
    for row in np.flatnonzero(~np.isin(rows[:, 3], (0, 1))):
        raise lines[row].fault("the last number should be 0 (may fly) or 1 (truck only)")
    drones, truck_speed, drone_speed = (figures[name] for name in _FIGURES)
    data = _deliveries(rows, _manhattan(rows[:, 1:3]) / truck_speed, may_fly=rows[:, 3] == 0)
    return _with_depot_drones(data, drones, drone_speed)


def parallel_drones_in_cvrp(text: str, path: FilePath, fleet: Fleet) -> dict[str, Any]:
    """The same problem on a CVRPLIB file's points. The file has no fleet for it."""
    file = TsplibText(text, path, more_sections=("DEMAND_SECTION", "DEPOT_SECTION"))
    size = file.count("DIMENSION")
    limits.require_within(size, limits.TSPLIB_NODES, "nodes", path)
    points = node_points(file, "NODE_COORD_SECTION", size, 2)
    if "DEPOT_SECTION" in file.sections and file.numbers("DEPOT_SECTION").tolist() != [1, -1]:
        raise file.fault("DEPOT_SECTION", "should name node 1 alone, and end in -1")
    if fleet == Fleet():
        _log.warning(
            "warning: %s: is read as a parallel drone scheduling problem with one truck and one "
            "drone: Manhattan distances, no demands, no capacity. For another fleet, write %s",
            path,
            Fleet(trucks=3, drones=2, drone_speed=1).path_for(path),
        )
    rows = np.column_stack([np.arange(1, size + 1), points])
    data = _deliveries(rows, _manhattan(points), may_fly=np.ones(size, dtype=np.bool_))
    return _with_depot_drones(data, drones=1, speed=1)


def min_max_tours(text: str, path: FilePath, fleet: Fleet) -> dict[str, Any]:
    """The min-max multiple TSP. The header's count of nodes is often wrong, and is not read."""
    header, *lines = lines_of(text, path)
    rows, words = node_table(lines, "id x y", path), header.text.upper().split()
    points = rows[:, 1:]
    if words[1] == "ATT":
        matrix = np.array([METRICS["ATT"](point, points) for point in points])
    else:
        matrix = np.array([np.hypot(*(points - point).T) for point in points])
    trucks = fleet.trucks or _trucks(header, path)
    return _deliveries(rows, matrix) | {"truck": {"count": trucks}}


def tour_with_windows(text: str, path: FilePath, fleet: Fleet) -> dict[str, Any]:
    """The TSP with time windows: n, a matrix that includes service, and n windows."""
    header, *lines = lines_of(text, path)
    size = int(header.numbers()[0])
    limits.require_within(size, limits.TSPLIB_NODES, "nodes", path)
    numbers = [line.numbers() for line in lines]
    for line, row in zip(lines, numbers, strict=True):
        if (row < 0).any():
            raise line.fault("a time must not be negative")
    if (count := sum(map(len, numbers))) != size * (size + 2) or len(lines) <= size:
        raise header.fault(
            f"{size:,} nodes need a matrix and then a window on each of {size:,} lines, "
            f"{size * (size + 2):,} numbers in all, but {count:,} follow"
        )
    windows = table(lines[-size:], "earliest latest")
    for node in np.flatnonzero(windows[:, 0] > windows[:, 1]):
        raise lines[node - size].fault("the window ends before it begins")
    matrix = np.concatenate(numbers[:-size]).reshape(size, size)
    np.fill_diagonal(matrix, 0)
    data = _deliveries(np.arange(size, dtype=np.float64)[:, None], matrix)
    for parcel, (earliest, latest) in zip(data["parcels"], windows[1:].tolist(), strict=True):
        parcel |= {"earliest_s": earliest, "latest_s": latest}
    return data


def _trucks(header: Line, path: FilePath) -> int:
    """The number that ends the file's name, as in `mtsp51_3`, or else the header."""
    trucks = int(header._replace(text=header.text.split()[-1]).numbers()[0])
    named = re.search(r"_(\d{1,3})$", bare_name(Path(path)))
    if named and int(named[1]) != trucks:
        _log.warning(
            "warning: %s: ends in %s, but the file's name in %s, which is taken for the trucks",
            *(header.place, trucks, named[1]),
        )
    return int(named[1]) if named else trucks


def _manhattan(points: Floats) -> Floats:
    return np.array([np.abs(points - point).sum(axis=1) for point in points])


def _deliveries(rows: Floats, matrix: Floats, may_fly: Bools | None = None) -> dict[str, Any]:
    """A parcel at every node but the first. A row is a node's number and any x and y."""
    nodes: list[dict[str, Any]] = [
        {"id": str(int(number)), **dict(zip("xy", place, strict=False))}
        for number, *place in rows.tolist()
    ]
    nodes[0]["kind"] = "depot"
    ids = [node["id"] for node in nodes]
    flies = [False] * len(ids) if may_fly is None else may_fly.tolist()
    parcels = [{"id": n, "node": n, "drone": fly} for n, fly in zip(ids, flies, strict=True)]
    return {
        "service_s": 0,
        "nodes": nodes,
        "parcels": parcels[1:],
        "drive_matrix": {"nodes": ids, "time_s": matrix_rows(matrix)},
    }


def _with_depot_drones(data: dict[str, Any], drones: float, speed: float) -> dict[str, Any]:
    data["nodes"][0]["drones"] = drones
    drone = {"speed_ms": speed, "altitude_m": 0, "range_s": limits.NUMBER}
    return data | {"transshipment_s": 0, "drone": drone}

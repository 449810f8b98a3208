"""TSPLIB and GTSPLIB files as instances whose GOT is the tour's length.

The files are parsed here because no library serves: tsplib95 pins networkx 2, and vrplib does not
round EUC_2D and lacks GEO, ATT, most triangular formats and GTSPLIB's sets.
"""

from pathlib import Path
from typing import Any

import numpy as np

from instances.common import limits
from instances.common.arrays import Floats, Ints
from instances.common.errors import InputError
from instances.data.instance import Instance
from instances.data.validation import validated
from instances.files.reading import FilePath, read_text
from instances.files.tsplib.text import TsplibText
from instances.files.tsplib.weights import METRICS, degrees, listed_weights

SUFFIXES = (".tsp", ".atsp", ".gtsp")


def read_tsplib(path: FilePath, depot: int | str | None = None) -> Instance:
    """The instance for a TSP, ATSP or GTSP file. `depot` is a node's number, by default 1."""
    text = TsplibText(read_text(path, fallback="latin-1"), path)
    kind = text.word("TYPE", ("TSP", "ATSP", "GTSP", "AGTSP"), default="TSP")
    size = text.count("DIMENSION")
    limits.require_within(size, limits.TSPLIB_NODES, "nodes", path)
    ids = [str(number) for number in range(1, size + 1)]
    start = "1" if depot is None else str(depot).strip()
    if start not in ids:
        raise InputError(f'{path}: the depot should be a node from 1 to {size}, not "{depot}"')

    metric = text.word("EDGE_WEIGHT_TYPE", ("EXPLICIT", *METRICS))
    crs, positions = _positions(text, size, metric)
    if "GTSP" in kind or "GTSP_SET_SECTION" in text.sections:
        work = _one_of_each_set(ids, start, positions, _sets(text, size))
    else:
        work = _every_node(ids, start, positions)
    data = {
        "name": Path(path).stem.strip(),
        "crs": crs,
        "service_s": 0,
        "drive_matrix": {"nodes": ids, "time_s": matrix_rows(_distances(text, size, metric))},
    }
    return validated(Instance, data | work, path)


def _every_node(ids: list[str], depot: str, positions: Floats) -> dict[str, Any]:
    return {
        "nodes": _nodes(ids, depot, positions, "plain"),
        "parcels": [{"id": node, "node": node, "drone": False} for node in ids if node != depot],
        "flights": [],
    }


def _one_of_each_set(
    ids: list[str], depot: str, positions: Floats, sets: list[Ints]
) -> dict[str, Any]:
    """A parcel off the road for each set, which any node of the set can launch in no time."""
    away = {f"set-{n}": nodes for n, nodes in enumerate(sets, 1) if ids.index(depot) not in nodes}
    centres = [_node(name, positions[nodes].mean(axis=0)) for name, nodes in away.items()]
    return {
        "transshipment_s": 0,
        "drone": {"altitude_m": 0},
        "nodes": _nodes(ids, depot, positions, "hub") + centres,
        "parcels": [{"id": name, "node": name} for name in away],
        "flights": [
            {"site": ids[node], "node": name, "length_m": 0}
            for name, nodes in away.items()
            for node in nodes
        ],
    }


def _nodes(ids: list[str], depot: str, positions: Floats, kind: str) -> list[dict[str, Any]]:
    return [
        _node(name, position) | {"kind": "depot" if name == depot else kind}
        for name, position in zip(ids, positions, strict=True)
    ]


def _node(name: str, position: Floats) -> dict[str, Any]:
    x, y = position.tolist()
    return {"id": name} if np.isnan(x) else {"id": name, "x": x, "y": y}


def node_points(text: TsplibText, section: str, size: int, axes: int) -> Floats:
    """A section's coordinates, in the order of the nodes' numbers."""
    numbers = text.numbers(section)
    if len(numbers) != size * (1 + axes):
        raise text.fault(
            section,
            f"has {len(numbers):,} numbers, but {size:,} nodes, each with its number and "
            f"{axes} coordinates, need {size * (1 + axes):,}",
        )
    rows = numbers.reshape(size, -1)
    if len(missing := np.setdiff1d(np.arange(1, size + 1), rows[:, 0])):
        raise text.fault(section, f"node {missing[0]} is missing; nodes run from 1 to {size}")
    return rows[np.argsort(rows[:, 0]), 1:]


def _coordinates(text: TsplibText, size: int, metric: str) -> Floats:
    solid = metric.endswith("3D") or text.keys.get("NODE_COORD_TYPE", "").upper() == "THREED_COORDS"
    return node_points(text, "NODE_COORD_SECTION", size, 3 if solid and metric != "GEO" else 2)


def _positions(text: TsplibText, size: int, metric: str) -> tuple[str | None, Floats]:
    """The `crs` and the nodes' places on a map; NaN if the file has none."""
    if text.sections.get("DISPLAY_DATA_SECTION"):
        return None, node_points(text, "DISPLAY_DATA_SECTION", size, 2)
    if not text.sections.get("NODE_COORD_SECTION"):
        return None, np.full((size, 2), np.nan)
    points = _coordinates(text, size, metric)[:, :2]
    if metric != "GEO":
        return None, points
    lon_lat = degrees(points[:, ::-1])
    return "EPSG:4326" if (np.abs(lon_lat) <= (180, 90)).all() else None, lon_lat


def _distances(text: TsplibText, size: int, metric: str) -> Floats:
    if metric == "EXPLICIT":
        matrix = listed_weights(text, size)
    else:
        points, matrix = _coordinates(text, size, metric), np.empty((size, size))
        for row, point in enumerate(points):
            matrix[row] = METRICS[metric](point, points)
    np.fill_diagonal(matrix, 0)  # files put anything there
    if len(negative := np.argwhere(matrix < 0)):
        start, end = negative[0] + 1
        raise text.fault("EDGE_WEIGHT_SECTION", f"the weight from {start} to {end} is negative")
    return matrix


def matrix_rows(matrix: Floats) -> list[tuple[float, ...]]:
    """The matrix as tuples. Equal entries share one float, which saves most of the memory."""
    shared: dict[float, float] = {}
    return [tuple(map(shared.setdefault, row, row)) for row in map(np.ndarray.tolist, matrix)]


def _sets(text: TsplibText, size: int) -> list[Ints]:
    """Each set's nodes, counted from 0. In the file a set is its number, its nodes, and -1."""
    section, count = "GTSP_SET_SECTION", text.count("GTSP_SETS")
    numbers = text.numbers(section)
    if numbers[-1] != -1 or (numbers == -1).sum() != count:
        raise text.fault(section, f"should have {count} sets, each ending in -1")
    sets = [row[1:-1] for row in np.split(numbers, np.flatnonzero(numbers == -1)[:-1] + 1)]
    for number, nodes in enumerate(sets, start=1):
        if not len(nodes) or ((nodes < 1) | (nodes > size) | (nodes % 1 != 0)).any():
            raise text.fault(section, f"set {number} should list nodes from 1 to {size}")
    return [np.unique(nodes).astype(np.int64) - 1 for nodes in sets]

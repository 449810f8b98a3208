"""An instance's nodes and roads as a road map again, so that parcels can be joined to them."""

from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np

from instances.importers.inputs.frames import Frame
from instances.importers.inputs.layers import Json
from instances.importers.joining.origin import Origin
from instances.importers.roads.network import SEGMENT, Matrix, RoadMap, Segments

Line = list[int]
"""A road's vertices. A node's vertex is its index, and the bends come after the nodes."""


def road_map_of(records: Json, origin: Origin, frame: Frame) -> tuple[RoadMap, list[Line]]:
    """The map, which tells where the truck can go but not how long it takes, and its roads."""
    vertex = {node["id"]: number for number, node in enumerate(records["nodes"])}
    points = [(node.get("x"), node.get("y")) for node in records["nodes"]]
    roads, lines = records.get("roads", []), []
    for road in roads:
        start, end = vertex[road["from"]], vertex[road["to"]]
        bends = () if None in (*points[start], *points[end]) else road.get("via", ())
        lines.append([start, *range(len(points), len(points) + len(bends)), end])
        points += bends
    aliases = {name: vertex[own] for name, own in origin.aliases.items() if own in vertex}
    road_map = RoadMap(
        "the base",
        frame,
        np.array(points, dtype=np.float64),
        _segments(roads, lines),
        vertex | aliases if origin.named else {},
        turns=[
            _path(vertex[t["at"]], t["roads"], lines) for t in records.get("forbidden_turns", ())
        ],
    )
    if matrix := records.get("drive_matrix"):
        road_map.matrix = _matrix(matrix, vertex)
    return road_map, lines


def renamed(records: Json, nodes: Sequence[Json], ids: Sequence[str]) -> Json:
    """The records with these ids wherever they refer to these nodes. `nodes` is left as it is."""
    names = {node["id"]: own for node, own in zip(nodes, ids, strict=True) if own != node["id"]}
    changes: Json = {}
    references = {"roads": ("from", "to"), "forbidden_turns": ("at",), "flights": ("site", "node")}
    for table, keys in references.items():
        if records.get(table):
            changes[table] = [
                row | {key: names[row[key]] for key in keys if row[key] in names}
                for row in records[table]
            ]
    if orders := records.get("visit_order"):
        changes["visit_order"] = [[names.get(node, node) for node in order] for order in orders]
    if matrix := records.get("drive_matrix"):
        changes["drive_matrix"] = matrix | {"nodes": [names.get(n, n) for n in matrix["nodes"]]}
    return records | changes


def is_link(road: Json) -> bool:
    """Whether a road only ties a place to the node beside it."""
    return road.get("length_m") == 0 and not road.get("time_s")


def directions(at: int, numbers: Sequence[int], lines: Sequence[Line]) -> list[int]:
    """For each road of a turn, 1 if it is driven from its start, and -1 if from its end."""
    signs = [1 if lines[numbers[0]][-1] == at else -1]
    for number in numbers[1:]:
        signs.append(1 if lines[number][0] == at else -1)
        at = lines[number][:: signs[-1]][-1]
    return signs


def _path(at: int, numbers: Sequence[int], lines: Sequence[Line]) -> tuple[int, ...]:
    signs = directions(at, numbers, lines)
    first, *middle, last = (lines[n][::sign] for n, sign in zip(numbers, signs, strict=True))
    return (*first[-2:], *(vertex for line in middle for vertex in line[1:]), last[1])


def _segments(roads: Sequence[Json], lines: Sequence[Line]) -> Segments:
    counts = np.array([len(line) - 1 for line in lines], dtype=np.int64)
    segments = np.zeros(counts.sum(), dtype=SEGMENT)
    segments["tail"] = list(chain.from_iterable(line[:-1] for line in lines))
    segments["head"] = list(chain.from_iterable(line[1:] for line in lines))
    segments["length_m"] = np.repeat([0 if is_link(road) else np.nan for road in roads], counts)
    segments["oneway"] = np.repeat([road.get("oneway", False) for road in roads], counts)
    barred = [road.get("no_stopping", False) or is_link(road) for road in roads]
    segments["may_stop"] = np.logical_not(np.repeat(barred, counts))
    return segments


def _matrix(record: Json, vertex: Mapping[str, int]) -> Matrix:
    rows = [vertex[name] for name in record["nodes"]]
    times, lengths = np.full((2, len(vertex), len(vertex)), np.nan)
    times[np.ix_(rows, rows)] = record["time_s"]
    if record.get("length_m") is None:
        return Matrix(times, 1)
    lengths[np.ix_(rows, rows)] = record["length_m"]
    return Matrix(times, 1, lengths)

"""Contracting chains of segments into roads that keep their shape."""

import math
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from instances.common.arrays import Bools
from instances.importers.roads.network import RoadMap, Segments

_SHAPE_M = 0.5  # how far a road on the map may stray from its true line
_METRES_PER_DEGREE = 111_000


class Chain(NamedTuple):
    """A road's end vertices, and its other fields in the instance."""

    start: int
    end: int
    fields: dict[str, Any]


def chains(roads: RoadMap, kept: Collection[int]) -> Iterator[Chain]:
    """The roads between junctions, changes of speed or direction, and the `kept` vertices."""
    segments = roads.segments
    count = len(segments)
    ends = np.concatenate([segments["tail"], segments["head"]])
    order = np.argsort(ends, kind="stable")
    # `ends` has each segment's tail, then each one's head. Pair the two that meet in a mere bend.
    bends = np.bincount(ends, minlength=len(roads.points)) == 2
    bends[list(kept)] = False
    a, b = order[bends[ends[order]]].reshape(-1, 2).T
    joined = _alike(segments[a % count], segments[b % count], (a < count) != (b < count))
    onward = np.full(2 * count, -1)
    onward[a[joined]], onward[b[joined]] = b[joined], a[joined]

    vertex, following, done = ends.tolist(), onward.tolist(), [False] * count
    may_start = (onward < 0) & np.concatenate([np.ones(count, dtype=bool), ~segments["oneway"]])
    for end in np.flatnonzero(may_start).tolist():
        line, members = [vertex[end]], []
        while end >= 0 and not done[end % count]:
            done[end % count] = True
            members.append(end % count)
            far_end = (end + count) % (2 * count)
            line.append(vertex[far_end])
            end = following[far_end]
        if members:
            yield Chain(line[0], line[-1], _fields(roads, line, members))


def _alike(one: Segments, other: Segments, head_to_tail: Bools) -> Bools:
    same = (one["oneway"] == other["oneway"]) & (head_to_tail | ~one["oneway"])
    same &= np.nan_to_num(one["speed_kmh"]) == np.nan_to_num(other["speed_kmh"])
    return np.asarray(same & (np.isnan(one["time_s"]) == np.isnan(other["time_s"])))


def _fields(roads: RoadMap, line: list[int], members: list[int]) -> dict[str, Any]:
    segments = roads.segments[members]
    figures = {
        "length_m": segments["length_m"].sum(),
        "speed_kmh": segments["speed_kmh"][0],
        "time_s": segments["time_s"].sum(),
    }
    fields: dict[str, Any] = {
        k: round(float(v), 3) for k, v in figures.items() if not math.isnan(v)
    }
    if segments["oneway"][0]:
        fields["oneway"] = True
    if len(line) > 2 and not np.isnan(points := roads.points[line]).any():
        tolerance = _SHAPE_M / (_METRES_PER_DEGREE if roads.frame.crs else 1)
        shape = shapely.simplify(shapely.linestrings(points), tolerance, preserve_topology=False)
        if via := shapely.get_coordinates(shape)[1:-1].round(roads.frame.decimals).tolist():
            fields["via"] = via
    return fields

"""Contracting chains of segments into roads that keep their shape."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise, product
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
    line: list[int]
    """All its vertices."""


def chains(roads: RoadMap, kept: Collection[int]) -> list[Chain]:
    """The roads between junctions, changes of speed or rule, and the `kept` vertices."""
    walks = list(_walks(roads, kept))
    if not walks:
        return []
    lines, members = zip(*walks, strict=True)
    records = zip(lines, _fields(roads.segments, members), _bends(roads, lines), strict=True)
    return [
        Chain(line[0], line[-1], fields | ({"via": via} if via else {}), line)
        for line, fields, via in records
    ]


def _walks(roads: RoadMap, kept: Collection[int]) -> Iterator[tuple[list[int], list[int]]]:
    """Each chain's vertices and segments."""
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
        # A loop becomes two roads, so that a turn can say which way round it goes.
        half = len(members) // 2 if line[0] == line[-1] else 0
        for part, own in ((line[: half + 1], members[:half]), (line[half:], members[half:])):
            if own:
                yield part, own


def turns_on(
    found: Sequence[Chain], paths: Sequence[tuple[int, ...]]
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each path that can be driven, as its first junction and the indices of its chains."""
    leaving, arriving = defaultdict(list), defaultdict(list)
    passed = {vertex for path in paths for vertex in path}
    for number, chain in enumerate(found):
        if chain.start not in passed and chain.end not in passed:
            continue
        for line in [chain.line] if "oneway" in chain.fields else [chain.line, chain.line[::-1]]:
            leaving[line[0], line[1]].append(number)
            arriving[line[-2], line[-1]].append(number)
    ends = {end for chain in found for end in (chain.start, chain.end)}
    for path in paths:
        onward = (leaving[step] for step in pairwise(path[1:]) if step[0] in ends)
        for numbers in product(arriving[path[0], path[1]], *onward):
            yield path[1], numbers


def _alike(one: Segments, other: Segments, head_to_tail: Bools) -> Bools:
    same = (one["oneway"] == other["oneway"]) & (head_to_tail | ~one["oneway"])
    same &= (one["local"] == other["local"]) & (one["may_stop"] == other["may_stop"])
    same &= np.nan_to_num(one["speed_kmh"]) == np.nan_to_num(other["speed_kmh"])
    return np.asarray(same & (np.isnan(one["time_s"]) == np.isnan(other["time_s"])))


def _fields(segments: Segments, members: Sequence[list[int]]) -> Iterator[dict[str, Any]]:
    starts = np.cumsum([0, *map(len, members[:-1])])
    own = segments[[segment for chain in members for segment in chain]]
    figures = {
        "length_m": np.add.reduceat(own["length_m"], starts),
        "speed_kmh": own["speed_kmh"][starts],
        "time_s": np.add.reduceat(own["time_s"], starts),
    }
    flags = {"oneway": own["oneway"], "local": own["local"], "no_stopping": ~own["may_stop"]}
    rows = (np.column_stack(list(figures.values())), np.column_stack(list(flags.values()))[starts])
    for amounts, marks in zip(*(table.tolist() for table in rows), strict=True):
        fields = {
            k: round(v, 3) for k, v in zip(figures, amounts, strict=True) if not math.isnan(v)
        }
        yield fields | {name: True for name, is_set in zip(flags, marks, strict=True) if is_set}


def _bends(roads: RoadMap, lines: Sequence[list[int]]) -> list[list[list[float]]]:
    points = roads.points[[vertex for line in lines for vertex in line]]
    owner = np.repeat(np.arange(len(lines)), list(map(len, lines)))
    unplaced = np.bincount(owner, np.isnan(points[:, 0])) > 0
    points[unplaced[owner]] = 0  # so that such a line has no bends
    tolerance = _SHAPE_M / (_METRES_PER_DEGREE if roads.frame.crs else 1)
    shapes = shapely.simplify(
        shapely.linestrings(points, indices=owner), tolerance, preserve_topology=False
    )
    corners = shapely.get_coordinates(shapes).round(roads.frame.decimals).tolist()
    ends = np.cumsum([0, *shapely.get_num_coordinates(shapes)]).tolist()
    return [corners[first:last][1:-1] for first, last in pairwise(ends)]

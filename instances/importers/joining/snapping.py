"""Joining places to the roads: the nearest one that the truck can use, split where they meet."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from instances.common.arrays import Bools, Floats
from instances.geography.coordinates import LocalPlane
from instances.importers.roads.network import RoadMap

_SAME_SPOT_M = 0.05

Cuts = dict[tuple[int, int], dict[float, int]]
"""For a step from one vertex to another, the new vertices by how far along it they are."""


class Spot(NamedTuple):
    """The nearest point of the roads."""

    distance_m: float
    segment: int
    share: float
    """How far along the segment it is, from 0 to 1."""
    point: Floats


class RoadIndex:
    """The segments whose ends have positions, in metres on a plane."""

    def __init__(self, roads: RoadMap) -> None:
        self.plane = LocalPlane(roads.frame.crs, roads.points)
        metres = self.plane.to_metres(roads.points)
        ends = np.stack([metres[roads.segments["tail"]], metres[roads.segments["head"]]], axis=1)
        self.located: Bools = np.isfinite(ends).all(axis=(1, 2))
        self._lines = np.full(len(ends), None, dtype=object)
        self._lines[self.located] = shapely.linestrings(ends[self.located])

    def within(self, point: Floats, distance_m: float) -> Bools:
        """Which segments pass this near a point."""
        centre = shapely.points(self.plane.to_metres(point[None])[0])
        return np.asarray(shapely.dwithin(self._lines, centre, distance_m))

    def nearest(self, points: Floats, among: Bools) -> list[Spot]:
        """Each point's nearest spot on these segments; infinitely far if there is none."""
        spots = [Spot(np.inf, -1, 0.0, point) for point in points]
        metres = self.plane.to_metres(points)
        known = np.flatnonzero(np.isfinite(metres).all(axis=1))
        targets = shapely.points(metres[known])
        candidates = self._lines.copy()
        candidates[~among] = None
        tree = shapely.STRtree(candidates)
        (found, segment), gap = tree.query_nearest(targets, return_distance=True, all_matches=False)
        lines = self._lines[segment]
        along, length = shapely.line_locate_point(lines, targets[found]), shapely.length(lines)
        feet = shapely.get_coordinates(shapely.line_interpolate_point(lines, along))
        share = np.where(length - along < _SAME_SPOT_M, 1, along / np.maximum(length, _SAME_SPOT_M))
        share[along < _SAME_SPOT_M] = 0
        rows = zip(
            gap.tolist(),
            segment.tolist(),
            share.tolist(),
            self.plane.from_metres(feet),
            strict=True,
        )
        for index, row in zip(known[found], rows, strict=True):
            spots[index] = Spot(*row)
        return spots


def split_at(roads: RoadMap, spots: Sequence[Spot]) -> tuple[list[int], Cuts]:
    """Give the roads a vertex at each spot. Returns those vertices, and which of them are new."""
    segments, vertices = roads.segments, []
    added: list[Floats] = []
    cuts: Cuts = defaultdict(dict)
    at_point: dict[tuple[object, ...], int] = {}
    for spot in spots:
        tail, head = (int(segments[end][spot.segment]) for end in ("tail", "head"))
        if spot.share in (0, 1):
            vertices.append(head if spot.share else tail)
            continue
        point = spot.point.round(roads.frame.decimals)
        new = len(roads.points) + len(added)
        vertices.append(at_point.setdefault((frozenset((tail, head)), *point), new))
        if vertices[-1] == new:
            added.append(point)
            # Both ways round, since the two directions of one road may be two segments.
            cuts[tail, head][spot.share] = cuts[head, tail][1 - spot.share] = new
    roads.points = np.vstack([roads.points, *added])
    _cut(roads, cuts)
    return vertices, dict(cuts)


def _cut(roads: RoadMap, cuts: Cuts) -> None:
    segments = roads.segments
    whole = np.ones(len(segments), dtype=bool)
    parts = []
    for index in np.flatnonzero(np.isin(segments["tail"], [tail for tail, _ in cuts])):
        tail, head = int(segments["tail"][index]), int(segments["head"][index])
        if (tail, head) in cuts:
            whole[index] = False
            marks = [(0.0, tail), *sorted(cuts[tail, head].items()), (1.0, head)]
            for (before, start), (after, end) in pairwise(marks):
                part = segments[[index]]
                part["tail"], part["head"] = start, end
                part["length_m"] *= after - before
                part["time_s"] *= after - before
                parts.append(part)
    roads.segments = np.concatenate([segments[whole], *parts])
    roads.turns = [_turn_through(path, cuts) for path in roads.turns]


def through_cuts(line: Sequence[int], cuts: Cuts) -> list[int]:
    """A line of vertices, with the new ones among them."""
    steps = ([a, *(v for _, v in sorted(cuts.get((a, b), {}).items()))] for a, b in pairwise(line))
    return [*(vertex for step in steps for vertex in step), line[-1]]


def _turn_through(path: tuple[int, ...], cuts: Cuts) -> tuple[int, ...]:
    """A turn still begins one vertex before its first junction, and ends one after its last."""
    before, after = through_cuts(path[:2], cuts)[-2], through_cuts(path[-2:], cuts)[1]
    return (before, *through_cuts(path[1:-1], cuts), after)

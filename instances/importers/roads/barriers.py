"""Barriers and other nodes that the truck may not pass, or only as local traffic."""

from collections.abc import Iterator, Mapping

import numpy as np

from instances.importers.roads.access import Access
from instances.importers.roads.network import SEGMENT, RoadMap
from instances.importers.roads.restrictions import Path


def put_up_barriers(roads: RoadMap, passable: Mapping[int, Access]) -> None:
    """Give each side of a barrier a vertex of its own, so that the truck can drive up to it.

    Local traffic gets from side to side over segments of no length.
    """
    barriers = {vertex: access for vertex, access in passable.items() if access != Access.OPEN}
    segments, size = roads.segments, len(roads.points)
    before = segments.copy()
    sides: dict[tuple[int, int], int] = {}
    copied: list[int] = []
    spare = {vertex for vertex, access in barriers.items() if access == Access.BARRED}
    for end, other in (("head", "tail"), ("tail", "head")):
        for index in np.flatnonzero(np.isin(before[end], list(barriers))).tolist():
            vertex, _ = side = (int(before[end][index]), int(before[other][index]))
            if side not in sides:
                sides[side] = vertex if vertex in spare else size + len(copied)
                copied += [] if vertex in spare else [vertex]
                spare.discard(vertex)
            segments[end][index] = sides[side]
    gaps = [
        (vertex, own, 0.0, np.nan, np.nan, False, False, True)
        for (vertex, _), own in sides.items()
        if barriers[vertex] == Access.LOCAL
    ]
    roads.points = np.vstack([roads.points, roads.points[copied]])
    roads.segments = np.concatenate([segments, np.array(gaps, dtype=SEGMENT)])

    def through(path: Path) -> Iterator[int]:
        for n, vertex in enumerate(path):
            if n and (vertex, path[n - 1]) in sides:
                yield sides[vertex, path[n - 1]]
            if vertex not in barriers or 0 < n < len(path) - 1:
                yield vertex
            if n + 1 < len(path) and (vertex, path[n + 1]) in sides:
                yield sides[vertex, path[n + 1]]

    roads.turns = [tuple(through(path)) for path in roads.turns]

"""The roads as straight segments between vertices: the one form that every reader gives."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from instances.common import limits
from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.geography.coordinates import straight_lengths
from instances.importers.account import Tally
from instances.importers.frames import LON_LAT, Frame, placed, road_system
from instances.importers.roads.tags import Barred, Passage, Tags, passage

SEGMENT = np.dtype(
    [
        ("tail", np.int64),
        ("head", np.int64),
        ("length_m", np.float64),
        ("speed_kmh", np.float64),
        ("time_s", np.float64),
        ("oneway", np.bool_),
        ("may_stop", np.bool_),
    ]
)
"""A speed or a time is NaN where the file gives none; so is a length, beside a time."""

Segments = np.ndarray[tuple[int, ...], np.dtype[np.void]]


@dataclass
class RoadMap:
    """Vertices in the instance's coordinates, and the segments between them."""

    frame: Frame
    points: Floats
    """NaN where a table gives a node no position."""
    segments: Segments
    names: dict[str, int]
    """The vertex of each node that the file names."""
    keep_named: bool = False
    """Whether each named node stays a node, as those of the planner's own tables do."""


@dataclass
class RoadBuilder:
    """Collects lines. They join wherever their vertices have the same key; a text key is a name."""

    tally: Tally
    _numbers: dict[Hashable, int] = field(default_factory=dict)
    _points: list[Sequence[float]] = field(default_factory=list)
    _steps: list[tuple[int, int, int]] = field(default_factory=list)
    _lines: list[tuple[float, float, float, bool, bool]] = field(default_factory=list)

    def admit(self, tags: Tags, place: str, directed: bool = False) -> Passage | None:
        """Count a line as kept or left out, and say how it may be driven if it is kept."""
        try:
            way = passage(tags, directed)
        except Barred as reason:
            self.tally.left_out[str(reason)] += 1
            return None
        except ValueError as error:
            raise InputError(f"{place}: {error}") from None
        self.tally.kept["one-way" if None in way else "two-way"] += 1
        return way

    def vertex(self, key: Hashable, point: Sequence[float]) -> int:
        """The number of a vertex, which is added if it is new."""
        number = self._numbers.setdefault(key, len(self._points))
        if number == len(self._points):
            self._points.append(point)
        return number

    def add(
        self, line: Sequence[int], way: Passage, length_m: float = np.nan, time_s: float = np.nan
    ) -> None:
        """Add a line of vertices. Without a stated length it is measured."""
        limits.require_within(
            len(self._points), limits.ROAD_VERTICES, "road vertices", self.tally.source
        )
        two_way = str(way.forward_kmh) == str(way.backward_kmh)  # as text, NaN equals NaN
        for vertices, speed in ((line, way.forward_kmh), (line[::-1], way.backward_kmh)):
            if speed is not None:
                self._steps += [(a, b, len(self._lines)) for a, b in pairwise(vertices) if a != b]
                self._lines.append((length_m, speed, time_s, not two_way, way.may_stop))
            if two_way:
                break

    @property
    def raw_points(self) -> Floats:
        """The vertices in the file's own coordinates."""
        return np.array(self._points, dtype=np.float64).reshape(-1, 2)

    def finish(self, stated: str | None, given: str | None) -> RoadMap:
        """The map, from the coordinate system that the file states or that the planner gave."""
        source = self.tally.source
        if not self._steps:
            reasons = "".join(f"; {n:,} left out: {r}" for r, n in self.tally.left_out.items())
            raise InputError(f"{source}: has no road that a truck may drive{reasons}")
        points = self.raw_points
        known = ~np.isnan(points).any(axis=1)
        system = road_system(stated, given, points[known], source)
        points[known] = placed(points[known], system, lambda _: source)
        frame = Frame(LON_LAT if system else None, given, system)
        names = {key: number for key, number in self._numbers.items() if isinstance(key, str)}
        return RoadMap(frame, points, _without_twins(self._segments(points, frame)), names)

    def _segments(self, points: Floats, frame: Frame) -> Segments:
        tail, head, line = np.array(self._steps).T
        length, speed, time, oneway, may_stop = np.array(self._lines)[line].T
        measured = straight_lengths(frame.crs, points[tail], points[head])
        weight = np.nan_to_num(measured) + 1e-9
        share = weight / np.bincount(line, weight)[line]
        length = np.where(np.isnan(length), measured, length * share)
        columns = [tail, head, length, speed, time * share, oneway, may_stop]
        return np.asarray(np.rec.fromarrays(columns, dtype=SEGMENT))


def _without_twins(segments: Segments) -> Segments:
    """Files list a two-way road once in each direction; keep one, so that chains can contract."""
    ends = np.sort(np.column_stack([segments["tail"], segments["head"]]), axis=1)
    figures = [
        np.nan_to_num(segments[n], nan=-1).round(3) for n in ("length_m", "speed_kmh", "time_s")
    ]
    _, first, group = np.unique(
        np.column_stack([ends, *figures]), axis=0, return_index=True, return_inverse=True
    )
    group = group.ravel()
    opens = ~segments["oneway"] | (segments["tail"] != segments["tail"][first][group])
    merged = segments.copy()
    merged["oneway"][first[group[opens]]] = False
    return merged[np.sort(first)]

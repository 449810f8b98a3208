"""Collecting a file's lines, barriers and turn restrictions into a road map."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from instances.common import limits
from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.geography.coordinates import straight_lengths
from instances.importers.account import Tally
from instances.importers.inputs.frames import Frame, framed
from instances.importers.roads.access import Tags, at_node, closes_at_times, limits_of
from instances.importers.roads.barriers import put_up_barriers
from instances.importers.roads.classes import Barred
from instances.importers.roads.network import SEGMENT, RoadMap, Segments, without_twins
from instances.importers.roads.restrictions import Path
from instances.importers.roads.rules import RoadRules
from instances.importers.roads.tags import Passage, passage, telling


@dataclass
class RoadBuilder:
    """Collects lines. They join wherever their vertices have the same key; a text key is a name."""

    tally: Tally
    rules: RoadRules
    remarks: Counter[str] = field(default_factory=Counter)
    attributes: dict[str, None] = field(default_factory=dict)
    """The names of a layer's or a graph's attributes."""
    incomplete: str | None = None
    """The file's own word that it lacks roads."""
    _numbers: dict[Hashable, int] = field(default_factory=dict)
    _points: list[Sequence[float]] = field(default_factory=list)
    _steps: list[tuple[int, int, int]] = field(default_factory=list)
    _lines: list[tuple[float, float, float, bool, bool, bool]] = field(default_factory=list)
    _guards: dict[Hashable, Tags] = field(default_factory=dict)
    _turns: list[tuple[list[Path], bool]] = field(default_factory=list)
    _judged: dict[Hashable, tuple[Passage | str, list[str]]] = field(default_factory=dict)

    def admit(self, tags: Tags, place: str, directed: bool = False) -> Passage | None:
        """Count a line as kept or left out, and say how it may be driven if it is kept."""
        if (key := (telling(tags), directed)) not in self._judged:
            self._judged[key] = self._judge(dict(key[0]), place, directed)
        way, remarks = self._judged[key]
        if isinstance(way, str):
            self.tally.left_out[way] += 1
            return None
        self.tally.kept["ferry" if way.ferry else "one-way" if None in way else "two-way"] += 1
        for remark in remarks:
            self.remarks[remark] += 1
        return way

    def _judge(self, tags: Tags, place: str, directed: bool) -> tuple[Passage | str, list[str]]:
        try:
            way = passage(tags, directed, self.rules)
        except Barred as reason:
            return str(reason), []
        except ValueError as error:
            raise InputError(f"{place}: {error}") from None
        remarks = {"local": any(way.local), "untimed": way.ferry and np.isnan(way.time_s)}
        return way, [name for name, holds in remarks.items() if holds] + self._unapplied(tags)

    def _unapplied(self, tags: Tags) -> list[str]:
        sizes = {size for _, size, _, _ in limits_of(tags) if self.rules.size(size) is None}
        return [*sizes, *["timed"] * closes_at_times(tags, self.rules)]

    def vertex(self, key: Hashable, point: Sequence[float]) -> int:
        """The number of a vertex, which is added if it is new."""
        number = self._numbers.setdefault(key, len(self._points))
        if number == len(self._points):
            self._points.append(point)
        return number

    def guard(self, key: Hashable, tags: Tags) -> None:
        """Note a vertex's own tags, which may keep the truck from passing it."""
        self._guards[key] = tags

    def restrict(self, paths: Sequence[Sequence[Hashable]], only: bool = False) -> None:
        """Forbid these paths of keys or, if `only`, every other way on from their first steps."""
        numbered = [tuple(self._numbers.get(key, -1) for key in path) for path in paths]
        self.remarks["turns" if paths else "broken"] += 1
        self._turns.append((numbered, only))

    def add(
        self, line: Sequence[int], way: Passage, length_m: float = np.nan, time_s: float = np.nan
    ) -> None:
        """Add a line of vertices. Without a stated length it is measured."""
        limits.require_within(
            len(self._points), limits.ROAD_VERTICES, "road vertices", self.tally.source
        )
        time_s = way.time_s if way.time_s > 0 else time_s
        # As text, NaN equals NaN.
        two_way = str(way.forward_kmh) == str(way.backward_kmh) and way.local[0] == way.local[1]
        for vertices, speed, local in zip((line, line[::-1]), way[:2], way.local, strict=True):
            if speed is not None:
                self._steps += [(a, b, len(self._lines)) for a, b in pairwise(vertices) if a != b]
                self._lines.append((length_m, speed, time_s, not two_way, way.may_stop, local))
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
            reasons += f"; it says it is incomplete ({self.incomplete})" * bool(self.incomplete)
            raise InputError(f"{source}: has no road that a truck may drive{reasons}")
        frame, points = framed(self.raw_points, stated, given, source)
        names = {key: number for key, number in self._numbers.items() if isinstance(key, str)}
        roads = RoadMap(source, frame, points, without_twins(self._segments(points, frame)), names)
        roads.turns = list(dict.fromkeys(self._forbidden(roads.segments)))
        guards = {self._numbers[k]: tags for k, tags in self._guards.items() if k in self._numbers}
        for tags in guards.values():
            self.remarks.update(self._unapplied(tags))
        put_up_barriers(roads, {vertex: at_node(t, self.rules) for vertex, t in guards.items()})
        return roads

    def _segments(self, points: Floats, frame: Frame) -> Segments:
        tail, head, line = np.array(self._steps).T
        length, speed, time, *flags = np.array(self._lines)[line].T
        measured = straight_lengths(frame.crs, points[tail], points[head])
        weight = np.nan_to_num(measured) + 1e-9
        share = weight / np.bincount(line, weight)[line]
        length = np.where(np.isnan(length), measured, length * share)
        columns = [tail, head, length, speed, time * share, *flags]
        return np.asarray(np.rec.fromarrays(columns, dtype=SEGMENT))

    def _forbidden(self, segments: Segments) -> Iterator[Path]:
        ends = np.column_stack([segments["tail"], segments["head"]])
        passed = [vertex for paths, only in self._turns if only for p in paths for vertex in p]
        beside = defaultdict(list)
        for tail, head in ends[np.isin(ends, passed).any(axis=1)].tolist():
            beside[tail].append(head)
            beside[head].append(tail)
        for paths, only in self._turns:
            if only:
                ordered = {path[:n] for path in paths for n in range(3, len(path) + 1)}
                paths = [(*p[:-1], other) for p in sorted(ordered) for other in beside[p[-2]]]
                paths = [path for path in paths if path not in ordered]
            yield from (path for path in paths if -1 not in path)

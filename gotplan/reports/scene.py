"""`Scene`: everything on a map. The page and matplotlib both draw it, so they show the same."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from gotplan.reports import geometry
from gotplan.reports.day import Day
from gotplan.reports.geometry import Box, NamedZone
from gotplan.reports.marks import SYMBOLS, Mark, marks_of
from gotplan.reports.scales import round_below
from instances.arrays import Floats
from instances.errors import InputError
from instances.problem import Problem

LABEL_ROOM = 23
"""The pixels that a stop's number or an arrow needs to its nearest neighbour."""

_DEGREE_M = 111_200
_MARGIN = 0.06
_NARROWEST_M = 200.0
_ARROWS_ACROSS = 7
_CROWD = 120  # the number of marks past which they and the lines shrink


@dataclass(frozen=True)
class Scene:
    """Positions are in the instance's coordinates."""

    frame: Box
    metres: Floats
    """The length of one unit of x, and of y."""
    roads: list[Floats]
    zones: list[NamedZone]
    legs: dict[int, Floats]
    flights: dict[str, Floats]
    marks: list[Mark]
    arrows: Floats
    """Rows of x, y and the truck's heading, in degrees anticlockwise from east."""

    @property
    def size_m(self) -> Floats:
        """The frame's width and height."""
        return np.asarray(np.subtract(self.frame[2:], self.frame[:2]) * self.metres)

    @property
    def weight(self) -> float:
        """The factor on the size of lines and plain marks, which a crowded map makes smaller."""
        return max(0.5, min(1.0, math.pow(_CROWD / max(len(self.marks), 1), 0.35)))

    def room_m(self) -> tuple[Floats, Floats]:
        """How much room each mark's number has, and each arrow.

        Those with at least some room are that far apart, so a map of any scale can show them
        and leave out the rest. Depots come first, then the other stops, then the arrows.
        """
        points = np.vstack([*(mark.at for mark in self.marks), self.arrows[:, :2]]) * self.metres
        turns = [*map(_turn, self.marks), *[3] * len(self.arrows)]
        room, nearest = np.zeros(len(points)), np.full(len(points), 10 * self.size_m.max())
        for turn in range(4):
            waiting = np.equal(turns, turn)
            for _ in range(waiting.sum()):
                best = np.argmax(np.where(waiting, nearest, -1))
                room[best], waiting[best] = nearest[best], False
                nearest = np.minimum(nearest, np.hypot(*(points - points[best]).T))
        return room[: len(self.marks)], room[len(self.marks) :]

    def symbols(self) -> dict[str, bool]:
        """The legend's symbols, and whether each is hollow wherever it stands."""
        # Idle marks come first, so a symbol's last mark is idle only if they all are.
        hollow = {mark.symbol: mark.idle for mark in self.marks}
        return {name: hollow[name] for name in reversed(SYMBOLS) if name in hollow}


def _turn(mark: Mark) -> int:
    if mark.symbol == "depot":
        return 0
    if mark.number is None:
        return -1
    return 1 if mark.symbol == "remote_depot" else 2


def scene_of(problem: Problem, day: Day | None) -> Scene:
    """The map of an instance and, if there is one, its plan."""
    if not geometry.has_places(problem):
        raise InputError(f"there is no map to draw: {geometry.NO_PLACES}")
    place = geometry.places(problem)
    on_globe, anchor = problem.instance.crs is not None, next(iter(place.values()))

    def joined(points: Floats) -> Floats:
        return geometry.unwrapped(points, anchor[0]) if on_globe else points

    marks = marks_of(problem, day, place)
    for mark in marks:
        mark.at = joined(mark.at)
    legs = {n: joined(line) for n, line in geometry.leg_lines(day, place).items()} if day else {}
    flights = {p: joined(line) for p, line in geometry.flight_lines(day).items()} if day else {}
    shown = np.vstack([*(mark.at for mark in marks), *legs.values(), *flights.values()] or [anchor])
    frame, metres = frame_of(shown, on_globe)
    span_m = (np.subtract(frame[2:], frame[:2]) * metres).max()
    # A wide screen shows more than the frame, so roads and zones go on some way past it.
    around = _widened(frame, span_m / metres)
    return Scene(
        frame=frame,
        metres=metres,
        roads=[joined(line) for line in geometry.road_lines(problem, place)],
        zones=[
            NamedZone(name, _cropped(shape, around, on_globe))
            for name, shape in geometry.zones_near(problem, around)
        ],
        legs=legs,
        flights=flights,
        marks=marks,
        arrows=np.reshape(
            [a for leg in legs.values() for a in _arrows(leg, metres, span_m)], (-1, 3)
        ),
    )


def _unit_metres(points: Floats) -> Floats:
    latitude = (points[:, 1].min() + points[:, 1].max()) / 2
    return _DEGREE_M * np.array([max(math.cos(math.radians(latitude)), 0.01), 1])


def frame_of(points: Floats, on_globe: bool) -> tuple[Box, Floats]:
    """A box round the points, at most about twice as long as wide, and `Scene.metres` for it."""
    metres = _unit_metres(points) if on_globe else np.ones(2)
    size_m = np.ptp(points, axis=0) * metres
    longest = max(size_m.max(), _NARROWEST_M)
    spare_m = np.maximum(size_m, 0.5 * longest) - size_m + 2 * _MARGIN * longest
    return _widened((*points.min(axis=0), *points.max(axis=0)), spare_m / 2 / metres), metres


def _widened(box: Box, by: Floats) -> Box:
    return (box[0] - by[0], box[1] - by[1], box[2] + by[0], box[3] + by[1])


def _cropped(shape: Any, box: Box, on_globe: bool) -> Any:
    copies = [
        shapely.transform(shape, lambda points, turn=turn: np.add(points, (turn, 0)))
        for turn in geometry.turns(on_globe)
    ]
    return geometry.polygons_of(shapely.union_all(shapely.intersection(copies, shapely.box(*box))))


def _arrows(leg: Floats, metres: Floats, span_m: float) -> Iterator[tuple[float, float, float]]:
    steps = np.diff(leg, axis=0)
    lengths = np.hypot(*(steps * metres).T)
    ends = np.cumsum(lengths)
    count = math.ceil(ends[-1] / span_m * _ARROWS_ACROSS)
    for number in range(count):
        # Off the middle, so that the arrows of a way out and of the same way back do not meet.
        along = (number + 0.62) / count * ends[-1]
        step = np.searchsorted(ends, along)
        x, y = leg[step + 1] - steps[step] * (ends[step] - along) / lengths[step]
        east, north = steps[step] * metres
        yield x, y, math.degrees(math.atan2(north, east))


def scale_bar(width_m: float) -> tuple[float, str]:
    """A round length of up to a fifth of a map's width, and its label."""
    length = round_below(width_m / 5)
    return length, f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"

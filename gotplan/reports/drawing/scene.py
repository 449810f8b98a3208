"""`Scene`: everything on a map. The page and matplotlib both draw it, so they show the same."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import shapely

from gotplan.reports import geometry
from gotplan.reports.drawing.framing import frame_of, longer_side_m, widened
from gotplan.reports.drawing.marks import SYMBOLS, Mark, marks_of
from gotplan.reports.drawing.names import Name, names_of
from gotplan.reports.drawing.relief import Relief, relief_of
from gotplan.reports.drawing.style import ROAD, truck_colour
from gotplan.reports.geometry import Box, Leg, NamedZone
from gotplan.reports.heights import ground_of
from gotplan.reports.view import PlanView
from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.geography.coordinates import near_longitude
from instances.problem import Problem

_LABEL_ROOM = 19
_FAR = 5  # times the plan's own size
_ARROWS_ACROSS = 7
_ROADS_ACROSS = 130  # the length of road, in widths of the map, past which roads get thinner
_CROWD = 120  # the number of marks past which they and the lines shrink


class Route(NamedTuple):
    truck: int
    label: str
    colour: str
    width: float
    """A factor. Earlier trucks are wider and lie underneath, so a shared road shows each."""
    legs: list[Leg]


@dataclass(frozen=True)
class Scene:
    """Positions are in the instance's coordinates."""

    frame: Box
    metres: Floats
    """The length of one unit of x, and of y."""
    relief: Relief | None
    roads: list[Floats]
    zones: list[NamedZone]
    routes: list[Route]
    flights: dict[str, Floats]
    marks: list[Mark]
    far_marks: int
    """How many more lie so far from the plan that they are left out."""
    arrows: Floats
    """Rows of x, y, the heading in degrees anticlockwise from east, and the truck."""

    @property
    def size_m(self) -> Floats:
        """The frame's width and height."""
        return np.asarray(np.subtract(self.frame[2:], self.frame[:2]) * self.metres)

    @property
    def weight(self) -> float:
        """The factor on the size of lines and plain marks, which a crowded map makes smaller."""
        return max(0.5, min(1.0, math.pow(_CROWD / max(len(self.marks), 1), 0.35)))

    @property
    def road_weight(self) -> float:
        """The same for roads: a city's streets at full width would merge into one grey."""
        ends = np.reshape([line[[0, -1]] for line in self.roads], (-1, 2, 2))
        length_m = np.hypot(*((ends[:, 1] - ends[:, 0]) * self.metres).T).sum()
        return float(min(self.weight, _ROADS_ACROSS * self.size_m.max() / max(length_m, 1)))

    @property
    def road_colour(self) -> str:
        return "#9aa3ad" if self.relief else ROAD

    @property
    def label_room(self) -> float:
        """The pixels between stops' numbers; more on a crowded map, which they would else hide."""
        return _LABEL_ROOM / math.pow(self.weight, 1.3)

    def names(self) -> list[Name]:
        lines = [leg.line for route in self.routes for leg in route.legs]
        return names_of(self.marks, lines, self.frame, self.metres)

    def room_m(self) -> tuple[Floats, Floats]:
        """How much room each mark's number has, and each arrow.

        Those with at least some room are that far apart, so a map of any scale can show them
        and leave out the rest. Sites come first, then the other stops, then the arrows.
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

    def symbols(self) -> dict[str, Mark]:
        """A mark for each symbol of the legend: hollow if all are, and grey if trucks colour it."""
        # Idle marks come first, so a symbol's last mark is idle only if they all are.
        last = {mark.symbol: replace(mark, truck=mark.truck and 0) for mark in self.marks}
        return {name: last[name] for name in reversed(SYMBOLS) if name in last}


def _turn(mark: Mark) -> int:
    if mark.symbol == "depot":
        return 0
    if mark.number is None:
        return -1
    return 2 if mark.symbol == "stop" else 1


def scene_of(problem: Problem, view: PlanView | None) -> Scene:
    """The map of an instance and, if there is one, its plan."""
    if not geometry.has_places(problem):
        raise InputError(f"there is no map to draw: {geometry.NO_PLACES}")
    place = geometry.places(problem)
    on_globe, anchor = problem.instance.crs is not None, next(iter(place.values()))

    def joined(points: Floats) -> Floats:
        return near_longitude(points, anchor[0]) if on_globe else points

    marks = marks_of(problem, view, place)
    for mark in marks:
        mark.at = joined(mark.at)
    legs = (
        [leg._replace(line=joined(leg.line)) for leg in geometry.legs_of(view, place)]
        if view
        else []
    )
    flights = {p: joined(line) for p, line in geometry.flight_lines(view).items()} if view else {}
    lines = [*(leg.line for leg in legs), *flights.values()]
    near = _near_the_plan(marks, lines, on_globe)
    shown = np.vstack([*(mark.at for mark in near), *lines] or [anchor])
    frame, metres = frame_of(shown, on_globe)
    span_m = longer_side_m(frame, metres)
    # A wide screen shows more than the frame, so roads and zones go on some way past it.
    around = widened(frame, span_m / metres)
    return Scene(
        frame=frame,
        metres=metres,
        relief=relief_of(ground, around, metres) if (ground := ground_of(problem)) else None,
        roads=_roads_within(shapely.transform(geometry.road_lines(problem, place), joined), around),
        zones=[
            NamedZone(name, geometry.cropped(shape, around, on_globe))
            for name, shape in geometry.zones_near(problem, around)
        ],
        routes=list(_routes(view, legs)) if view else [],
        flights=flights,
        marks=near,
        far_marks=len(marks) - len(near),
        arrows=np.reshape(
            [(*a, leg.stop.visit.truck) for leg in legs for a in _arrows(leg.line, metres, span_m)],
            (-1, 4),
        ),
    )


def _routes(view: PlanView, legs: list[Leg]) -> Iterator[Route]:
    tours = [(truck, list(own)) for truck, own in groupby(legs, lambda leg: leg.stop.visit.truck)]
    widths = np.linspace(1.6, 0.6, len(tours)).tolist() if len(tours) > 1 else [1.0]
    for (truck, own), width in zip(tours, widths, strict=False):
        yield Route(truck, view.roster.truck_label(truck), truck_colour(truck), width, own)


def _near_the_plan(marks: list[Mark], lines: list[Floats], on_globe: bool) -> list[Mark]:
    """One mistyped position, in another country, must not shrink the plan to a dot."""
    if not lines:
        return marks
    frame, metres = frame_of(np.vstack(lines), on_globe)
    reach = shapely.box(*widened(frame, _FAR * longer_side_m(frame, metres) / metres))
    return [mark for mark in marks if shapely.contains_xy(reach, *mark.at)]


def _roads_within(lines: Any, box: Box) -> list[Floats]:
    # Joined end to end, a street network takes far fewer lines.
    near = shapely.multilinestrings(lines[shapely.intersects(shapely.box(*box), lines)])
    parts = shapely.get_parts(shapely.line_merge(near))
    ends = np.cumsum(shapely.get_num_points(parts))
    return np.split(shapely.get_coordinates(parts), ends)[:-1]


def _arrows(leg: Floats, metres: Floats, span_m: float) -> Iterator[tuple[float, float, float]]:
    steps = np.diff(leg, axis=0)
    lengths = np.hypot(*(steps * metres).T)
    ends = np.cumsum(lengths)
    count = math.ceil(ends[-1] / span_m * _ARROWS_ACROSS)
    for number in range(count):
        # Off the middle, so that the arrows of a way out and of the same way back do not meet.
        along = (number + 0.75) / count * ends[-1]
        step = np.searchsorted(ends, along)
        x, y = leg[step + 1] - steps[step] * (ends[step] - along) / lengths[step]
        east, north = steps[step] * metres
        yield x, y, math.degrees(math.atan2(north, east))

"""Where things are, in the instance's coordinates. What has no position is left out."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from gotplan.api import as_plan
from gotplan.reports.roster import Stop
from gotplan.reports.view import PlanView
from instances.common.arrays import Floats
from instances.data.records import Parcel
from instances.evaluation.rules import checked
from instances.geography.airspace.dissolve import dissolved
from instances.geography.airspace.rings import polygons_in
from instances.preprocessing.flights import longest_flight_m
from instances.problem import Problem

NO_PLACES = "no node of the instance has x and y"

Box = tuple[float, float, float, float]
"""West, south, east and north."""


class NamedZone(NamedTuple):
    name: str
    shape: Any


class Leg(NamedTuple):
    """A truck's way from one stop to the next."""

    before: Stop
    stop: Stop
    line: Floats


def places(problem: Problem) -> dict[str, Floats]:
    """The position of each node that has one."""
    placed = np.flatnonzero(~np.isnan(problem.positions).any(axis=1)).tolist()
    return {problem.instance.nodes[node].id: problem.positions[node] for node in placed}


def address(parcel: Parcel, place: dict[str, Floats]) -> Floats | None:
    """Where a parcel goes: its own position, or else its node's."""
    return place.get(parcel.node) if parcel.x is None else np.array([parcel.x, parcel.y])


def has_places(problem: Problem) -> bool:
    """Whether there is anything to put on a map."""
    return not np.isnan(problem.positions).all()


def road_lines(problem: Problem, place: dict[str, Floats]) -> Any:
    """Each road with its bends, in one array of shapely's lines, since there may be millions."""
    lines = [
        (place[road.from_], *road.via, place[road.to])
        for road in problem.instance.roads
        if road.from_ in place and road.to in place
    ]
    points = np.reshape([point for line in lines for point in line], (-1, 2))
    owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines] or 0)
    return shapely.linestrings(points, indices=owners)


def legs_of(view: PlanView, place: dict[str, Floats]) -> Iterator[Leg]:
    """Each truck's ways from stop to stop. A drive matrix gives straight lines."""
    roads = view.problem.instance.roads
    for before, stop in (pair for tour in view.roster.tours for pair in pairwise(tour)):
        points: list[Any] = []
        for step, node in enumerate(stop.visit.path):
            if node in place:
                points.append(place[node])
            if step < len(stop.visit.roads):
                road = roads[stop.visit.roads[step]]
                points.extend(road.via if road.from_ == node else road.via[::-1])
        if len(points) > 1:
            yield Leg(before, stop, np.array(points))


def flight_lines(view: PlanView) -> dict[str, Floats]:
    """Each drone parcel's flight, from its site to its address."""
    problem = view.problem
    choice = checked(problem, as_plan(view.result), partial=True).choice
    lines = {
        parcel: problem.flight_path(option)
        for parcel, option in zip(problem.parcel_ids, choice.tolist(), strict=True)
        if parcel in view.roster.trips
    }
    lines = {parcel: line for parcel, line in lines.items() if not np.isnan(line).any()}
    if lines and problem.instance.flights is not None and problem.instance.zones:
        return dict(_round_the_zones(problem, lines))
    return lines


def _round_the_zones(problem: Problem, lines: dict[str, Floats]) -> Iterator[tuple[str, Floats]]:
    """A listed flight has a length but no path. It is drawn the shortest lawful way, if any."""
    starts, ends = (np.array([line[end] for line in lines.values()]) for end in (0, -1))
    found = problem.airspace.shortest_flights(
        starts, ends, longest_flight_m(problem.instance.drone)
    )
    for number, parcel in enumerate(lines):
        if np.isfinite(found.length_m[number]):
            corners = np.vstack([starts[number], *found.bends.get(number, ()), ends[number]])
            yield parcel, problem.airspace.polyline(corners)


def turns(on_globe: bool) -> tuple[int, ...]:
    """The shifts of x that lead to the same place."""
    return (0, -360, 360) if on_globe else (0,)


def zones_near(problem: Problem, box: Box) -> list[NamedZone]:
    """The zones that reach into a box, whole. A country's file has thousands that do not."""
    instance, near = problem.instance, []
    if instance.zones is None:
        return []
    shifts = turns(instance.crs is not None)
    boxes = shapely.union_all([shapely.box(box[0] + x, box[1], box[2] + x, box[3]) for x in shifts])
    for name, zone in zip(instance.zones.names, instance.zones.features, strict=True):
        corners = [corner[:2] for rings in zone.polygons for corner in rings[0]]
        if corners and shapely.box(*np.min(corners, 0), *np.max(corners, 0)).intersects(boxes):
            shape = polygons_of(dissolved(zone.polygons))
            if shape.intersects(boxes):
                near.append(NamedZone(name, shape))
    return near


def cropped(shape: Any, box: Box, on_globe: bool) -> Any:
    """The part of a shape in a box, whose longitudes may run on past ±180°."""
    copies = [
        shapely.transform(shape, lambda points, turn=turn: np.add(points, (turn, 0)))
        for turn in turns(on_globe)
    ]
    return polygons_of(shapely.union_all(shapely.intersection(copies, shapely.box(*box))))


def polygons_of(shape: Any) -> Any:
    """A shape's areas as a multipolygon, outer rings anticlockwise as GeoJSON and fills need."""
    return shapely.orient_polygons(shapely.MultiPolygon(list(polygons_in(shape))))

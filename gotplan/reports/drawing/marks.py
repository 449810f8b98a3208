"""The points of a map: what stands at each node, how it is drawn, and what it says."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gotplan.reports.drawing.style import DRONE, INK, MUTED, TRUCK
from gotplan.reports.view import PlanView
from instances.common.arrays import Floats
from instances.data.records import Node
from instances.problem import Problem


class Symbol(NamedTuple):
    """Kinds differ in shape as well as in colour, so that they survive a grey printer."""

    label: str
    outline: Floats
    """A polygon about the origin, of radius 1 or so."""
    colour: str
    radius: float
    """In pixels, without a number on it."""


def _polygon(corners: int, radius: float, first: float = 0.0) -> Floats:
    angles = np.radians(first + np.arange(corners) * 360 / corners)
    return np.column_stack([radius * np.cos(angles), radius * np.sin(angles)])


_DISC = _polygon(32, 1)
_ARM = np.array([(0.38, 0), (1.05, 0.67), (0.67, 1.05)]) @ (1, 1j)
_CROSS = np.array([(z.real, z.imag) for turn in (1, 1j, -1, -1j) for z in _ARM * turn])
SYMBOLS = {
    "parcel": Symbol("Parcel", _DISC, MUTED, 3.5),
    "drone_parcel": Symbol("Parcel by drone", _DISC, DRONE, 4),
    "plain": Symbol("Launch site", _polygon(3, 1.35, 90), MUTED, 4),
    "stop": Symbol("Truck stop", _DISC, TRUCK, 4),
    "hub": Symbol("Hub", _polygon(6, 1.18), "#007a59", 5.5),
    "remote_depot": Symbol("Remote depot", _polygon(4, 1.42), "#6b4c9a", 5.5),
    "depot": Symbol("Depot", _polygon(4, 1.4, 45), INK, 8),
    "unserved": Symbol("Unserved", _CROSS, INK, 6),
}
"""From the bottom of the map to its top."""
PROMINENT = ("depot", "unserved")
"""These keep their size on a crowded map, and nothing covers them."""
ARROW = np.array([(1.2, 0), (-0.9, 0.95), (-0.4, 0), (-0.9, -0.95)])
BADGE_RADIUS = 9.5
_MOST_NAMED = 8


@dataclass
class Mark:
    symbol: str
    node: str
    at: Floats
    notes: list[str] = field(default_factory=list)
    number: int | None = None
    """Its place in the route; the depot has none."""
    idle: bool = False
    """A site that the plan does not use."""


def marks_of(problem: Problem, view: PlanView | None, place: dict[str, Floats]) -> list[Mark]:
    """The sites, stops and parcels that have a position, in the order in which they are drawn."""
    notes = _notes(problem, view)
    route = view.result.route[:-1] if view else ()
    numbers = {node: number for number, node in enumerate(route)}
    parcels = problem.instance.parcels
    served = {parcel.node for parcel in parcels if parcel.id not in problem.unserved}
    unserved = {parcel.node for parcel in parcels if parcel.id in problem.unserved}
    marks = []
    for node in problem.instance.nodes:
        if node.id not in place:
            continue
        stop, here = node.id in numbers, (node.id, place[node.id], notes.get(node.id, []))
        symbol = _site_symbol(node, stop)
        # The parcel's dot would all but cover an address's unused launch site.
        if symbol and not (symbol == "plain" and node.id in served and view):
            idle = view is not None and not stop
            marks.append(Mark(symbol, *here, number=numbers.get(node.id) or None, idle=idle))
        if node.id in served and not stop:
            marks.append(Mark("drone_parcel" if view else "parcel", *here))
        if node.id in unserved:
            marks.append(Mark("unserved", *here))
    order = list(SYMBOLS)
    return sorted(marks, key=lambda mark: (not mark.idle, order.index(mark.symbol)))


def _site_symbol(node: Node, is_stop: bool) -> str | None:
    if node.kind != "plain":
        return node.kind
    if is_stop:
        return "stop"
    return "plain" if node.may_launch else None


def _notes(problem: Problem, view: PlanView | None) -> dict[str, list[str]]:
    notes: dict[str, list[str]] = defaultdict(list)
    if view:
        for number, visit in view.visits():
            notes[visit.stop].extend(_visit_notes(view, number))
    for parcel in problem.instance.parcels:
        if parcel.id in problem.unserved:
            notes[parcel.node].append(f"Parcel {parcel.id}: {problem.unserved[parcel.id]}")
        elif view:
            given = view.result.assignment[parcel.id]
            way = f"by drone from {given.stop}" if given.mode == "drone" else "by truck"
            when = view.timetable.text(view.result.deliveries[parcel.id].delivered_s)
            notes[parcel.node].append(f"Parcel {parcel.id} {way} at {when}")
    for lines in notes.values():
        if len(lines) > _MOST_NAMED + 1:
            lines[_MOST_NAMED:] = [f"and {len(lines) - _MOST_NAMED} more"]
    return notes


def _visit_notes(view: PlanView, number: int) -> Iterator[str]:
    visit, text = view.result.timeline[number], view.timetable.text
    if number == 0:
        yield f"Start at {text(0)}"
    elif number == len(view.result.timeline) - 1:
        yield f"Return at {text(visit.arrival_s)}"
    else:
        yield f"Stop {number}: {text(visit.arrival_s)} to {text(visit.departure_s)}"
    if visit.last_drone_home_s is not None:
        yield f"Drones: {len(visit.by_drone)}, the last home at {text(visit.last_drone_home_s)}"

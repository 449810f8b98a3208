"""The points of a map: what stands at each node, how it is drawn, and what it says."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gotplan.reports.drawing.style import DRONE, INK, MUTED, TRUCK, truck_colour
from gotplan.reports.geometry import address
from gotplan.reports.roster import Stop
from gotplan.reports.view import PlanView
from instances.common.arrays import Floats
from instances.data.records import Node, Parcel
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
    "truck_parcel": Symbol("Address by truck", _polygon(4, 1.3, 45), TRUCK, 2.5),
    "drone_parcel": Symbol("Parcel by drone", _DISC, DRONE, 4),
    "plain": Symbol("Launch site", _polygon(3, 1.35, 90), MUTED, 4),
    "stop": Symbol("Truck stop", _DISC, TRUCK, 4),
    "hub": Symbol("Hub", _polygon(6, 1.18), "#007a59", 5.5),
    "remote_depot": Symbol("Remote depot", _polygon(4, 1.42), "#6b4c9a", 5.5),
    "depot": Symbol("Depot", _polygon(4, 1.4, 45), INK, 8),
    "left_out": Symbol("Left out", _polygon(3, 1.35, -90), "#b3261e", 6),
    "unserved": Symbol("Unserved", _CROSS, INK, 6),
}
"""From the bottom of the map to its top."""
PROMINENT = ("depot", "left_out", "unserved")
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
    """Its place in its truck's route; the depot has none."""
    idle: bool = False
    """A site that the plan does not use."""
    truck: int | None = None
    """Where there are several: the truck whose colour it takes, or 0 for none's."""

    @property
    def colour(self) -> str:
        if self.truck is None:
            return SYMBOLS[self.symbol].colour
        return truck_colour(self.truck) if self.truck else MUTED


def marks_of(problem: Problem, view: PlanView | None, place: dict[str, Floats]) -> list[Mark]:
    """The sites, stops and parcels that have a position, in the order in which they are drawn."""
    visits, parcels = defaultdict(list), _parcel_marks(problem, view, place)
    for stop in view.roster.stops if view else ():
        visits[stop.visit.stop].append(stop)
    at_node = {
        mark.node: mark
        for mark in parcels
        if mark.symbol not in PROMINENT and np.array_equal(mark.at, place.get(mark.node, ()))
    }
    sites = []
    for node in problem.instance.nodes:
        stops, dot = visits.get(node.id, []), at_node.get(node.id)
        symbol = _site_symbol(node, bool(stops))
        # The parcel's dot would all but cover an address's unused launch site.
        if not symbol or node.id not in place or (symbol == "plain" and dot and view):
            continue
        sites.append(mark := Mark(symbol, node.id, place[node.id], idle=bool(view and not stops)))
        if view and not stops:
            mark.truck = _coloured(view, 0)
        elif view:
            mark.number, mark.truck = stops[0].number or None, _coloured(view, stops[0].carrier)
            mark.notes = [note for stop in stops for note in _stop_notes(view, stop)]
            mark.notes += dot.notes if dot else []
    covered = {id(at_node[node]) for node in visits if node in at_node}
    marks = sites + [mark for mark in parcels if id(mark) not in covered]
    for mark in marks:
        if len(mark.notes) > _MOST_NAMED + 1:
            mark.notes[_MOST_NAMED:] = [f"and {len(mark.notes) - _MOST_NAMED} more"]
    order = list(SYMBOLS)
    return sorted(marks, key=lambda mark: (not mark.idle, order.index(mark.symbol)))


def _site_symbol(node: Node, is_stop: bool) -> str | None:
    if node.kind != "plain":
        return node.kind
    if is_stop:
        return "stop"
    return "plain" if node.may_launch else None


def _coloured(view: PlanView, truck: int | None) -> int | None:
    return truck if len(view.roster.tours) > 1 else None


def _parcel_marks(problem: Problem, view: PlanView | None, place: dict[str, Floats]) -> list[Mark]:
    """One for the parcels that reach an address, and one for each reason why others do not."""
    carriers = {p: s.carrier for s in view.roster.stops for p in s.visit.by_truck} if view else {}
    marks: dict[tuple[object, ...], Mark] = {}
    for parcel in problem.instance.parcels:
        if (at := address(parcel, place)) is not None:
            symbol, note = _outcome(problem, view, parcel)
            truck = _coloured(view, carriers.get(parcel.id)) if view else None
            key = (parcel.node, *at.tolist(), symbol if symbol in PROMINENT else None)
            marks.setdefault(key, Mark(symbol, parcel.node, at, truck=truck)).notes.append(note)
    return list(marks.values())


def _outcome(problem: Problem, view: PlanView | None, parcel: Parcel) -> tuple[str, str]:
    name = f"Parcel {parcel.id}"
    if parcel.id in problem.unserved:
        return "unserved", f"{name}: {problem.unserved[parcel.id]}"
    if view is None:
        return "parcel", name
    if parcel.id in view.result.left_out:
        return "left_out", f"{name}: {view.result.left_out[parcel.id]}"
    given = view.result.assignment[parcel.id]
    way = f"by drone from {given.stop}" if given.mode == "drone" else "by truck"
    when = view.timetable.text(view.result.deliveries[parcel.id].delivered_s)
    window = f" (window {text})" if (text := view.window(parcel.id)) else ""
    details = ", ".join(filter(None, parcel.details.values()))
    return f"{given.mode}_parcel", f"{name} {way} at {when}{window}{details and ': '}{details}"


def _stop_notes(view: PlanView, stop: Stop) -> Iterator[str]:
    visit, text = stop.visit, view.timetable.text
    whose = f" of truck {visit.truck}" if len(view.roster.tours) > 1 else ""
    if stop.end is None:
        yield f"Stop {stop.number}{whose}: {text(visit.arrival_s)} to {text(visit.departure_s)}"
    elif stop.end == "start" and visit.truck == 1:
        yield f"Start at {text(0)}"
    elif stop.end == "return" and stop.number > 1:
        yield f"Return{whose} at {text(visit.arrival_s)}"
    if visit.last_drone_home_s is not None:
        yield f"Flights: {len(visit.by_drone)}, the last home at {text(visit.last_drone_home_s)}"

"""The rows and bars of the Gantt chart, which the page and matplotlib both draw."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from gotplan.reports.drawing.style import DRONE, ROAD, SKY, TRUCK
from gotplan.reports.view import PlanView
from instances.data.result import Visit

ACTIVITIES = {
    "drive": ("Driving", SKY),
    "wait": ("At a stop", TRUCK),
    "load": ("Loading drones", ROAD),
    "out": ("Flying and delivering", DRONE),
    "back": ("Flying home", "#f2bf98"),
}
"""The label and the colour of each kind of bar."""

_MOST_ROWS = 30


class Bar(NamedTuple):
    activity: str
    begin_s: float
    end_s: float
    subject: str
    number: int | None = None
    """The stop's, on a bar of the truck's."""


class Lane(NamedTuple):
    label: str
    bars: list[Bar]


def lanes(view: PlanView) -> list[Lane]:
    """The truck's lane, then a lane for each flight or, where those are many, for each depot."""
    truck = Lane("Truck", list(_truck_bars(view)))
    launches = [(number, visit) for number, visit in view.visits() if visit.by_drone]
    if sum(len(visit.by_drone) for _, visit in launches) > _MOST_ROWS:
        return [truck, *_site_lanes(view, launches)]
    return [truck] + [
        Lane(f"{parcel} from {view.stop_name(number)}", _drone_bars(view, number, (parcel,)))
        for number, visit in launches
        for parcel in visit.by_drone
    ]


def activities(rows: list[Lane]) -> dict[str, tuple[str, str]]:
    """The kinds of bar in use, for the legend."""
    used = {bar.activity for lane in rows for bar in lane.bars if bar.end_s > bar.begin_s}
    return {name: look for name, look in ACTIVITIES.items() if name in used}


def _truck_bars(view: PlanView) -> Iterator[Bar]:
    for (_, before), (number, visit) in pairwise(view.visits()):
        name = view.stop_name(number)
        yield Bar("drive", before.departure_s, visit.arrival_s, f"To {name}")
        yield Bar("wait", visit.arrival_s, visit.departure_s, f"Stop {number}: {name}", number)


def _drone_bars(view: PlanView, number: int, parcels: tuple[str, ...]) -> list[Bar]:
    """Loading, then up to the last of these parcels' deliveries, then up to the last landing."""
    visit = view.result.timeline[number]
    takeoff, deliveries = visit.takeoff_s or 0.0, [view.result.deliveries[p] for p in parcels]
    each_s = view.problem.stops.transshipment_s[view.problem.stop_index[visit.stop]]
    delivered = max(delivery.delivered_s for delivery in deliveries)
    home = max(delivery.drone_home_s or 0.0 for delivery in deliveries)
    what = f"Parcel {parcels[0]}" if len(parcels) == 1 else f"{len(parcels)} parcels"
    subject = f"{what} from {view.stop_name(number)}"
    return [
        Bar("load", max(takeoff - len(visit.by_drone) * each_s, 0.0), takeoff, subject),
        Bar("out", takeoff, delivered, subject),
        Bar("back", delivered, home, subject),
    ]


def _site_lanes(view: PlanView, launches: list[tuple[int, Visit]]) -> list[Lane]:
    # The truck waits for the drones that it launches, so those never overlap and share a lane.
    waited, depots = Lane("Drones of the truck", []), []
    for number, visit in launches:
        bars = _drone_bars(view, number, visit.by_drone)
        if visit.kind in ("depot", "remote_depot"):
            depots.append(Lane(f"Drones of {view.stop_name(number)}", bars))
        else:
            waited.bars.extend(bars)
    if len(depots) > _MOST_ROWS:
        depots = _packed(depots)
    return [waited, *depots] if waited.bars else depots


def _packed(depots: list[Lane]) -> list[Lane]:
    """As few lanes as hold these without overlap."""
    packed: list[Lane] = []
    for _, bars in depots:
        free = next((lane for lane in packed if lane.bars[-1].end_s <= bars[0].begin_s), None)
        if free is None:
            packed.append(free := Lane("" if packed else "Drones of depots", []))
        free.bars.extend(bars)
    return packed

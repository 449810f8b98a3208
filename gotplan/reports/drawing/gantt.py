"""The rows and bars of the Gantt chart, which the page and matplotlib both draw."""

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from gotplan.reports.drawing.style import DRONE, ROAD, TRUCK, tint, truck_colour
from gotplan.reports.notices import has_window
from gotplan.reports.roster import Base, Stop, Trip
from gotplan.reports.view import PlanView
from gotplan.units import counted

ACTIVITIES = {
    "drive": ("Driving", tint(TRUCK)),
    "wait": ("At a stop", TRUCK),
    "load": ("Loading drones", ROAD),
    "preflight": ("Preflight", "#8793a0"),
    "out": ("Flying and delivering", DRONE),
    "back": ("Flying home", "#f2bf98"),
    "idle": ("Waiting for a window", "#f3dd6d"),
}
"""The label and the colour of each kind of bar."""

_MOST_ROWS = 30  # for drones that the instance does not count
_MOST_LEVELS = 6


class Bar(NamedTuple):
    activity: str
    begin_s: float
    end_s: float
    subject: str
    number: int | None = None
    """The stop's, on a bar of a truck's."""


class Window(NamedTuple):
    """A line under its vehicle's bars, cut off at GOT, with a dot at the hand-over."""

    parcel: str
    begin_s: float
    end_s: float
    handover_s: float
    level: int


class Lane(NamedTuple):
    label: str
    bars: list[Bar]
    windows: list[Window]
    truck: int | None = None
    """Only on a truck's own lane."""

    @property
    def levels(self) -> int:
        return max((window.level + 1 for window in self.windows), default=0)

    def colour(self, bar: Bar) -> str:
        if self.truck and bar.activity in ("drive", "wait"):
            own = truck_colour(self.truck)
            return tint(own) if bar.activity == "drive" else own
        return ACTIVITIES[bar.activity][1]


def lanes(view: PlanView) -> list[Lane]:
    """Each truck and its drones, then the depots' drones. Unlimited ones share lanes if many."""
    bases, rows = view.roster.bases, []
    crowded = sum(len(base.drones) for base in bases if not base.limited) > _MOST_ROWS

    def lanes_of(base: Base) -> list[Lane]:
        return [_shared(view, base)] if crowded and not base.limited else _each(view, base)

    for truck, tour in enumerate(view.roster.tours, start=1):
        label = view.roster.truck_label(truck)
        windows = _windows(view, (parcel for stop in tour[1:] for parcel in stop.visit.by_truck))
        rows.append(Lane(label, list(_truck_bars(view, tour)), windows, truck))
        rows += [lane for base in bases if base.truck == truck for lane in lanes_of(base)]
    depots = [base for base in bases if not base.truck]
    if len(unlimited := [base for base in depots if not base.limited]) > _MOST_ROWS:
        rows += _packed(view, unlimited)
        depots = [base for base in depots if base.limited]
    return rows + [lane for base in depots for lane in lanes_of(base)]


def activities(rows: list[Lane]) -> dict[str, tuple[str, str]]:
    """The kinds of bar in use, for the legend."""
    used = {bar.activity for lane in rows for bar in lane.bars if bar.end_s > bar.begin_s}
    return {name: look for name, look in ACTIVITIES.items() if name in used}


def _truck_bars(view: PlanView, tour: list[Stop]) -> Iterator[Bar]:
    for before, stop in pairwise(tour):
        visit, subject = stop.visit, f"Stop {stop.number}: {stop.name}"
        yield Bar("drive", before.visit.departure_s, visit.arrival_s, f"To {stop.name}")
        now = visit.arrival_s
        for delivery in (view.result.deliveries[parcel] for parcel in visit.by_truck):
            if delivery.idle_s and (opens := delivery.handover_s):
                yield Bar("wait", now, opens - delivery.idle_s, subject)
                yield Bar("idle", opens - delivery.idle_s, now := opens, subject)
        yield Bar("wait", now, visit.departure_s, subject, stop.number)


def _each(view: PlanView, base: Base) -> list[Lane]:
    """A lane for each drone."""
    return [
        Lane(
            f"{base.label}, drone {drone}",
            list(_drone_bars(view, trips)),
            _windows(view, (trip.parcel for trip in trips)),
        )
        for drone, trips in base.drones.items()
    ]


def _drone_bars(view: PlanView, trips: list[Trip]) -> Iterator[Bar]:
    for before, trip in zip([None, *trips], trips, strict=False):
        subject = f"Parcel {trip.parcel} from {trip.stop.name}"
        if before is None or before.stop is not trip.stop:
            yield _loading(view, trip, subject)
        ready = trip.takeoff_s - view.problem.fleet.preflight_s
        if trip.delivery.idle_s:
            yield Bar("idle", ready - trip.delivery.idle_s, ready, subject)
        yield Bar("preflight", ready, trip.takeoff_s, subject)
        yield Bar("out", trip.takeoff_s, trip.delivery.delivered_s, subject)
        yield Bar("back", trip.delivery.delivered_s, trip.home_s, subject)


def _loading(view: PlanView, first: Trip, subject: str) -> Bar:
    """All a stop's drones are loaded before any is free for its first flight."""
    problem, visit = view.problem, first.stop.visit
    free = first.takeoff_s - problem.fleet.preflight_s - first.delivery.idle_s
    each_s = problem.stops.transshipment_s[problem.stop_index[visit.stop]]
    return Bar("load", max(free - len(visit.by_drone) * each_s, 0.0), free, subject)


def _shared(view: PlanView, base: Base) -> Lane:
    """At each stop: loading, then up to the last delivery, then up to the last landing."""
    bars: list[Bar] = []
    by_stop = sorted(base.trips, key=lambda trip: trip.stop.number)
    for stop, group in groupby(by_stop, lambda trip: trip.stop):
        trips = list(group)
        subject = f"{counted(len(trips), 'parcel')} from {stop.name}"
        loading, first = _loading(view, trips[0], subject), trips[0]
        delivered = max(trip.delivery.delivered_s for trip in trips)
        ready = loading.end_s + first.delivery.idle_s
        bars += [
            loading,
            Bar("idle", loading.end_s, ready, subject),
            Bar("preflight", ready, first.takeoff_s, subject),
            Bar("out", first.takeoff_s, delivered, subject),
            Bar("back", delivered, max(trip.home_s for trip in trips), subject),
        ]
    label = f"{base.label}, {counted(len(base.drones), 'drone')}"
    return Lane(label, bars, _windows(view, (trip.parcel for trip in base.trips)))


def _packed(view: PlanView, depots: list[Base]) -> list[Lane]:
    """As few lanes as hold these without overlap."""
    packed: list[tuple[list[Bar], list[str]]] = []
    shared = ((_shared(view, base).bars, base) for base in depots)
    for bars, base in sorted(shared, key=lambda pair: pair[0][0].begin_s):
        free = next((lane for lane in packed if lane[0][-1].end_s <= bars[0].begin_s), None)
        if free is None:
            packed.append(free := ([], []))
        free[0].extend(bars)
        free[1].extend(trip.parcel for trip in base.trips)
    return [
        Lane("" if row else "Drones of depots", bars, _windows(view, parcels))
        for row, (bars, parcels) in enumerate(packed)
    ]


def _windows(view: PlanView, names: Iterable[str]) -> list[Window]:
    """Each on the first level that is free, or else on the one that is the first to be."""
    parcels = filter(has_window, map(view.parcels.__getitem__, names))
    windows, ends = [], [-1.0] * _MOST_LEVELS
    for parcel in sorted(parcels, key=lambda parcel: parcel.earliest_s):
        begin = min(parcel.earliest_s, view.got_s)
        end = view.got_s if parcel.latest_s is None else min(parcel.latest_s, view.got_s)
        level = min(range(_MOST_LEVELS), key=lambda n: ends[n] if ends[n] >= begin else -1)
        ends[level] = max(ends[level], end)
        handover = view.result.deliveries[parcel.id].handover_s or 0.0
        windows.append(Window(parcel.id, begin, end, handover, level))
    return windows

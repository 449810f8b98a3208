"""A plan's figures as records, which the page, the spreadsheets and the map files all show.

Users' scripts read columns by position too, so a new one goes after the others.
"""

from collections.abc import Callable, Iterable
from typing import Any

from gotplan.reports.notices import has_window
from gotplan.reports.pools import pools
from gotplan.reports.roster import Stop
from gotplan.reports.view import PlanView
from instances.data.records import Node, Parcel

Row = dict[str, Any]
Shown = Callable[[float], Any]
"""Gives a time as a format holds it. Each time is in its record in seconds as well."""

_STOP_TIMES = ("arrival", "departure", "takeoff", "last_drone_home")
_PARCEL_COLUMNS = (
    *("parcel", "node", "mode", "stop_number", "stop", "takeoff", "delivered", "drone_home"),
    *("takeoff_s", "delivered_s", "drone_home_s", "flight_m", "truck_in_pool", "sites_in_pool"),
    *("unserved_reason", "left_out_reason", "truck", "base", "drone", "turn", "weight_kg"),
    *("earliest", "latest", "handover", "earliest_s", "latest_s", "handover_s", "idle_s"),
)
_FLIGHT_COLUMNS = (
    *("base", "drone", "turn", "stop", "parcel", "takeoff", "handover", "drone_home"),
    *("takeoff_s", "handover_s", "drone_home_s", "idle_s", "flight_m", "weight_kg"),
)


def stop_rows(view: PlanView, shown: Shown) -> list[Row]:
    """A record for each stop, truck by truck."""
    nodes = _nodes(view, (visit.stop for visit in view.result.timeline))
    return [
        {
            "stop_number": number,
            "stop": visit.stop,
            "kind": visit.kind,
            **_times(shown, **{name: getattr(visit, f"{name}_s") for name in _STOP_TIMES}),
            "wait_s": _rounded(visit.wait_s),
            "by_truck": visit.by_truck,
            "by_drone": visit.by_drone,
            "truck": visit.truck,
            "idle_s": _rounded(visit.idle_s),
            **_position(view, nodes[visit.stop]),
        }
        for visit, number, _ in view.roster.stops
    ]


def parcel_rows(view: PlanView, shown: Shown) -> list[Row]:
    """A record for each parcel, in the instance's order, those that are not delivered too."""
    nodes, names = _nodes(view, (p.node for p in view.parcels.values())), detail_columns(view)
    blank = dict.fromkeys(parcel_columns(view))
    rows = {
        parcel.id: blank
        | {"parcel": parcel.id, "node": parcel.node, "weight_kg": parcel.weight_kg}
        | (_window(parcel, shown) if has_window(parcel) else {})
        | _position(view, nodes[parcel.node] if parcel.x is None else parcel)
        | {names[key]: text for key, text in parcel.details.items()}
        for parcel in view.parcels.values()
    }
    for mode, reasons in (("unserved", view.result.unserved), ("left_out", view.result.left_out)):
        for parcel, reason in reasons.items():
            rows[parcel] |= {"mode": mode, f"{mode}_reason": reason}
    for pool in pools(view.problem):
        rows[pool.parcel] |= {"truck_in_pool": pool.truck, "sites_in_pool": tuple(pool.flights)}
    for stop in view.roster.stops:
        for parcel in stop.parcels:
            rows[parcel] |= _delivery(view, stop, parcel, shown)
    return list(rows.values())


def flight_rows(view: PlanView, shown: Shown) -> list[Row]:
    """The drones' timetable: base by base, in the order of the take-offs."""
    parcels, columns = (
        {row["parcel"]: row for row in parcel_rows(view, shown)},
        flight_columns(view),
    )
    return [{name: parcels[parcel][name] for name in columns} for parcel in view.roster.trips]


def truck_rows(view: PlanView, shown: Shown) -> list[Row]:
    """A record for each truck, those that stay at the depot too."""
    return [
        {
            "truck": tour[0].visit.truck,
            "stops": len(tour) - 2,
            "parcels": sum(len(stop.parcels) for stop in tour[1:-1]),
            "load_kg": round(use.load_kg, 6),
            "drones": use.drones,
            "length_m": _rounded(use.length_m),
            "drive_s": _rounded(use.drive_s),
            "idle_s": _rounded(sum(stop.visit.idle_s for stop in tour[1:-1])),
            **_times(shown, back=use.back_s),
            "slack_s": _rounded(use.slack_s) if len(tour) > 2 else None,
        }
        for tour, use in zip(view.roster.tours, view.result.trucks, strict=True)
    ]


def summary_row(view: PlanView) -> Row:
    """The headline figures."""
    result, roster, start = view.result, view.roster, view.timetable.given
    figures = ("got_s", "cvt_s", "bound_s", "truck_m", "drone_m")
    return {
        "name": view.name,
        "method": result.method,
        "status": result.status,
        **{name: _rounded(getattr(result, name)) for name in figures},
        "gap": result.gap,
        "by_truck": len(result.assignment) - len(roster.trips),
        "by_drone": len(roster.trips),
        "unserved": len(result.unserved),
        "decided_by": roster.decided_by(),
        "left_out": len(result.left_out),
        "trucks": roster.trucks_used,
        "drones": roster.drones_used,
        "drones_by_base": tuple(roster.drones_by_base()),
        "start": None if start is None else start.isoformat(),
    }


def parcel_columns(view: PlanView) -> list[str]:
    """The keys of `parcel_rows`, which a table without rows needs too."""
    return [*_PARCEL_COLUMNS, *axes(view), *detail_columns(view).values()]


def flight_columns(view: PlanView) -> list[str]:
    """The keys of `flight_rows`."""
    return [*_FLIGHT_COLUMNS, *axes(view), *detail_columns(view).values()]


def detail_columns(view: PlanView) -> dict[str, str]:
    """The column of each of the parcels' details."""
    keys = dict.fromkeys(key for parcel in view.parcels.values() for key in parcel.details)
    return beside([*_PARCEL_COLUMNS, *axes(view)], keys)


def beside(taken: Iterable[str], keys: Iterable[str]) -> dict[str, str]:
    """Each key, with `parcel_` before it where it is taken. To a GIS, case makes no difference."""
    folded, names = {name.casefold() for name in taken}, {}
    for key in keys:
        names[key] = key
        while names[key].casefold() in folded:
            names[key] = f"parcel_{names[key]}"
        folded.add(names[key].casefold())
    return names


def axes(view: PlanView) -> tuple[str, str]:
    """The columns of a position."""
    return ("x", "y") if view.problem.instance.crs is None else ("longitude", "latitude")


def flat(row: Row) -> Row:
    """A record with each list of ids as one text, for formats whose cells hold no lists."""
    return {key: ", ".join(item) if isinstance(item, tuple) else item for key, item in row.items()}


def _delivery(view: PlanView, stop: Stop, parcel: str, shown: Shown) -> Row:
    delivery, trip = view.result.deliveries[parcel], view.roster.trips.get(parcel)
    times = ("takeoff", "handover", "delivered", "drone_home")
    return {
        "mode": "drone" if trip else "truck",
        "stop_number": stop.number,
        "stop": stop.visit.stop,
        "truck": stop.carrier,
        **_times(shown, **{name: getattr(delivery, f"{name}_s") for name in times}),
        "idle_s": _rounded(delivery.idle_s),
        "flight_m": _rounded(delivery.flight_m),
        **({"base": trip.base.name, "drone": trip.drone, "turn": trip.turn} if trip else {}),
    }


def _window(parcel: Parcel, shown: Shown) -> Row:
    return _times(shown, earliest=parcel.earliest_s, latest=parcel.latest_s)


def _nodes(view: PlanView, ids: Iterable[str]) -> dict[str, Node]:
    wanted = set(ids)
    return {node.id: node for node in view.problem.instance.nodes if node.id in wanted}


def _position(view: PlanView, place: Node | Parcel) -> Row:
    digits = 3 if view.problem.instance.crs is None else 8
    values = (_rounded(place.x, digits), _rounded(place.y, digits))
    return dict(zip(axes(view), values, strict=True))


def _times(shown: Shown, **seconds: float | None) -> Row:
    clocks = {name: None if value is None else shown(value) for name, value in seconds.items()}
    return clocks | {f"{name}_s": _rounded(value) for name, value in seconds.items()}


def _rounded(value: float | None, digits: int = 2) -> float | None:
    return None if value is None else round(value, digits)

"""A plan's figures as records, which the page, the spreadsheets and the map files all show."""

from collections.abc import Callable
from typing import Any

from gotplan.reports.pools import pools
from gotplan.reports.view import PlanView

Row = dict[str, Any]

STOP_TIMES = ("arrival", "departure", "takeoff", "last_drone_home")
PARCEL_TIMES = ("takeoff", "delivered", "drone_home")
PARCEL_COLUMNS = (
    *("parcel", "node", "mode", "stop_number", "stop"),
    *PARCEL_TIMES,
    *(f"{name}_s" for name in PARCEL_TIMES),
    *("flight_m", "truck_in_pool", "sites_in_pool", "unserved_reason"),
)


def stop_rows(view: PlanView, shown: Callable[[float], Any]) -> list[Row]:
    """A record for each stop. Each time is there as `shown` gives it, and in seconds."""
    return [
        {
            "stop_number": number,
            "stop": visit.stop,
            "kind": visit.kind,
            **_times({name: getattr(visit, f"{name}_s") for name in STOP_TIMES}, shown),
            "wait_s": round(visit.wait_s, 2),
            "by_truck": visit.by_truck,
            "by_drone": visit.by_drone,
        }
        for number, visit in view.visits()
    ]


def parcel_rows(view: PlanView, shown: Callable[[float], Any]) -> list[Row]:
    """A record for each parcel, in the instance's order, the unserved ones too."""
    rows = {
        parcel.id: dict.fromkeys(PARCEL_COLUMNS) | {"parcel": parcel.id, "node": parcel.node}
        for parcel in view.problem.instance.parcels
    }
    for parcel, reason in view.result.unserved.items():
        rows[parcel] |= {"mode": "unserved", "unserved_reason": reason}
    for pool in pools(view.problem):
        rows[pool.parcel] |= {"truck_in_pool": pool.truck, "sites_in_pool": tuple(pool.flights)}
    for number, visit in view.visits():
        for parcel in (*visit.by_truck, *visit.by_drone):
            delivery = view.result.deliveries[parcel]
            takeoff = None if delivery.flight_m is None else visit.takeoff_s
            times = (takeoff, delivery.delivered_s, delivery.drone_home_s)
            rows[parcel] |= {
                "mode": view.result.assignment[parcel].mode,
                "stop_number": number,
                "stop": visit.stop,
                **_times(dict(zip(PARCEL_TIMES, times, strict=True)), shown),
                "flight_m": _rounded(delivery.flight_m),
            }
    return list(rows.values())


def summary_row(view: PlanView) -> Row:
    """The headline figures."""
    result = view.result
    flown = sum(len(visit.by_drone) for visit in result.timeline)
    return {
        "name": view.name,
        "method": result.method,
        "status": result.status,
        **{
            name: _rounded(getattr(result, name))
            for name in ("got_s", "cvt_s", "bound_s", "truck_m", "drone_m")
        },
        "gap": result.gap,
        "by_truck": len(result.assignment) - flown,
        "by_drone": flown,
        "unserved": len(result.unserved),
        "decided_by": _decided_by(view),
    }


def flat(row: Row) -> Row:
    """A record with each list of ids as one text, for formats whose cells hold no lists."""
    return {key: ", ".join(item) if isinstance(item, tuple) else item for key, item in row.items()}


def _decided_by(view: PlanView) -> str:
    visit = view.result.deciding_visit
    if visit is None:
        return "the truck"
    number = view.result.timeline.index(visit)
    return f"the last drone of {visit.kind.replace('_', ' ')} {view.stop_name(number)}"


def _times(seconds: dict[str, float | None], shown: Callable[[float], Any]) -> Row:
    clocks = {name: None if value is None else shown(value) for name, value in seconds.items()}
    return clocks | {f"{name}_s": _rounded(value) for name, value in seconds.items()}


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 2)

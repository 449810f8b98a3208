"""A result's records as tidy frames: a row for each thing, and one value in each cell."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import pandas as pd

from instances.common.errors import InputError

Data = dict[str, Any]

_COLUMNS = {
    "stops": "truck stop_number stop kind arrival_s wait_s idle_s departure_s takeoff_s "
    "last_drone_home_s by_truck by_drone",
    "parcels": "parcel mode truck stop handover_s delivered_s idle_s reason",
    "flights": "parcel truck stop on_return drone turn takeoff_s handover_s drone_home_s flight_m",
    "trucks": "truck back_s drive_s length_m load_kg drones slack_s",
}
_COUNTS = ("truck", "stop_number", "by_truck", "by_drone", "drone", "turn", "drones")


def frame(table: str, result: Data) -> pd.DataFrame:
    """The columns are the same whatever the result, also without a plan."""
    if table not in _COLUMNS:
        raise InputError(f'unknown table "{table}"; choose from {", ".join(_COLUMNS)}')
    if table == "trucks":
        rows = [use | {"truck": number} for number, use in enumerate(result["trucks"], start=1)]
    elif table == "stops":
        rows = list(_stops(result))
    else:
        rows = [row for row in _parcels(result) if table == "parcels" or row["mode"] == "drone"]
    columns = _COLUMNS[table].split()
    types: Data = {name: float for name in columns if name.endswith(("_s", "_m", "_kg"))}
    types |= {name: "Int64" for name in columns if name in _COUNTS}
    return pd.DataFrame(rows, columns=columns).astype(types)


def _stops(result: Data) -> Iterator[Data]:
    numbers = Counter[int]()
    for visit in result["timeline"]:
        counts = {name: len(visit[name]) for name in ("by_truck", "by_drone")}
        yield visit | counts | {"stop_number": numbers[visit["truck"]]}
        numbers[visit["truck"]] += 1


def _parcels(result: Data) -> Iterator[Data]:
    carrier = {
        parcel: visit["truck"]
        for visit in result["timeline"]
        for parcel in (*visit["by_truck"], *visit["by_drone"])
        if visit["kind"] != "depot"
    }
    for parcel, way in result["assignment"].items():
        times = result["deliveries"].get(parcel, {})
        yield way | times | {"parcel": parcel, "truck": carrier.get(parcel)}
    for mode in ("unserved", "left_out"):
        for parcel, reason in result[mode].items():
            yield {"parcel": parcel, "mode": mode, "reason": reason}

"""A plan as geographic features, which GeoJSON and GPX both hold."""

from collections.abc import Iterator
from typing import NamedTuple

from gotplan.reports import geometry
from gotplan.reports.tables import Row, flat, parcel_rows, stop_rows
from gotplan.reports.view import PlanView
from instances.common.arrays import Floats


class Feature(NamedTuple):
    layer: str
    name: str
    points: Floats
    """A position, or the rows of a line."""
    properties: Row


def features_of(view: PlanView) -> Iterator[Feature]:
    """The truck's legs, the flights, the sites, the stops and the parcels that have a position."""
    place, stamp = geometry.places(view.problem), view.timetable.stamp
    stops = [flat(row) for row in stop_rows(view, stamp)]
    parcels = {row["parcel"]: flat(row) for row in parcel_rows(view, stamp)}
    for number, line in geometry.leg_lines(view, place).items():
        before, stop = stops[number - 1], stops[number]
        times = {key: before[key] for key in ("departure", "departure_s")}
        times |= {key: stop[key] for key in ("stop_number", "stop", "arrival", "arrival_s")}
        yield Feature("route", f"{before['stop']} to {stop['stop']}", line, times)
    for parcel, line in geometry.flight_lines(view).items():
        yield Feature("flight", parcel, line, parcels[parcel])
    for node in view.problem.instance.nodes:
        if node.id in place and (node.may_launch or node.kind != "plain"):
            yield Feature("site", node.id, place[node.id], {"kind": node.kind})
    for stop in stops:
        if stop["stop"] in place:
            yield Feature("stop", stop["stop"], place[stop["stop"]], stop)
    for parcel, row in parcels.items():
        if row["node"] in place:
            yield Feature("parcel", parcel, place[row["node"]], row)

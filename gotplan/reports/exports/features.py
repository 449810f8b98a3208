"""A plan as geographic features, which GeoJSON and GPX both hold."""

from collections.abc import Iterator
from typing import NamedTuple

from gotplan.reports import geometry
from gotplan.reports.drawing.style import truck_colour
from gotplan.reports.tables import Row, beside, flat, parcel_columns, parcel_rows, stop_rows
from gotplan.reports.view import PlanView
from instances.common.arrays import Floats


class Feature(NamedTuple):
    layer: str
    name: str
    points: Floats
    """A position, or the rows of a line."""
    properties: Row


def features_of(view: PlanView) -> Iterator[Feature]:
    """The trucks' legs, the flights, the sites, the stops and the parcels that have a position."""
    place, stamp = geometry.places(view.problem), view.timetable.stamp
    stops = {(row["truck"], row["stop_number"]): flat(row) for row in stop_rows(view, stamp)}
    names = beside(("layer", "name"), parcel_columns(view))
    parcels = {
        row["parcel"]: {names[key]: value for key, value in flat(row).items()}
        for row in parcel_rows(view, stamp)
    }
    for leg in geometry.legs_of(view, place):
        before, stop = (stops[end.visit.truck, end.number] for end in (leg.before, leg.stop))
        times = {key: before[key] for key in ("departure", "departure_s")}
        times |= {
            key: stop[key] for key in ("stop_number", "stop", "arrival", "arrival_s", "truck")
        }
        # `stroke` is the colour that viewers of GeoJSON give a line.
        times["stroke"] = truck_colour(stop["truck"])
        yield Feature("route", f"{before['stop']} to {stop['stop']}", leg.line, times)
    for parcel, line in geometry.flight_lines(view).items():
        yield Feature("flight", parcel, line, parcels[parcel])
    for node in view.problem.instance.nodes:
        if node.id in place and (node.may_launch or node.kind != "plain"):
            site = {"kind": node.kind, "drones": view.result.depot_drones.get(node.id)}
            yield Feature("site", node.id, place[node.id], site)
    for stop in stops.values():
        if stop["stop"] in place:
            yield Feature("stop", stop["stop"], place[stop["stop"]], stop)
    for parcel, row in parcels.items():
        if (at := geometry.address(view.parcels[parcel], place)) is not None:
            yield Feature("parcel", parcel, at, row)

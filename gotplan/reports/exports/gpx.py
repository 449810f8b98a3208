"""A plan as GPX 1.1: waypoints, a route and a track for each truck, and a track for each flight."""

from collections.abc import Iterator
from datetime import UTC
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from gotplan.reports.exports.features import Feature, features_of
from gotplan.reports.formats import xml_safe
from gotplan.reports.view import PlanView
from instances.common.arrays import Floats
from instances.common.wording import kilograms
from instances.data.notices import NO_AUTHORISATION
from instances.geography.coordinates import near_longitude


def gpx_text(view: PlanView) -> str:
    """The document. It has time stamps only if the start has a date, since GPX needs one."""
    root = Element(
        "gpx", xmlns="http://www.topografix.com/GPX/1/1", version="1.1", creator="gotplan"
    )
    said = " ".join([view.roster.drones_needed(), *view.notices, NO_AUTHORISATION])
    _describe(SubElement(root, "metadata"), name=view.name, desc=said)
    features = list(features_of(view))
    stops, parcels, legs, flights = (
        [feature for feature in features if feature.layer == layer]
        for layer in ("stop", "parcel", "route", "flight")
    )
    for feature in stops:
        _add_stop(root, "wpt", view, feature)
    for feature in parcels:
        _add_parcel(root, view, feature)
    for name, own in _by_truck(view, stops):
        route = _describe(SubElement(root, "rte"), name=name, type="truck")
        for feature in own:
            _add_stop(route, "rtept", view, feature)
    for name, own in _by_truck(view, legs):
        track = _describe(SubElement(root, "trk"), name=name, type="truck")
        for _, _, line, leg in own:
            _add_segment(track, view, line, leg["departure_s"], leg["arrival_s"])
    for feature in flights:
        _add_flight(root, view, feature)
    indent(root, " ")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _by_truck(view: PlanView, features: list[Feature]) -> Iterator[tuple[str, list[Feature]]]:
    """The name and the features of each truck that leaves the depot."""
    for truck, own in groupby(features, lambda feature: feature.properties["truck"]):
        if len(view.roster.tours[truck - 1]) > 2:
            yield view.roster.truck_label(truck), list(own)


def _add_stop(parent: Element, tag: str, view: PlanView, feature: Feature) -> None:
    stop = feature.properties
    which = f"Truck {stop['truck']}, stop" if len(view.roster.tours) > 1 else "Stop"
    work = (
        f". By {mode}: {stop[f'by_{mode}']}" for mode in ("truck", "drone") if stop[f"by_{mode}"]
    )
    _describe(
        _add_point(parent, tag, view, feature.points, stop["arrival_s"]),
        name=f"{which} {stop['stop_number']}: {feature.name}",
        desc=f"Arrive {stop['arrival']}, leave {stop['departure']}{''.join(work)}",
        type="stop",
    )


def _add_parcel(root: Element, view: PlanView, feature: Feature) -> None:
    parcel, window = feature.properties, view.window(feature.name)
    reason = parcel["unserved_reason"] or parcel["left_out_reason"]
    lines = [
        reason or f"By {parcel['mode']} at {parcel['delivered']}",
        window and f"Window: {window}",
        parcel["weight_kg"] and kilograms(parcel["weight_kg"]),
        *(f"{key}: {text}" for key, text in view.parcels[feature.name].details.items() if text),
    ]
    _describe(
        _add_point(root, "wpt", view, feature.points, parcel["delivered_s"]),
        name=f"Parcel {feature.name}",
        desc="\n".join(filter(None, lines)),
        type=parcel["mode"] if reason else "parcel",
    )


def _add_flight(root: Element, view: PlanView, feature: Feature) -> None:
    flight = feature.properties
    times = "Take off {takeoff}, deliver {delivered}, home {drone_home}. Drone {drone} of {base}"
    track = _describe(
        SubElement(root, "trk"),
        name=f"Flight {feature.name} from {flight['stop']}",
        desc=times.format_map(flight),
        type="drone",
    )
    _add_segment(track, view, feature.points, flight["takeoff_s"], flight["handover_s"])
    _add_segment(track, view, feature.points[::-1], flight["delivered_s"], flight["drone_home_s"])


def _add_segment(
    track: Element, view: PlanView, line: Floats, begin_s: float, end_s: float
) -> None:
    segment, known = SubElement(track, "trkseg"), {0: begin_s, len(line) - 1: end_s}
    for number, point in enumerate(line):
        _add_point(segment, "trkpt", view, point, known.get(number))


def _add_point(
    parent: Element, tag: str, view: PlanView, at: Floats, seconds: float | None
) -> Element:
    longitude, latitude = np.round(near_longitude(at, 0), 8)
    longitude = -180 if longitude == 180 else longitude  # the schema's range leaves 180 out
    point = SubElement(parent, tag, lat=f"{latitude:.8f}", lon=f"{longitude:.8f}")
    if seconds is not None and view.timetable.start is not None:
        moment = view.timetable.moment(seconds).astimezone(UTC)
        _describe(point, time=moment.isoformat().replace("+00:00", "Z"))
    return point


def _describe(parent: Element, **texts: str) -> Element:
    """Add elements of text. The schema fixes their order: time, name, desc, type."""
    for tag, text in texts.items():
        SubElement(parent, tag).text = xml_safe(text)
    return parent

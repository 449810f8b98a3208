"""A plan as GPX 1.1: waypoints for stops and parcels, a track for the truck and for each flight."""

from datetime import UTC
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from gotplan.reports.exports.features import Feature, features_of
from gotplan.reports.formats import xml_safe
from gotplan.reports.geometry import unwrapped
from gotplan.reports.view import PlanView
from instances.common.arrays import Floats


def gpx_text(view: PlanView) -> str:
    """The document. It has time stamps only if the start has a date, since GPX needs one."""
    root = Element(
        "gpx", xmlns="http://www.topografix.com/GPX/1/1", version="1.1", creator="gotplan"
    )
    _describe(SubElement(root, "metadata"), name=view.name)
    features = list(features_of(view))
    stops, parcels, legs, flights = (
        [feature for feature in features if feature.layer == layer]
        for layer in ("stop", "parcel", "route", "flight")
    )
    for feature in stops:
        _add_stop(root, view, feature)
    for feature in parcels:
        _add_parcel(root, view, feature)
    if legs:
        track = _describe(SubElement(root, "trk"), name="Truck", type="truck")
        for _, _, line, leg in legs:
            _add_segment(track, view, line, leg["departure_s"], leg["arrival_s"])
    for feature in flights:
        _add_flight(root, view, feature)
    indent(root, " ")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _add_stop(root: Element, view: PlanView, feature: Feature) -> None:
    stop = feature.properties
    _describe(
        _add_point(root, "wpt", view, feature.points, stop["arrival_s"]),
        name=f"Stop {stop['stop_number']}: {feature.name}",
        desc=f"Arrive {stop['arrival']}, leave {stop['departure']}",
        type="stop",
    )


def _add_parcel(root: Element, view: PlanView, feature: Feature) -> None:
    parcel = feature.properties
    _describe(
        _add_point(root, "wpt", view, feature.points, parcel["delivered_s"]),
        name=f"Parcel {feature.name}",
        desc=parcel["unserved_reason"] or f"By {parcel['mode']} at {parcel['delivered']}",
        type="unserved" if parcel["unserved_reason"] else "parcel",
    )


def _add_flight(root: Element, view: PlanView, feature: Feature) -> None:
    flight = feature.properties
    track = _describe(
        SubElement(root, "trk"),
        name=f"Flight {feature.name} from {flight['stop']}",
        desc="Take off {takeoff}, deliver {delivered}, home {drone_home}".format_map(flight),
        type="drone",
    )
    one_way_s = flight["drone_home_s"] - flight["delivered_s"]
    _add_segment(track, view, feature.points, flight["takeoff_s"], flight["takeoff_s"] + one_way_s)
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
    longitude, latitude = np.round(unwrapped(at, 0), 8)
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

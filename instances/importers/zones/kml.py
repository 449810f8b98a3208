"""Zones in KML and KMZ: every placemark of every folder and document."""

import html
import re
from collections.abc import Iterator
from functools import partial
from pathlib import PurePosixPath
from xml.etree.ElementTree import Element

from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.importers.inputs.frames import LON_LAT
from instances.importers.inputs.layers import Json, positions
from instances.importers.inputs.sources import parse_xml, unzipped
from instances.importers.inputs.words import folded, text_of
from instances.importers.zones.attributes import unnested
from instances.importers.zones.features import record
from instances.importers.zones.heights import floor_of
from instances.importers.zones.radii import has_radius, radius_m
from instances.importers.zones.records import Area, Circle, Line, Shape, Volume, ZoneRecord

_TABLE_ROW = re.compile(r"(?i)<t[dh]\b[^<>]*>([^<]*)</t[dh]>\s*<td\b[^<>]*>([^<]*)</td>\s*</tr>")


def kml_zones(data: bytes, source: object) -> Iterator[ZoneRecord]:
    """A polygon's own altitudes are how it is drawn, not a floor: only attributes give one."""
    documents = {"": data}
    if data.startswith(b"PK"):
        documents = unzipped(data, source, lambda name: name.endswith(".kml"))
    if not documents:
        raise InputError(f"{source}: the archive holds no KML file")
    included = {PurePosixPath(name).name for name in documents if name}
    for name, content in documents.items():
        origin = f"{source}: {name}" if len(documents) > 1 else source
        root = parse_xml(content, origin)
        if root.tag not in ("kml", "Document", "Folder", "Placemark"):
            raise InputError(f"{origin}: is XML, but not KML")
        for link in root.iter("NetworkLink"):
            target = text_of(link.findtext(".//href"))
            if ":" in target or PurePosixPath(target).name not in included:
                raise InputError(
                    f'{origin}: links to "{target}", which may hold zones and is not followed; '
                    "save the linked content as KML in place of the link"
                )
        for number, mark in enumerate(root.iter("Placemark"), start=1):
            place, attributes = f"{origin}: placemark {number}", _attributes(mark)
            known = unnested(attributes)
            volume = Volume(floor_of(known), partial(_shapes, mark, known, place))
            yield record(place, known, [volume], LON_LAT)
        for number, _ in enumerate(root.iter("GroundOverlay"), start=1):
            yield record(f"{origin}: picture {number}", {}, [], LON_LAT)


def _attributes(mark: Element) -> Json:
    """Extended data, and the two-column table that GIS exports put in the description."""
    attributes: Json = {}
    for label, value in _TABLE_ROW.findall(mark.findtext("description") or ""):
        attributes |= dict.fromkeys(html.unescape(label).split("/"), html.unescape(value))
    attributes |= {item.get("name", ""): item.findtext("value") for item in mark.iter("Data")}
    attributes |= {item.get("name", ""): item.text for item in mark.iter("SimpleData")}
    return attributes | folded({"name": mark.findtext("name")})


def _shapes(geometry: Element, attributes: Json, place: str) -> list[Shape]:
    if geometry.tag == "Point" and has_radius(attributes):
        centres = (point for c in geometry.iter("coordinates") for point in _points(c, place))
        return [Circle(centre, radius_m(attributes, place)) for centre in centres]
    if geometry.tag == "Polygon":
        shells = [_points(c, place) for c in geometry.iterfind("outerBoundaryIs//coordinates")]
        holes = [_points(c, place) for c in geometry.iterfind("innerBoundaryIs//coordinates")]
        if not shells:
            raise InputError(f"{place}: a polygon has no outer boundary")
        return [Area([shells[0], *holes]), *(Area([shell]) for shell in shells[1:])]
    if geometry.tag in ("LinearRing", "LineString"):
        lines = [_points(c, place) for c in geometry.iter("coordinates")]
        # KML draws only a polygon's edges straight in degrees, and these along great circles.
        if geometry.tag == "LinearRing":
            return [Area([line], geodesic=True) for line in lines]
        return [Line(line, geodesic=True) for line in lines]
    return [shape for child in geometry for shape in _shapes(child, attributes, place)]


def _points(coordinates: Element, place: str) -> Floats:
    tuples = ",".join(part.strip() for part in (coordinates.text or "").split(",")).split()
    if any(position.count(",") > 2 for position in tuples):
        raise InputError(
            f"{place}: its coordinates should be lon,lat or lon,lat,height, with spaces between"
        )
    return positions([position.split(",") for position in tuples], place)

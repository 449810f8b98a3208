"""A plan as GeoJSON (RFC 7946)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gotplan.reports import geometry
from gotplan.reports.drawing.framing import frame_of
from gotplan.reports.exports.features import features_of
from gotplan.reports.tables import Row, summary_row
from gotplan.reports.view import PlanView
from instances.common.arrays import Floats
from instances.data.notices import NO_AUTHORISATION
from instances.geography.coordinates import near_longitude

# Without this member a GIS would take the metres for degrees.
_PLANAR = {"type": "name", "properties": {"name": 'LOCAL_CS["planar",UNIT["metre",1]]'}}


def geojson_data(view: PlanView) -> dict[str, Any]:
    """One collection, in which the property `layer` says what each feature is."""
    on_globe = view.problem.instance.crs is not None
    plan = list(features_of(view))
    points = np.vstack(
        [feature.points for feature in plan] or [*geometry.places(view.problem).values()]
    )
    frame, _ = frame_of(near_longitude(points, points[0, 0]) if on_globe else points, on_globe)
    features = [
        _feature("zone", name, shape.__geo_interface__, {})
        for name, shape in geometry.zones_near(view.problem, frame)
    ]
    features += [_feature(f.layer, f.name, _shape(f.points, on_globe), f.properties) for f in plan]
    crs = {} if on_globe else {"crs": _PLANAR}
    said = {"summary": summary_row(view), "notices": [*view.notices, NO_AUTHORISATION]}
    return {"type": "FeatureCollection", **crs, **said, "features": features}


def _feature(layer: str, name: str, shape: Any, properties: Row) -> dict[str, Any]:
    known = {key: value for key, value in properties.items() if value is not None}
    named = {"layer": layer, "name": name, **known}
    return {"type": "Feature", "properties": named, "geometry": shape}


def _shape(points: Floats, on_globe: bool) -> dict[str, Any]:
    digits = 8 if on_globe else 3  # a millimetre either way
    if points.ndim == 1:
        return {"type": "Point", "coordinates": points.round(digits).tolist()}
    pieces = _cut_at_date_line(points) if on_globe else [points]
    lines = [np.round(piece, digits).tolist() for piece in pieces]
    if len(lines) == 1:
        return {"type": "LineString", "coordinates": lines[0]}
    return {"type": "MultiLineString", "coordinates": lines}


def _cut_at_date_line(line: Floats) -> Iterator[Floats]:
    """A GIS would draw a step from 179° to -179° the long way round the world."""
    line, entry, first = near_longitude(line, 0), line[:0], 0
    for step in np.flatnonzero(np.abs(np.diff(line[:, 0])) > 180).tolist():
        (x, y), (next_x, next_y) = line[step], near_longitude(line[step + 1], line[step, 0])
        edge = np.copysign(180, x)
        latitude = y if next_x == x else y + (next_y - y) * (edge - x) / (next_x - x)
        yield np.vstack([entry, line[first : step + 1], (edge, latitude)])
        entry, first = np.array([(-edge, latitude)]), step + 1
    yield np.vstack([entry, line[first:]])

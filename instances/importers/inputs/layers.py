"""Layers of features, from GeoJSON, GeoPackage or Shapefile."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from instances.common import limits
from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.files.reading import parse_json, read_text
from instances.importers.inputs.gdal import GDAL_SUFFIXES, gdal_layers
from instances.importers.inputs.sources import Source
from instances.importers.inputs.words import first, folded, text_of, yes_or_no

JSON_SUFFIXES = (".geojson", ".json")
LAYER_SUFFIXES = JSON_SUFFIXES + GDAL_SUFFIXES
_OTHER_JSON = {  # by a member that GeoJSON does not have
    "elements": "Overpass JSON; export it as GeoJSON, or query with [out:xml] and save it as .osm",
    "spatialReference": "Esri JSON; export it as GeoJSON, or query with f=geojson",
    "arcs": "TopoJSON; export it as GeoJSON",
}

Json = dict[str, Any]


class Feature(NamedTuple):
    """A GeoJSON geometry, empty if there is none, and its attributes."""

    geometry: Json
    attributes: Json


class Layer(NamedTuple):
    """Features, and the coordinate system if the file states one."""

    name: str
    crs: str | None
    features: list[Feature]
    incomplete: str | None = None
    """The member by which a server says that it has more features than it sent."""

    def has(self, kind: str) -> bool:
        """Whether some feature has a `Point`, a `LineString` or a `Polygon`."""
        return any(
            part.get("type") in (kind, f"Multi{kind}")
            for feature in self.features
            for part in parts(feature.geometry)
        )


def read_layers(source: Source) -> list[Layer]:
    """Every layer that has geometry, or the one that the source names."""
    if source.suffix in JSON_SUFFIXES:
        return [geojson_layer(parse_json(read_text(source.path), source), source)]
    return [
        Layer(name, crs, [Feature(*row) for row in rows]) for name, crs, rows in gdal_layers(source)
    ]


def pick_layer(source: Source, kind: str, what: str, usual: str) -> Layer:
    """The layer of this kind of geometry that holds `what`; see `Source.pick`."""
    layers = {layer.name: layer for layer in read_layers(source) if layer.has(kind)}
    if not layers:
        raise InputError(f"{source}: has no {kind} features, so it cannot hold the {what}")
    return layers[source.pick(list(layers), what, usual)]


def geojson_layer(data: Any, source: object) -> Layer:
    """A feature collection, a list of features, one feature or one geometry."""
    records = data.get("features", [data]) if isinstance(data, dict) else data
    if isinstance(data, dict) and data.get("type") not in ("FeatureCollection", "Feature"):
        for key in filter(data.__contains__, _OTHER_JSON):
            raise InputError(f"{source}: is {_OTHER_JSON[key]}")
    if not isinstance(records, list):
        raise InputError(f"{source}: should be a GeoJSON FeatureCollection")
    features = [_feature(record, f"{source}: feature {n}") for n, record in enumerate(records, 1)]
    return Layer("", _stated_crs(data), features, incomplete_mark(data, len(features)))


def incomplete_mark(data: Any, count: int, what: str = "features") -> str | None:
    """How a server's answer with so many records says that there are more, if it does."""
    if not isinstance(data, dict):
        return None
    said = folded(data)
    for key in ("properties", "metadata", "meta"):
        said = folded(data[key]) | said if isinstance(data.get(key), dict) else said
    if yes_or_no(text_of(said.get("exceededtransferlimit"))):
        return "exceededTransferLimit"
    if "error" in (remark := text_of(said.get("remark"))):
        return remark[:200]
    total = text_of(first(said, "numbermatched totalfeatures totalcount"))
    if total.isdecimal() and len(total) < 20:
        return f"it has {count:,} of {int(total):,} {what}" if int(total) > count else None
    links = said["links"] if isinstance(said.get("links"), list) else []
    follows = any(isinstance(link, dict) and link.get("rel") == "next" for link in links)
    return "it has a next page" if follows or first(said, "next nextpage") else None


def _feature(record: Any, place: str) -> Feature:
    if not isinstance(record, dict) or not {"geometry", "coordinates", "geometries"} & set(record):
        raise InputError(f"{place}: should be a GeoJSON Feature, with a geometry")
    geometry, attributes = record.get("geometry", record) or {}, record.get("properties") or {}
    if not isinstance(geometry, dict) or not isinstance(attributes, dict):
        raise InputError(f"{place}: its geometry and its properties should be objects")
    return Feature(geometry, ({"id": record["id"]} if "id" in record else {}) | attributes)


def _stated_crs(data: Any) -> str | None:
    crs = data.get("crs") if isinstance(data, dict) else None
    if isinstance(crs, dict):
        inner = crs.get("properties")
        crs = inner.get("name") or inner.get("code") if isinstance(inner, dict) else None
    return text_of(crs) or None


def parts(geometry: Json) -> Iterator[Json]:
    """A geometry, or a collection's members. They inherit what they do not state themselves."""
    members = geometry.get("geometries")
    if not isinstance(members, list):
        yield geometry
        return
    shared = {key: value for key, value in geometry.items() if key != "geometries"}
    for member in members:
        yield from parts(shared | member if isinstance(member, dict) else shared)


def pieces(geometry: Json, kind: str) -> list[Any]:
    """The coordinates of each `kind` in a single or multiple geometry."""
    coordinates = geometry.get("coordinates")
    if geometry.get("type") == f"Multi{kind}" and isinstance(coordinates, list):
        return coordinates
    return [coordinates] if geometry.get("type") in (kind, f"Multi{kind}") else []


def positions(coordinates: Any, place: str) -> Floats:
    """A list of positions as rows of x and y, without heights."""
    try:
        points = np.array(
            [(p[0], p[1]) for p in coordinates if not isinstance(p, str)], dtype=float
        )
        in_range = (np.abs(points) <= limits.NUMBER).all()
        if len(points) == len(coordinates) and points.ndim < 3 and in_range:
            return points.reshape(-1, 2)
    except (TypeError, ValueError, LookupError, OverflowError):
        pass
    raise InputError(f"{place}: its coordinates should be pairs of numbers")

"""Zones in GeoJSON and GIS layers, and in EUROCAE's ED-269 and ED-318, which build on GeoJSON."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from instances.common.errors import InputError
from instances.importers.frames import LON_LAT
from instances.importers.layers import Feature, Json, Layer, geojson_layer, parts, pieces, positions
from instances.importers.words import first, folded, text_of
from instances.importers.zones.heights import floor_of
from instances.importers.zones.radii import has_radius, radius_m
from instances.importers.zones.records import Area, Circle, Line, Shape, Volume, ZoneRecord
from instances.importers.zones.schedules import schedule_of

_LABELS = ["restriction", "restrictio", "restrictiontype", "type", "class", "airspaceclass"]
_LABELS += ["airspacetype", "typecode", "category"]
_GEOMETRIES = ("Point", "LineString", "Polygon")


def json_zones(data: Any, source: object) -> Iterator[ZoneRecord]:
    """The zones of any of the JSON formats."""
    records = data
    if isinstance(data, dict):
        records = first(folded(data), "features uaszonelist uaszones zones")
        records = [data] if records is None else records
    if not isinstance(records, list) or not any(map(_is_ed269, records)):
        layer = geojson_layer(
            data | {"features": records} if isinstance(data, dict) else data, source
        )
        yield from layer_zones(layer, source)
        return
    for number, zone in enumerate(records, start=1):
        place = f"{source}: zone {number}"
        volumes: list[Any] = _listed(zone.get("geometry")) if isinstance(zone, dict) else [None]
        if not all(isinstance(volume, dict) for volume in volumes):
            raise InputError(
                f"{place}: should be an ED-269 zone, with a list of volumes as geometry"
            )
        yield record(place, zone, [_ed269_volume(volume, place) for volume in volumes], LON_LAT)


def layer_zones(layer: Layer, source: object, among_others: bool = False) -> Iterator[ZoneRecord]:
    """A layer's zones. `among_others`, a layer of lines is taken for something else."""
    other = among_others and not layer.has("Polygon") and layer.has("LineString")
    for number, feature in enumerate(layer.features, start=1):
        place = f"{source}: {f'layer {layer.name}, ' * among_others}feature {number}"
        volumes = [_volume(part, feature, place) for part in parts(feature.geometry)]
        zone = record(place, feature.attributes, volumes, layer.crs)
        yield zone._replace(no_zone="in a layer of lines") if other else zone


def record(place: str, attributes: Json, volumes: list[Volume], crs: str | None) -> ZoneRecord:
    """A zone with the name, the labels and the schedule that its attributes state."""
    known = folded(attributes)
    names = (_text(known.get(key)) for key in ("name", "title", "identifier", "id"))
    labels = [text for key in _LABELS if (text := _text(known.get(key)))]
    name = next(filter(None, names), place.rpartition(": ")[2])
    return ZoneRecord(place, name, labels, volumes, schedule_of(known), crs)


def _text(value: Any) -> str:
    """ED-318 gives a text in several languages; English is taken, else the first."""
    texts = [item if isinstance(item, dict) else {"text": item} for item in _listed(value)]
    english = [text for text in texts if text_of(text.get("lang")).startswith("en")]
    return text_of((english or texts or [{}])[0].get("text"))


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _is_ed269(zone: Any) -> bool:
    volumes = _listed(zone.get("geometry")) if isinstance(zone, dict) else []
    return any(isinstance(volume, dict) and "horizontalProjection" in volume for volume in volumes)


def _ed269_volume(volume: Json, place: str) -> Volume:
    outline = volume.get("horizontalProjection")
    geometry = outline if isinstance(outline, dict) and outline else {"type": "missing"}
    return Volume(floor_of(folded(volume)), partial(_shapes, geometry, {}, place))


def _volume(geometry: Json, feature: Feature, place: str) -> Volume:
    """The limits are in the geometry's ED-318 layer, in an ED-269 volume, or plain attributes."""
    attributes = folded(feature.attributes)
    if isinstance(layer := geometry.get("layer"), dict):
        floor = floor_of({"uom": "m"} | folded(layer))
    else:
        nested = [folded(v) for v in _listed(attributes.get("geometry")) if isinstance(v, dict)]
        floors = [floor_of(volume) for volume in nested or [attributes]]
        floor = min(floors)._replace(above_sea=any(floor.above_sea for floor in floors))
    return Volume(floor, partial(_shapes, geometry, attributes, place))


def _shapes(geometry: Json, attributes: Json, place: str) -> list[Shape]:
    kind = geometry.get("type")
    if kind == "Circle":
        centre = geometry.get("center", geometry.get("coordinates"))
        return [Circle(positions([centre], place)[0], radius_m(folded(geometry), place))]
    if geometry and str(kind).removeprefix("Multi") not in _GEOMETRIES:
        raise InputError(f'{place}: a geometry of type "{kind}" is not understood')
    shapes: list[Shape] = [Line(positions(line, place)) for line in pieces(geometry, "LineString")]
    for rings in pieces(geometry, "Polygon"):
        shapes.append(Area([positions(ring, place) for ring in _rings(rings)]))
    extent = geometry.get("extent")
    stated = attributes | folded(extent if isinstance(extent, dict) else geometry)
    if has_radius(stated) or extent is not None:
        centres = positions(pieces(geometry, "Point"), place)
        shapes += [Circle(centre, radius_m(stated, place)) for centre in centres]
    return shapes


def _rings(rings: Any) -> list[Any]:
    """Some ED-269 files give one bare ring in place of a list of rings."""
    if isinstance(rings, list) and all(isinstance(ring, list) for ring in rings):
        bare = rings and rings[0] and not isinstance(rings[0][0], list)
        return [rings] if bare else rings
    return [rings]

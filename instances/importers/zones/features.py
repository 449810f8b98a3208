"""Zones in GeoJSON and GIS layers, and in EUROCAE's ED-269 and ED-318, which build on GeoJSON."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from instances.common.errors import InputError
from instances.data.import_facts import IN_A_LAYER_OF_LINES
from instances.importers.inputs.frames import LON_LAT
from instances.importers.inputs.layers import Json, Layer, geojson_layer, parts, pieces, positions
from instances.importers.inputs.words import first, fold, folded, text_of
from instances.importers.zones.attributes import is_openaip, labels_of, listed, name_of, unnested
from instances.importers.zones.heights import floor_of
from instances.importers.zones.radii import has_radius, radius_m
from instances.importers.zones.records import Area, Circle, Line, Shape, Volume, ZoneRecord
from instances.importers.zones.schedules import schedule_of

_GEOMETRIES = ("Point", "LineString", "Polygon")


def json_zones(data: Any, source: object) -> Iterator[ZoneRecord]:
    """The zones of any of the JSON formats."""
    records = data
    if isinstance(data, dict):
        records = first(folded(data), "features uaszonelist uaszones zones items")
        records = [data] if records is None else records
    if not isinstance(records, list) or not any(map(_is_ed269, records)):
        records = list(map(_as_feature, records)) if isinstance(records, list) else records
        layer = geojson_layer(
            data | {"features": records} if isinstance(data, dict) else records, source
        )
        yield from layer_zones(layer, source)
        return
    for number, zone in enumerate(records, start=1):
        place = f"{source}: zone {number}"
        volumes: list[Any] = listed(zone.get("geometry")) if isinstance(zone, dict) else [None]
        if not all(isinstance(volume, dict) for volume in volumes):
            raise InputError(
                f"{place}: should be an ED-269 zone, with a list of volumes as geometry"
            )
        own = [_ed269_volume(volume, place) for volume in volumes]
        yield record(place, unnested(zone), own, LON_LAT)


def layer_zones(layer: Layer, source: object, among_others: bool = False) -> Iterator[ZoneRecord]:
    """A layer's zones. `among_others`, a layer of lines is taken for something else."""
    other = among_others and not layer.has("Polygon") and layer.has("LineString")
    for number, feature in enumerate(layer.features, start=1):
        place = f"{source}: {f'layer {layer.name}, ' * among_others}feature {number}"
        known = unnested(feature.attributes)
        volumes = [_volume(part, known, place) for part in parts(feature.geometry)]
        zone = record(place, known, volumes, layer.crs)
        yield zone._replace(no_zone=IN_A_LAYER_OF_LINES) if other else zone


def record(place: str, known: Json, volumes: list[Volume], crs: str | None) -> ZoneRecord:
    """A zone with the name, the labels and the schedule that its `unnested` attributes state."""
    name, code = name_of(known) or place.rpartition(": ")[2], text_of(known.get("type"))
    zone = ZoneRecord(place, name, labels_of(known), volumes, schedule_of(known), crs)
    return zone._replace(code=code) if is_openaip(known) else zone


def _as_feature(item: Any) -> Any:
    """openAIP's own JSON has a zone's attributes beside its geometry."""
    if isinstance(item, dict) and "properties" not in item and is_openaip(folded(item)):
        own = {key: value for key, value in item.items() if key != "geometry"}
        return {"geometry": item.get("geometry"), "properties": own}
    return item


def _is_ed269(zone: Any) -> bool:
    volumes = listed(zone.get("geometry")) if isinstance(zone, dict) else []
    return any(isinstance(volume, dict) and "horizontalProjection" in volume for volume in volumes)


def _ed269_volume(volume: Json, place: str) -> Volume:
    outline = volume.get("horizontalProjection")
    geometry = outline if isinstance(outline, dict) and outline else {"type": "missing"}
    return Volume(floor_of(folded(volume)), partial(_shapes, geometry, {}, place, geodesic=True))


def _volume(geometry: Json, attributes: Json, place: str) -> Volume:
    """The limits are in an ED-318 layer, in an ED-269 volume, or plain attributes."""
    layers = (geometry.get("layer"), attributes.get("verticallayer"), attributes.get("layer"))
    if layer := next((layer for layer in layers if isinstance(layer, dict) and layer), None):
        # ED-318's default is for a layer that omits its unit. An empty one is in doubt.
        default = {} if "uom" in map(fold, layer) else {"uom": "m"}
        floor = floor_of(default | folded(layer))
    else:
        nested = [folded(v) for v in listed(attributes.get("geometry")) if isinstance(v, dict)]
        floors = [floor_of(volume) for volume in nested or [attributes]]
        floor = min(floors, key=lambda own: own.metres)
        floor = floor._replace(above_sea=any(own.above_sea for own in floors))
    return Volume(floor, partial(_shapes, geometry, attributes, place, is_openaip(attributes)))


def _shapes(geometry: Json, attributes: Json, place: str, geodesic: bool) -> list[Shape]:
    kind = geometry.get("type")
    if kind == "Circle":
        centre = geometry.get("center", geometry.get("coordinates"))
        return [Circle(positions([centre], place)[0], radius_m(folded(geometry), place))]
    if geometry and str(kind).removeprefix("Multi") not in _GEOMETRIES:
        raise InputError(f'{place}: a geometry of type "{kind}" is not understood')
    shapes: list[Shape] = [Line(positions(line, place)) for line in pieces(geometry, "LineString")]
    for rings in pieces(geometry, "Polygon"):
        shapes.append(Area([positions(ring, place) for ring in _rings(rings)], 0, geodesic))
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

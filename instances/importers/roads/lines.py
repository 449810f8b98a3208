"""Roads drawn as lines in a GIS layer."""

import re

import numpy as np

from instances.importers.account import Account
from instances.importers.frames import geojson_system
from instances.importers.layers import JSON_SUFFIXES, Json, parts, pick_layer, pieces, positions
from instances.importers.roads.network import RoadBuilder, RoadMap
from instances.importers.roads.tags import NO_ROAD
from instances.importers.sources import Source
from instances.importers.words import first, folded, text_of

_OTHER_TAGS = re.compile(r'"([^"]+)"=>"([^"]*)"')


def read_lines(source: Source, builder: RoadBuilder, crs: str | None, account: Account) -> RoadMap:
    """Lines join wherever they share a vertex, to a centimetre; a mere crossing is a bridge."""
    layer = pick_layer(source, "LineString", "roads", "road|edge|street|highway|link|line")
    tagged = [_tags(feature.attributes) for feature in layer.features]
    _spell_out_directions(tagged, source, account)
    has_highways = any("highway" in tags for tags in tagged)
    for number, (feature, tags) in enumerate(zip(layer.features, tagged, strict=True), start=1):
        place = f"{source}: feature {number}"
        lines = [line for part in parts(feature.geometry) for line in pieces(part, "LineString")]
        if not lines:
            builder.tally.left_out["not a line"] += 1
        elif has_highways and "highway" not in tags and _is_from_osm(tags):
            builder.tally.left_out[NO_ROAD] += 1
        elif way := builder.admit(tags, place):
            for points in (positions(line, place) for line in lines):
                keys = np.where(np.abs(points) <= 180, points.round(7), points.round(2)).tolist()
                vertices = zip(map(tuple, keys), points.tolist(), strict=True)
                builder.add([builder.vertex(key, point) for key, point in vertices], way)
    stated = layer.crs
    if stated is None and source.suffix in JSON_SUFFIXES:
        stated = geojson_system(crs, builder.raw_points, source)
    return builder.finish(stated, crs)


def _tags(attributes: Json) -> Json:
    """Exports of OpenStreetMap put most tags together in one attribute."""
    nested = attributes.get("tags")
    packed = dict(_OTHER_TAGS.findall(text_of(attributes.get("other_tags"))))
    return folded(packed | (nested if isinstance(nested, dict) else {}) | attributes)


def _is_from_osm(tags: Json) -> bool:
    """A line that the planner drew into such a layer has no id of OpenStreetMap's."""
    return "osmid" in tags or text_of(tags.get("id")).startswith(("way/", "relation/"))


def _spell_out_directions(tagged: list[Json], source: Source, account: Account) -> None:
    """In Geofabrik's and HERE's layers F is forward, T backward, B both; else F is false."""
    letters = [text_of(first(tags, "oneway dirtravel")).upper() for tags in tagged]
    if "B" in letters or any({"fclass", "dirtravel"} & set(tags) for tags in tagged):
        for tags, letter in zip(tagged, letters, strict=True):
            if letter in ("F", "T"):
                tags["oneway"] = "forward" if letter == "F" else "backward"
    elif {"F", "T"} & set(letters):
        account.warnings.append(
            f"{source}: oneway T and F are read as true and false; "
            "write FT and TF if they mean along and against the line"
        )

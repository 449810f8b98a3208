"""Roads drawn as lines in a GIS layer."""

import math
import re
from collections.abc import Hashable

import numpy as np

from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.importers.account import Account
from instances.importers.inputs.frames import geojson_system
from instances.importers.inputs.layers import (
    JSON_SUFFIXES,
    Json,
    parts,
    pick_layer,
    pieces,
    positions,
)
from instances.importers.inputs.sources import Source
from instances.importers.inputs.words import first, fold, folded, text_of
from instances.importers.roads.builder import RoadBuilder
from instances.importers.roads.classes import NO_ROAD
from instances.importers.roads.ferries import is_ferry
from instances.importers.roads.graphs import osmnx_edge, own_direction, stated_amount
from instances.importers.roads.network import RoadMap
from instances.importers.roads.overture import (
    OVERTURE_KEYS,
    course_of,
    is_overture,
    listed,
    stretches,
)
from instances.importers.roads.transitions import Segment, prohibited, segment_of

_OTHER_TAGS = re.compile(r'"([^"]+)"=>"([^"]*)"')


def read_lines(source: Source, builder: RoadBuilder, crs: str | None, account: Account) -> RoadMap:
    """Lines join wherever they share a vertex, to a centimetre; a mere crossing is a bridge."""
    layer = pick_layer(source, "LineString", "roads", "road|edge|street|highway|link|line")
    tagged = [_tags(feature.attributes) for feature in layer.features]
    _spell_out_directions(tagged, source, account)
    has_highways = any("highway" in tags for tags in tagged)
    edges = {osmnx_edge(*_ends(tags), tags) for tags in tagged} - {None}
    segments: dict[str, Segment] = {}
    for number, (feature, tags) in enumerate(zip(layer.features, tagged, strict=True), start=1):
        place = f"{source}: feature {number}"
        lines = [line for part in parts(feature.geometry) for line in pieces(part, "LineString")]
        builder.attributes.update((key, None) for key in feature.attributes if _counts(key, tags))
        builder.remarks["census"] += "mtfcc" in tags and "oneway" not in tags
        if not lines:
            for point in pieces(feature.geometry, "Point") if "barrier" in tags else ():
                builder.guard(_keys(positions([point], place))[0], tags)
            builder.tally.left_out["not a line"] += 1
        elif has_highways and "highway" not in tags and _is_from_osm(tags) and not is_ferry(tags):
            builder.tally.left_out[NO_ROAD] += 1
        elif is_overture(tags):
            for line in lines:
                segment = _add_segment(positions(line, place), tags, place, builder)
                segments[text_of(tags.get("id")) or place] = segment
        elif way := builder.admit(tags, place):
            start, end = _ends(tags)  # OSMnx's layers name their edges' nodes
            way = own_direction(way, osmnx_edge(end, start, tags) in edges)
            time_s = stated_amount(tags, "traveltime", place) if start else math.nan
            for line in lines:
                builder.add(_vertices(positions(line, place), builder), way, time_s=time_s)
    for segment in segments.values():
        for paths in prohibited(segment, segments):
            builder.restrict(paths)
    builder.incomplete = layer.incomplete
    stated = layer.crs
    if stated is None and source.suffix in JSON_SUFFIXES:
        stated = geojson_system(crs, builder.raw_points, source)
    return builder.finish(stated, crs)


def _keys(points: Floats) -> list[Hashable]:
    rounded = np.where(np.abs(points) <= 180, points.round(7), points.round(2))
    return list(map(tuple, rounded.tolist()))


def _vertices(points: Floats, builder: RoadBuilder) -> list[int]:
    return list(map(builder.vertex, _keys(points), points.tolist()))


def _add_segment(points: Floats, tags: Json, place: str, builder: RoadBuilder) -> Segment:
    """Add one of Overture's segments. Each of its stretches counts as a road."""
    try:
        course = course_of(points, tags)
        found = list(stretches(course, tags, builder.rules))
        segment = segment_of(_keys(course.points), course, tags, builder.rules)
    except (TypeError, ValueError, LookupError, AttributeError):
        raise InputError(f"{place}: its rules are not in the form of Overture's segments") from None
    for stretch, own in found:
        if way := builder.admit(own, place):
            builder.add(_vertices(course.points[stretch], builder), way)
    return segment


def _ends(tags: Json) -> tuple[str, str]:
    return (text_of(tags.get("u")), text_of(tags.get("v"))) if "osmid" in tags else ("", "")


def _counts(name: str, tags: Json) -> bool:
    """Whether an attribute has a value that Overture's reader does not take."""
    key = fold(name)
    is_read = key in OVERTURE_KEYS and listed(tags, key)
    return tags.get(key) not in (None, [], "[]") and not is_read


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

"""Which kind of road a line is, if it is one at all."""

import re

from instances.importers.inputs.words import first, text_of, yes_or_no
from instances.importers.roads.access import Tags, values
from instances.importers.roads.speeds import CLASS_KMH

NO_ROAD = "footpath, railway or other line that is no road"
WITHDRAWN = "deleted, disused or not yet built"

_BY_PERMISSION = {"track", "pedestrian"}
_NO_ROAD_WORDS = re.compile(
    r"\b(foot ?(way|path|bridge)?|path|trail|step|stair|sidewalk|walkway|(bi)?cycle ?(way|path)?"
    r"|bridleway|corridor|platform|elevator|rail(way|road)?|tram(way)?|subway|funicular|ferry"
    r"|runway|taxiway|river|stream|canal|busway|guideway|raceway|escape|construction|proposed"
    r"|planned|abandoned|disused|razed|ferrata|ladder|rest area)s?\b"
)
_OTHER_LINES = ("railway", "waterway", "aerialway", "aeroway")
# A road authority's layer may use these names for other things, such as a route's number.
_OTHER_IN_OSM = ["power", "barrier", "boundary", "natural", "building", "manmade"]
_OTHER_IN_OSM += ["route", "landuse"]
_CLASS_KEYS = ["highway", "fclass", "roadclass", "class", "roadtype", "type", "subtype", "info"]
_CLASS_KEYS += ["category", "kind", "objtype"]
_CLASS_WORDS = {name: name for name in CLASS_KMH} | {"local": "residential"}
_CLASS_WORDS |= {"streets": "residential", "freeway": "motorway", "highways": "trunk"}
_CLASS_WORDS |= {"driveway": "service", "alley": "service", "aisle": "service"}
_CENSUS = {"s1100": "motorway", "s1200": "secondary", "s1400": "residential", "s1500": "track"}
_CENSUS |= {"s1630": "motorway_link", "s1640": "service", "s1730": "service", "s1780": "service"}
_CENSUS_PRIVATE = ("s1740", "s1750")
_STATUS_KEYS = ("status", "roadstatus", "lifecycle", "lifecyclestatus", "state", "damagegra")
_GONE = re.compile(
    r"(withdrawn|retired|deleted|removed|abandoned|disused|demolished|destroyed|decommissioned"
    r"|closed|inactive|historic|proposed|planned|unbuilt|not.built|(under.?)?construction|impassable)"
)
_STAGES = ("disused", "abandoned", "proposed", "razed", "demolished", "deleted", "retired")
KEYS = [*_CLASS_KEYS, *_OTHER_LINES, *_OTHER_IN_OSM, *_STATUS_KEYS, *_STAGES, "mtfcc", "tracktype"]
KEYS += ["area", "service", "impassable", "smoothness"]
"""All that this module reads."""


class Barred(Exception):
    """The truck may not drive this line. The message is the reason."""


def is_withdrawn(tags: Tags) -> bool:
    """Whether a road is marked as gone, closed or not yet built."""
    return any(
        _GONE.fullmatch(text_of(tags[key]).lower()) for key in _STATUS_KEYS if key in tags
    ) or any(yes_or_no(text_of(tags[key])) for key in _STAGES if key in tags)


def road_classes(tags: Tags, is_signed: bool) -> list[str]:
    """The classes that the line has, or one empty one if it names none that is known."""
    if "highway" not in tags and _is_other_line(tags):
        raise Barred(NO_ROAD)
    if "mtfcc" in tags and "highway" not in tags:
        return [_census_class(text_of(tags["mtfcc"]).lower())]
    keys = ["highway"] if "highway" in tags else [key for key in _CLASS_KEYS if key in tags]
    kinds = [[_class_named(value) for value in values(tags[key])] for key in keys]
    known = next((list(filter(None, named)) for named in kinds if any(named)), [""])
    # Only OpenStreetMap's own vocabulary has the signs that would open a track.
    from_osm = "highway" in tags or "fclass" in tags or tags.get("subtype") == "road"
    if (_BY_PERMISSION if from_osm else {"pedestrian"}) & set(known) and not is_signed:
        paved = "pedestrian" not in known and "grade1" in f"{first(tags, 'tracktype fclass')}"
        if not paved:
            raise Barred("track or pedestrian street that is not signed as open")
    if tags.get("area") == "yes" or tags.get("service") == "emergency_access":
        raise Barred("square or emergency access")
    if tags.get("impassable") == "yes" or tags.get("smoothness") == "impassable":
        raise Barred("barred to trucks")
    return known


def _census_class(code: str) -> str:
    if code in _CENSUS_PRIVATE:
        raise Barred("barred to trucks")
    if _CENSUS.get(code) == "track":
        raise Barred("trail for four-wheel drive")
    if code not in _CENSUS:
        raise Barred(NO_ROAD)
    return _CENSUS[code]


def _is_other_line(tags: Tags) -> bool:
    """OpenStreetMap's values are words in lower case, unlike `A 13`, `3` or `No`."""
    stated = [text_of(tags.get(key)) for key in _OTHER_IN_OSM]
    stated = [value for value in stated if re.fullmatch("[a-z_]+", value)]
    stated += [text_of(tags[key]) for key in _OTHER_LINES if key in tags]
    return tags.get("subtype") == "rail" or any(yes_or_no(v) is not False for v in stated)


def _class_named(value: str) -> str:
    if value in CLASS_KMH:
        return value
    words = re.findall("[a-z]+", value)
    if _NO_ROAD_WORDS.search(" ".join(words)):
        raise Barred(NO_ROAD)
    return next((kind for word, kind in _CLASS_WORDS.items() if word in words), "")

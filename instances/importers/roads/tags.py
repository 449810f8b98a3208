"""Whether a truck may drive a road, in which direction and how fast, from its attributes.

The vocabulary is OpenStreetMap's, with the names that GIS layers commonly use beside it.
Keys are folded: `oneway:hgv` is `onewayhgv`.
"""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from instances.importers.roads.access import (
    VEHICLES,
    Access,
    Tags,
    is_locked,
    signed,
    values,
    within_limits,
)
from instances.importers.roads.ferries import duration_s, is_ferry
from instances.importers.roads.rules import RoadRules
from instances.importers.roads.speeds import CLASS_KMH, FERRY_KMH, limit_kmh
from instances.importers.words import first, text_of, yes_or_no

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
ONEWAY_KEYS = " ".join(f"oneway{vehicle}" for vehicle in VEHICLES) + " oneway isoneway dirtravel"
_DIRECTIONS = {
    **dict.fromkeys(("ft", "forward", "forwards", "oneway"), (True, False)),
    **dict.fromkeys(("-1", "tf", "reverse", "reversed", "backward", "backwards"), (False, True)),
    **dict.fromkeys(("b", "both", "twoway", "alternating"), (True, True)),
    "reversible": (False, False),  # its direction changes with the time of day
}
_READ = re.compile(
    "|".join(
        [
            *(f"{key}.*" for key in (*VEHICLES, "access", "max", "oneway", "speed", "zone")),
            *(*_CLASS_KEYS, *_OTHER_LINES, *_OTHER_IN_OSM, *_STATUS_KEYS, *_STAGES),
            "isoneway|dirtravel|junction|reversed|sourcemaxspeed.*|mtfcc|tracktype|area|service",
            "impassable|smoothness|locked|hov|tunnel|motorroad|duration|foot|bicycle",
        ]
    )
)


class Passage(NamedTuple):
    """The truck's speed along a line and against it: None if it may not, NaN for its own."""

    forward_kmh: float | None
    backward_kmh: float | None
    may_stop: bool
    local: tuple[bool, bool] = (False, False)
    """Whether it is for local traffic, along and against."""
    ferry: bool = False
    time_s: float = math.nan


class Barred(Exception):
    """The truck may not drive this line. The message is the reason."""


def telling(tags: Tags) -> tuple[tuple[str, str], ...]:
    """The tags that `passage` reads. Most roads share theirs with many others."""
    own = tuple((key, text_of(value)) for key, value in tags.items() if _is_read(key))
    return (*own, ("osmid", text_of(tags.get("osmid")))) if "tunnel" in tags else own


@lru_cache(maxsize=4096)
def _is_read(key: str) -> bool:
    return bool(_READ.fullmatch(key))


def passage(tags: Tags, directed: bool = False, rules: RoadRules | None = None) -> Passage:
    """How the truck may drive a line. A `directed` one is one-way unless it says otherwise."""
    rules, ferry = rules or RoadRules(), is_ferry(tags)
    # OSMnx keeps a way's tags as they are on the edge that runs against it.
    ways = ("forward", "backward")[:: -1 if values(tags.get("reversed")) == ["true"] else 1]
    signs = [signed(tags, way, rules) for way in ways]
    if _is_withdrawn(tags):
        raise Barred(WITHDRAWN)
    if ferry and not rules.ferries:
        raise Barred("ferry, without --ferries")
    if ferry and signs == [None, None] and {"foot", "bicycle"} & set(tags):
        raise Barred("ferry that is not signed for vehicles")
    kinds = [""] if ferry else _road_classes(tags, is_signed=any(signs))
    access = [
        Access.BARRED if not may or is_locked(tags) else Access.OPEN if sign is None else sign
        for may, sign in zip(_directions(tags, directed), signs, strict=True)
    ]
    if not any(access):
        raise Barred("barred to trucks")
    access = [min(a, within_limits(tags, w, rules)) for a, w in zip(access, ways, strict=True)]
    if not any(access):
        raise Barred("too low or too weak for the truck")
    kind = min(kinds, key=lambda kind: CLASS_KMH.get(kind, 0))
    along, against = (
        None if not own else FERRY_KMH if ferry else limit_kmh(tags, way, kind)
        for own, way in zip(access, ways, strict=True)
    )
    local = (access[0] == Access.LOCAL, access[1] == Access.LOCAL)
    time_s = duration_s(tags) if ferry else math.nan
    return Passage(along, against, not ferry and _may_stop(tags, kinds), local, ferry, time_s)


def _may_stop(tags: Tags, kinds: list[str]) -> bool:
    # Where OSMnx merged several ways, one short underpass gives the whole edge its tag.
    in_tunnel = values(tags.get("tunnel")) in (["yes"], ["t"], ["true"], ["1"])
    if in_tunnel and len(values(tags.get("osmid"))) < 2:
        return False
    is_motorway = any(kind.startswith("motorway") for kind in kinds)
    return not (is_motorway or "yes" in values(tags.get("motorroad")))


def _is_withdrawn(tags: Tags) -> bool:
    return any(
        _GONE.fullmatch(text_of(tags[key]).lower()) for key in _STATUS_KEYS if key in tags
    ) or any(yes_or_no(text_of(tags[key])) for key in _STAGES if key in tags)


def _road_classes(tags: Tags, is_signed: bool) -> list[str]:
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


def _directions(tags: Tags, directed: bool) -> tuple[bool, bool]:
    stated = values(first(tags, ONEWAY_KEYS))
    if not stated:
        circles = {"roundabout", "circular"} & set(values(tags.get("junction")))
        return True, not (directed or circles or tags.get("highway") == "motorway")
    along, against = zip(*map(_direction, stated), strict=True)
    return all(along), all(against)


def _direction(value: str) -> tuple[bool, bool]:
    if (one_way := yes_or_no(value)) is not None:
        return True, not one_way
    if (word := re.sub(r"(?<=[a-z])[-_ ]|\.0$", "", value)) in _DIRECTIONS:
        return _DIRECTIONS[word]
    raise ValueError(f'oneway: "{value}" is not yes, no or -1')

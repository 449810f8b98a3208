"""Whether a truck may drive a road, in which direction and how fast, from its attributes.

The vocabulary is OpenStreetMap's, with the names that GIS layers commonly use beside it.
Keys are folded: `oneway:hgv` is `onewayhgv`.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from instances.importers.roads.speeds import CLASS_KMH, limit_kmh
from instances.importers.words import first, text_of, yes_or_no

Tags = Mapping[str, Any]

NO_ROAD = "footpath, railway or other line that is no road"

_VEHICLES = ("hgv", "goods", "motorcar", "motorvehicle", "vehicle")  # the most specific first
_OPEN = {"yes", "true", "1", "permissive", "designated", "official", "public", "discouraged"}
_OPEN |= {"destination", "delivery", "customers"}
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
_ONEWAY_KEYS = " ".join(f"oneway{vehicle}" for vehicle in _VEHICLES) + " oneway isoneway dirtravel"
_DIRECTIONS = {
    **dict.fromkeys(("ft", "forward", "forwards", "oneway"), (True, False)),
    **dict.fromkeys(("-1", "tf", "reverse", "reversed", "backward", "backwards"), (False, True)),
    **dict.fromkeys(("b", "both", "twoway", "alternating"), (True, True)),
    "reversible": (False, False),  # its direction changes with the time of day
}
_PASSABLE = {"no", "gate", "lift_gate", "swing_gate", "sliding_gate", "cattle_grid", "entrance"}
_PASSABLE |= {"toll_booth", "border_control", "checkpoint", "height_restrictor", "sally_port"}
_PASSABLE |= {"arch", "kerb", "bump_gate"}


class Passage(NamedTuple):
    """The truck's speed along a line and against it: None if it may not, NaN for its own."""

    forward_kmh: float | None
    backward_kmh: float | None
    may_stop: bool


class Barred(Exception):
    """The truck may not drive this line. The message is the reason."""


def passage(tags: Tags, directed: bool = False) -> Passage:
    """How the truck may drive a line. A `directed` one is one-way unless it says otherwise."""
    kind = _road_class(tags)
    along, against = _directions(tags, directed)
    along &= _may_enter(tags, "forward") is not False
    against &= _may_enter(tags, "backward") is not False
    if not (along or against):
        raise Barred("barred to trucks")
    in_tunnel = text_of(tags.get("tunnel")).lower() in ("yes", "t", "true")
    return Passage(
        limit_kmh(tags, "forward", kind) if along else None,
        limit_kmh(tags, "backward", kind) if against else None,
        may_stop=not (kind.startswith("motorway") or in_tunnel),
    )


def stops_trucks(tags: Tags) -> bool:
    """Whether a barrier at a node closes the road."""
    allowed = _may_enter(tags, "")
    return tags["barrier"] not in _PASSABLE if allowed is None else not allowed


def _values(value: Any) -> list[str]:
    """OSMnx gives a list, or its text, where it merged ways that differ."""
    text = text_of(value).lower()
    return [part.strip(" '\"") for part in text[1:-1].split(",")] if text[:1] == "[" else [text]


def _road_class(tags: Tags) -> str:
    """The slowest class that the line has, or nothing if it names none that is known."""
    if "highway" not in tags and _is_other_line(tags):
        raise Barred(NO_ROAD)
    keys = ["highway"] if "highway" in tags else [key for key in _CLASS_KEYS if key in tags]
    kinds = [[_class_named(value) for value in _values(tags[key])] for key in keys]
    known = next((list(filter(None, named)) for named in kinds if any(named)), [""])
    # Only OpenStreetMap's own vocabulary has the signs that would open a track.
    unsigned = _BY_PERMISSION if "highway" in tags or "fclass" in tags else {"pedestrian"}
    if unsigned & set(known) and not _may_enter(tags, ""):
        paved = "pedestrian" not in known and "grade1" in f"{first(tags, 'tracktype fclass')}"
        if not paved:
            raise Barred("track or pedestrian street that is not signed as open")
    if tags.get("area") == "yes" or tags.get("service") == "emergency_access":
        raise Barred("square or emergency access")
    if tags.get("impassable") == "yes" or tags.get("smoothness") == "impassable":
        raise Barred("barred to trucks")
    return min(known, key=lambda kind: CLASS_KMH.get(kind, 0))


def _is_other_line(tags: Tags) -> bool:
    """OpenStreetMap's values are words in lower case, unlike `A 13`, `3` or `No`."""
    values = [text_of(tags.get(key)) for key in _OTHER_IN_OSM]
    values = [value for value in values if re.fullmatch("[a-z_]+", value)]
    values += [text_of(tags[key]) for key in _OTHER_LINES if key in tags]
    return any(yes_or_no(value) is not False for value in values)


def _class_named(value: str) -> str:
    if value in CLASS_KMH:
        return value
    words = re.findall("[a-z]+", value)
    if _NO_ROAD_WORDS.search(" ".join(words)):
        raise Barred(NO_ROAD)
    return next((kind for word, kind in _CLASS_WORDS.items() if word in words), "")


def _may_enter(tags: Tags, direction: str) -> bool | None:
    for vehicle in (*_VEHICLES, "access"):
        value = tags.get(vehicle + direction, tags.get(vehicle))
        stated = [v for v in _values(value) if v not in ("", "unknown", "nan", "none", "null")]
        if stated:
            return all(_OPEN & set(re.split(r"\s*[;,]\s*", part)) for part in stated)
    return None


def _directions(tags: Tags, directed: bool) -> tuple[bool, bool]:
    stated = [v for v in _values(first(tags, _ONEWAY_KEYS)) if v not in ("", "nan", "none", "null")]
    if not stated:
        circles = {"roundabout", "circular"} & set(_values(tags.get("junction")))
        return True, not (directed or circles or tags.get("highway") == "motorway")
    along, against = zip(*map(_direction, stated), strict=True)
    return all(along), all(against)


def _direction(value: str) -> tuple[bool, bool]:
    if (one_way := yes_or_no(value)) is not None:
        return True, not one_way
    if (word := re.sub(r"(?<=[a-z])[-_ ]|\.0$", "", value)) in _DIRECTIONS:
        return _DIRECTIONS[word]
    raise ValueError(f'oneway: "{value}" is not yes, no or -1')

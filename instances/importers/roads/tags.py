"""Whether a truck may drive a road, in which direction and how fast, from its attributes.

The vocabulary is OpenStreetMap's, with the names that GIS layers commonly use beside it.
Keys are folded: `oneway:hgv` is `onewayhgv`.
"""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from instances.importers.inputs.words import first, text_of, yes_or_no
from instances.importers.roads.access import (
    VEHICLES,
    Access,
    Tags,
    is_locked,
    signed,
    values,
    within_limits,
)
from instances.importers.roads.classes import KEYS, WITHDRAWN, Barred, is_withdrawn, road_classes
from instances.importers.roads.ferries import duration_s, is_ferry
from instances.importers.roads.rules import RoadRules
from instances.importers.roads.speeds import CLASS_KMH, FERRY_KMH, limit_kmh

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
            *KEYS,
            "isoneway|dirtravel|junction|reversed|sourcemaxspeed.*",
            "locked|hov|tunnel|motorroad|duration|foot|bicycle",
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


def telling(tags: Tags) -> tuple[tuple[str, str], ...]:
    """The tags that `passage` reads. Most roads share theirs with many others."""
    own = tuple(
        (key, value if type(value) is str else text_of(value))
        for key, value in tags.items()
        if _is_read(key)
    )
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
    if is_withdrawn(tags):
        raise Barred(WITHDRAWN)
    if ferry and not rules.ferries:
        raise Barred("ferry, without --ferries")
    if ferry and signs == [None, None] and {"foot", "bicycle"} & set(tags):
        raise Barred("ferry that is not signed for vehicles")
    kinds = [""] if ferry else road_classes(tags, is_signed=any(signs))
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

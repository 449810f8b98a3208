"""Whether the truck may enter a road or pass a node: access tags, locks, barriers and limits."""

import re
from collections.abc import Iterator, Mapping
from enum import IntEnum
from typing import Any

from instances.importers.inputs.words import text_of, yes_or_no
from instances.importers.roads.rules import RoadRules

Tags = Mapping[str, Any]

VEHICLES = ("hgv", "goods", "motorcar", "motorvehicle", "vehicle")  # the most specific first
ACCESS_KEYS = (*(key for vehicle in VEHICLES for key in (vehicle, f"access{vehicle}")), "access")
LIMIT_KEY = re.compile(r"max(?:gc)?(weight|height)(?:rating|physical)?(?:hgv|goods)?(\w+ward)?")
_OPEN = {"yes", "true", "1", "permissive", "designated", "official", "public", "allowed"}
_LOCAL = {"destination", "delivery", "customers", "customer", "local", "discouraged"}
_PASSABLE = {"no", "gate", "lift_gate", "swing_gate", "sliding_gate", "cattle_grid", "entrance"}
_PASSABLE |= {"toll_booth", "border_control", "checkpoint", "height_restrictor", "sally_port"}
_PASSABLE |= {"arch", "kerb", "bump_gate"}
_UNITS = {  # in tonnes and metres
    "kg": 0.001,
    "lb": 0.00045359237,
    "lbs": 0.00045359237,
    "st": 0.90718474,
    "lt": 1.0160469,
    "cm": 0.01,
    "ft": 0.3048,
    "feet": 0.3048,
    "'": 0.3048,
    "in": 0.0254,
    '"': 0.0254,
    "inches": 0.0254,
    "yd": 0.9144,
}
_AMOUNT = re.compile(r"""(\d+(?:\.\d+)?)\s*([a-z]+|['"])?""")
_CLAUSE = re.compile(r"([^;@]+)@\s*(\([^)]*\)|[^;]*)")


class Access(IntEnum):
    """Of two, the lesser is the stricter."""

    BARRED = 0
    LOCAL = 1
    OPEN = 2


def values(value: Any) -> list[str]:
    """The stated values. OSMnx gives a list, or its text, where it merged ways that differ."""
    text = text_of(value).lower()
    parts = [part.strip(" '\"") for part in text[1:-1].split(",")] if text[:1] == "[" else [text]
    return [part for part in parts if part not in ("", "nan", "none", "null")]


def signed(tags: Tags, direction: str, rules: RoadRules) -> Access | None:
    """What the most specific access tag says, if there is one."""
    for vehicle in ACCESS_KEYS:
        for key in (vehicle + direction, vehicle):
            if (conditional := tags.get(key + "conditional")) is not None:
                for value, condition in reversed(list(clauses(conditional))):
                    if holds(condition, rules):
                        return _access_named(value)
            if key in tags and (stated := [v for v in values(tags[key]) if v != "unknown"]):
                return min(map(_access_named, stated))
    return Access.BARRED if tags.get("hov") == "designated" else None


def _access_named(value: str) -> Access:
    words = set(re.split(r"\s*[;,]\s*", value))
    return Access.OPEN if words & _OPEN else Access.LOCAL if words & _LOCAL else Access.BARRED


def is_locked(tags: Tags) -> bool:
    """A lock closes the way even to those who are allowed on it."""
    return "locked" in tags and any(map(yes_or_no, values(tags["locked"])))


def at_node(tags: Tags, rules: RoadRules) -> Access:
    """Whether the truck may pass a node, with or without a barrier."""
    if (access := signed(tags, "", rules)) is None:
        barrier = tags.get("barrier", "no")
        passable = barrier in _PASSABLE and (barrier, tags.get("kerb")) != ("kerb", "raised")
        access = Access.OPEN if passable else Access.BARRED
    return Access.BARRED if is_locked(tags) else min(access, within_limits(tags, "", rules))


def within_limits(tags: Tags, direction: str, rules: RoadRules) -> Access:
    """Whether the truck is light and low enough. A limit may be lifted for local traffic."""
    access = Access.OPEN
    for key, dimension, way, limit in limits_of(tags):
        own = rules.size(dimension)
        if own is not None and own > limit + 1e-9 and way in ("", direction):
            lifted = any(
                own <= amount(value, dimension) and _access_named(condition) == Access.LOCAL
                for value, condition in clauses(tags.get(key + "conditional"))
            )
            lifted |= tags.get(key + "destination", tags.get(key + "delivery")) == "none"
            access = min(access, Access.LOCAL if lifted else Access.BARRED)
    return access


def limits_of(tags: Tags) -> Iterator[tuple[str, str, str, float]]:
    """Each limit's key, `weight` or `height`, its direction if it has one, and its amount."""
    for key in tags:
        if key.startswith("max") and (found := LIMIT_KEY.fullmatch(key)):
            for value in values(tags[key]):
                if (limit := amount(value, found[1])) < float("inf"):
                    yield key, found[1], found[2] or "", limit


def amount(text: str, dimension: str) -> float:
    """Tonnes or metres, from `7,5`, `3500 kg` or `12'6"`; infinite for `none`, `default` or 0."""
    text = re.sub(r"(?<=\d),(?=\d{3}\b)", "", text).replace(",", ".").replace("''", '"')
    totals = []
    for part in re.split("[;|]", text.replace("′", "'").replace("’", "'").replace("″", '"')):
        terms = _AMOUNT.findall(part)
        if len(terms) > 1 and _UNITS.get(terms[0][1]) == _UNITS["ft"]:
            totals.append(float(terms[0][0]) * _UNITS["ft"] + float(terms[1][0]) * _UNITS["in"])
        elif terms:
            number, unit = float(terms[0][0]), terms[0][1]
            if not unit and number >= (1000 if dimension == "weight" else 100):
                unit = "kg" if dimension == "weight" else "cm"  # as road authorities' layers count
            totals.append(number * _UNITS.get(unit, 1))
    return min(filter(None, totals), default=float("inf"))


def clauses(value: Any) -> Iterator[tuple[str, str]]:
    """The values and conditions of a tag such as `no @ (weight>7.5); delivery @ (06:00-11:00)`."""
    for own, condition in _CLAUSE.findall(text_of(value).lower()):
        yield own.strip(), condition.strip("() ")


def holds(condition: str, rules: RoadRules) -> bool | None:
    """Whether a condition holds for this truck; None if that depends on more, such as the time."""
    answers: list[bool | None] = []
    for part in re.split(r"\s+and\s+", condition):
        found = re.fullmatch(r"(weight|height)(?:rating)?\s*([<>])(=?)(.+)", part)
        if found and (own := rules.size(found[1])) is not None:
            limit = amount(found[4], found[1])
            answers.append(bool(found[3]) if own == limit else (own > limit) == (found[2] == ">"))
        else:
            answers.append(None)
    return False if False in answers else None if None in answers else True


def closes_at_times(tags: Tags, rules: RoadRules) -> bool:
    """Whether a conditional tag narrows the truck's way in a case that the import cannot judge."""
    return any(
        holds(condition, rules) is None
        and (value in ("yes", "-1") if "oneway" in key else _access_named(value) < Access.OPEN)
        for key in tags
        if key.endswith("conditional")
        and re.sub("(forward|backward)?conditional", "", key) in (*ACCESS_KEYS, "oneway")
        for value, condition in clauses(tags[key])
    )

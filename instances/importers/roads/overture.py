"""Overture's segments: their rules become OpenStreetMap's tags, stretch by stretch."""

import json
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from instances.common.arrays import Floats
from instances.importers.inputs.layers import Json
from instances.importers.roads.access import Tags, holds
from instances.importers.roads.rules import RoadRules

OVERTURE_KEYS = ("accessrestrictions", "speedlimits", "roadflags", "prohibitedtransitions")
_MODES = {"vehicle", "motor_vehicle", "car", "truck", "hgv"}
_PURPOSES = {"at_destination", "to_deliver", "as_customer"}
_SIGNS = {"greater_than": ">", "greater_than_equal": ">=", "less_than": "<"}
_SIGNS |= {"less_than_equal": "<="}
_FLAGS = {"is_tunnel": "tunnel", "is_abandoned": "abandoned", "is_under_construction": "disused"}
_SAME_SHARE = 1e-4
HEADINGS = ("forward", "backward")


class Course(NamedTuple):
    """A segment's points, and how far along it each is, from 0 to 1."""

    points: Floats
    shares: Floats

    def nearest(self, share: float) -> int:
        """The index of the point at about this share."""
        return int(np.abs(self.shares - share).argmin())


def is_overture(tags: Tags) -> bool:
    """Whether a line has rules in Overture's form: lists of objects, or their JSON."""
    return tags.get("subtype") == "water" or any(
        listed(tags, key) for key in (*OVERTURE_KEYS, "connectors")
    )


def listed(tags: Tags, key: str) -> list[Json]:
    """The objects in an attribute. GeoPackages hold them as text."""
    value = tags.get(key)
    if isinstance(value, str):
        try:
            value = json.loads(value)
        except (ValueError, RecursionError):
            return []
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def course_of(points: Floats, tags: Tags) -> Course:
    """The line, with a point wherever a rule begins or ends."""
    steps = np.diff(points, axis=0)
    if (np.abs(points) <= 180).all():
        steps[:, 0] *= np.cos(np.radians(points[0, 1]))
    along = np.append(0, np.cumsum(np.hypot(*steps.T)))
    shares = along / (along[-1] or 1)
    for share in _breaks(tags):
        if np.abs(shares - share).min() > _SAME_SHARE:
            at = int(np.searchsorted(shares, share))
            point = [np.interp(share, shares, axis) for axis in points.T]
            points, shares = np.insert(points, at, point, axis=0), np.insert(shares, at, share)
    return Course(points, shares)


def stretches(course: Course, tags: Tags, rules: RoadRules) -> Iterator[tuple[slice, Json]]:
    """The points of each stretch within which no rule changes, and its tags."""
    cuts = sorted({0, len(course.shares) - 1, *map(course.nearest, _breaks(tags))})
    for first, last in pairwise(cuts):
        middle = (course.shares[first] + course.shares[last]) / 2
        access, speeds, flags = (
            [rule for rule in listed(tags, key) if _covers(rule, middle)]
            for key in OVERTURE_KEYS[:3]
        )
        own: Json = {"route": "ferry"} if tags.get("subtype") == "water" else {}
        own |= {_FLAGS[f]: "yes" for rule in flags for f in rule.get("values") or () if f in _FLAGS}
        for heading in HEADINGS:
            own |= _access(access, heading, rules) | _speed(speeds, heading, rules)
        yield slice(first, last + 1), {**tags, **own}


def binds(rule: Json, heading: str, rules: RoadRules) -> bool | None:
    """Whether a rule is for this truck going this way; None if that depends on time or its size."""
    when = rule.get("when") or {}
    if when.get("heading") not in (None, heading) or _MODES.isdisjoint(when.get("mode") or _MODES):
        return False
    terms = [
        f"{v['dimension']}{_SIGNS.get(v['comparison'])}{v['value']} {v.get('unit') or ''}"
        for v in when.get("vehicle") or ()
    ]
    terms += ["at some times"] * bool(when.get("during"))
    return holds(" and ".join(terms), rules) if terms else True


def _breaks(tags: Tags) -> list[float]:
    rules = (rule for key in OVERTURE_KEYS[:3] for rule in listed(tags, key))
    return [float(np.clip(share, 0, 1)) for rule in rules for share in rule.get("between") or ()]


def _covers(rule: Json, share: float) -> bool:
    start, end = rule.get("between") or (0, 1)
    return bool(start <= share <= end)


def _access(access: list[Json], heading: str, rules: RoadRules) -> Json:
    """The last rule that binds decides, but one for both headings opens no one-way street."""
    tags: Json = {}
    key, against = f"access{heading}", False
    for rule in access:
        when, denied = rule.get("when") or {}, rule["access_type"] == "denied"
        purposes, status = when.get("using"), when.get("recognized")
        is_ours = not status and not _PURPOSES.isdisjoint(purposes or _PURPOSES)
        if (binding := binds(rule, heading, rules)) is None and denied:
            tags |= _left_open(when)
        if not binding or (against and not when.get("heading")):
            continue
        if denied and is_ours:
            tags[key], against = "no", bool(when.get("heading"))
        elif not denied and is_ours:
            tags[key], against = "destination" if purposes else "yes", False
        elif not denied:
            tags.setdefault(key, "private")  # it is allowed to others, so to them alone
    return tags


def _left_open(when: Mapping[str, Any]) -> Json:
    """Tags for a rule that cannot be judged, so that the import counts it among its remarks."""
    if when.get("during"):
        return {"accessconditional": "no @ (at some times)"}
    sizes = (v for v in when.get("vehicle") or () if v["comparison"].startswith("greater"))
    return {f"max{v['dimension']}": f"{v['value']} {v.get('unit') or ''}" for v in sizes}


def _speed(speeds: list[Json], heading: str, rules: RoadRules) -> Json:
    limits = [r["max_speed"] for r in speeds if r.get("max_speed") and binds(r, heading, rules)]
    return {f"maxspeed{heading}": f"{limit['value']} {limit['unit']}" for limit in limits[-1:]}

"""Ferries and car trains."""

import math
import re

from instances.importers.inputs.words import text_of
from instances.importers.roads.access import Tags, values

_ISO = re.compile(r"p(?:(\d+)d)?t?(?:([\d.]+)h)?(?:([\d.]+)m)?(?:([\d.]+)s)?")
_CLOCK = re.compile(r"()(\d+):(\d\d?)(?::(\d\d?))?")
_WORDS = re.compile(r"()(?:([\d.]+) ?h[a-z]* ?)?(?:([\d.]+) ?(?:m[a-z]*)?)?()")


def is_ferry(tags: Tags) -> bool:
    """Whether a line is a ferry's route, or that of a train that carries vehicles."""
    stated = [tags[key] for key in ("route", "highway", "fclass", "class", "type") if key in tags]
    return any(value in ("ferry", "shuttle_train") for own in stated for value in values(own))


def duration_s(tags: Tags) -> float:
    """From minutes, `1:30`, `1:30:00` or `PT1H30M`; NaN if there is none."""
    text = text_of(tags.get("duration")).lower()
    found = _CLOCK.fullmatch(text) or _ISO.fullmatch(text) or _WORDS.fullmatch(text)
    try:
        parts = [float(part or 0) for part in found.groups()] if found else []
    except ValueError:
        return math.nan
    return sum(n * s for n, s in zip(parts, (86400, 3600, 60, 1), strict=False)) or math.nan

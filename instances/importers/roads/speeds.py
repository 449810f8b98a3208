"""Speed limits in all their spellings, and the speeds of roads that state none."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from statistics import fmean
from typing import Any

from instances.importers.inputs.words import text_of

CLASS_KMH = {
    "motorway": 90.0,
    "motorway_link": 50.0,
    "trunk": 80.0,
    "trunk_link": 45.0,
    "primary": 60.0,
    "primary_link": 40.0,
    "secondary": 50.0,
    "secondary_link": 35.0,
    "tertiary": 40.0,
    "tertiary_link": 30.0,
    "unclassified": 30.0,
    "residential": 30.0,
    "road": 30.0,
    "service": 15.0,
    "track": 15.0,
    "living_street": 10.0,
    "pedestrian": 7.0,
}
FERRY_KMH = 10.0
_MPH = 1.609344
_UNITS = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "kmph": 1.0, "mph": _MPH, "knots": 1.852}
_WORDS = {
    "walk": 7.0,
    "living_street": 10.0,
    "bicycle_road": 30.0,
    "nsl_restricted": 30 * _MPH,
    "urban": 50.0,
    "rural": 80.0,
    "trunk": 90.0,
    "nsl_single": 60 * _MPH,
    "nsl_dual": 70 * _MPH,
    "motorway": 110.0,
    "expressway": 100.0,
    "none": 110.0,
}
_COUNTRIES: dict[str, dict[float, str]] = {  # where the limit is not the one in `_WORDS`
    "urban": {30: "be-bru", 40: "ar ph", 30 * _MPH: "gb uk", 60: "by ru za"},
    "rural": {
        60: "jp",
        70: "be be-bru be-vlg se",
        90: "be-wal bg by cz ee es gr hr hu it lt lu lv pl pt ro rs ru si sk tr ua",
        60 * _MPH: "gb uk",
        100: "at de za",
        110: "ar",
    },
    "trunk": {100: "at ch nl ro", 110: "cz hu it"},
    "expressway": {120: "pl"},
    "motorway": {
        100: "jp ph",
        70 * _MPH: "gb uk",
        120: "be be-bru be-vlg be-wal ch es fi ie pt za",
        130: "at cz de dk fr gr hr hu it lu nl ro rs si sk ua",
        140: "bg pl",
    },
    "living_street": {7: "de", 5: "at", 15: "nl", 20: "be by ch cz es fr li lv pl ru ua"},
}
_IMPLICIT = {
    f"{country}:{road}": float(kmh)
    for road, speeds in _COUNTRIES.items()
    for kmh, countries in speeds.items()
    for country in countries.split()
}
# OSMnx's `speed_kph` is its own or the planner's figure, worked out from `maxspeed`.
_KEYS = ["maxspeedhgv", "speedkph", "maxspeed", "speedkmh", "speedlimit", "speed", "speedmph"]
_KEYS += ["maxspeedtype", "zonemaxspeed", "sourcemaxspeed", "zonetraffic"]


def limit_kmh(tags: Mapping[str, Any], direction: str, road_class: str) -> float:
    """The speed `forward` or `backward`: the limit, else the class's, else NaN."""
    for key in _KEYS:
        value = tags.get(key + direction, tags.get(key))
        if value is not None and (speed := parse_speed(text_of(value), key == "speedmph")):
            return speed
    return CLASS_KMH.get(road_class, math.nan)


@lru_cache(maxsize=1024)
def parse_speed(text: str, in_mph: bool = False) -> float | None:
    """Km/h from `50`, `25 mph`, `DE:urban` or `walk`, and the mean of a list such as `70|100`."""
    text = re.sub(r"(?<=\d),(?=\d\b)", ".", text.lower())
    parts = [part.strip(" '\"[]") for part in re.split(r"[|;,]", text)]
    unit = "mph" if in_mph or (text.endswith("mph") and not text.endswith("kmph")) else ""
    speeds = [speed for part in parts if 1 <= (speed := _one_speed(part, unit)) <= 300]
    return round(fmean(speeds), 3) if speeds else None


def _one_speed(text: str, unit: str) -> float:
    if number := re.fullmatch(r"([a-z-]+:)?(?:zone:?)?(\d+(?:\.\d+)?)\s*([a-z/]*)", text):
        british = number[1] in ("gb:", "uk:")
        return float(number[2]) * _UNITS.get(number[3] or ("mph" if british else unit), 0)
    region, _, road = text.rpartition(":")
    country = region.partition("-")[0]
    return _IMPLICIT.get(text) or _IMPLICIT.get(f"{country}:{road}") or _WORDS.get(road, 0)

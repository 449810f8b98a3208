"""A zone's floor. Whatever a file leaves open is read in the way that puts it lowest."""

import re
from typing import Any, NamedTuple

from instances.importers.inputs.words import first, fold, text_of

_FOOT_M = 0.3048
_GEOID_M = 90  # sea level is nowhere further above the WGS 84 ellipsoid
_UNITS = dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1.0)
_UNITS |= dict.fromkeys(("f", "ft", "feet"), _FOOT_M) | {"fl": 100 * _FOOT_M}
_GROUND = {"gnd", "ground", "sfc", "surface", "agl", "agnd", "asfc", "hei", "height"}
_SEA = {"msl", "amsl", "asl", "alt", "qnh", "std"}
_LIMIT_KEYS = {
    "m": "lowerm lowermeters lowermetres lowerlimitm floorm",
    "ft": "lowerft lowerfeet lowerlimitft floorft",
    "": "lowerlimit lower floor lowerval loweralt lowerlevel minalt minaltitude minheight",
}
_UNIT_KEYS = "loweruom lowerunit lowerlimitunit uomdimensions uomdimensi uom unit units"
_REFERENCE_KEYS = (
    "lowerverticalreference lowerverti lowerreference lowerrefer lowerref lowercode floorref "
    "lowerlimitreference verticalreference reference datum"
)


class Floor(NamedTuple):
    metres: float = 0.0
    above_sea: bool = False
    doubt: str | None = None
    """What was assumed."""


def floor_of(attributes: dict[str, Any]) -> Floor:
    """The floor that folded attributes state; the ground if they state none."""
    unit, reference = (text_of(first(attributes, keys)) for keys in (_UNIT_KEYS, _REFERENCE_KEYS))
    for own_unit, keys in reversed(_LIMIT_KEYS.items()):
        value = first(attributes, keys)
        if isinstance(value, dict):
            return _nested_floor(value)
        if value is not None:
            return parse_floor(text_of(value), own_unit or unit, reference)
    return Floor()


def _nested_floor(limit: dict[str, Any]) -> Floor:
    """openAIP gives a limit as an object, with numbers for its unit and its datum."""
    unit, datum = text_of(limit.get("unit")), text_of(limit.get("referenceDatum"))
    unit = {"0": "m", "1": "ft", "6": "fl"}.get(unit, unit)
    return parse_floor(text_of(limit.get("value")), unit, "agl" if datum == "0" else datum)


def parse_floor(text: str, unit: str = "", reference: str = "") -> Floor:
    """`GND`, `300m AGL`, `1500 MSL`, `FL95`, or a number whose unit and reference come apart."""
    plain = re.sub(
        r"(?<=[\dmt])(?=a[gms][lsf]|msl|gnd|sfc)", " ", text.lower().replace("amsl", "asl")
    )
    tokens = re.findall(r"-?\d+(?:\.\d+)?|[a-z]+|[^\s()]", plain)
    numbers = [float(token) for token in tokens if token[-1] in "0123456789"]
    words = [token for token in tokens if token[-1] not in "0123456789"]
    if len(numbers) > 1 or set(words) - _GROUND - _SEA - set(_UNITS) or numbers > [1e6]:
        return Floor(doubt="its floor is not understood, so taken as the ground")
    if not numbers or numbers[0] <= 0:
        return Floor()
    scale = next((_UNITS[word] for word in (*words, fold(unit)) if word in _UNITS), None)
    datum = next((word for word in words if word not in _UNITS), fold(reference))
    metres = numbers[0] * (scale or _FOOT_M) - (_GEOID_M if datum == "wgs84" else 0)
    above_sea = datum not in _GROUND or scale == _UNITS["fl"]
    return Floor(metres, above_sea, None if scale else "its floor has no unit, so taken in feet")

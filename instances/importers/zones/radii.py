"""A circle's radius, in whichever unit its attributes state."""

import re
from contextlib import suppress
from typing import Any

from instances.common import limits
from instances.common.errors import InputError
from instances.importers.inputs.words import first, fold, text_of

_METRES = dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1.0)
_METRES |= {"km": 1000.0, "nm": 1852.0, "nmi": 1852.0, "mi": 1609.344, "miles": 1609.344}
_METRES |= dict.fromkeys(("ft", "feet"), 0.3048)


def has_radius(attributes: dict[str, Any]) -> bool:
    """Whether folded attributes make a point a circle."""
    return any(f"radius{unit}" in attributes for unit in (*_METRES, ""))


def radius_m(attributes: dict[str, Any], place: str) -> float:
    """From `radius_km`, `radius` with a unit of its own or in another attribute, or metres."""
    in_name = next((unit for unit in _METRES if f"radius{unit}" in attributes), "")
    text = text_of(attributes.get(f"radius{in_name}"))
    amount = re.sub(r"\s*[A-Za-z]+$", "", text)
    unit = fold(text.removeprefix(amount)) or in_name or _unit_beside(attributes)
    with suppress(ValueError, KeyError):
        if 0 < (radius := float(amount) * _METRES[unit]) <= limits.NUMBER:
            return radius
    raise InputError(
        f"{place}: a circle's radius should be metres above 0, or like 0.5 km or 2 NM, "
        f'not "{amount}{"" if unit == "m" else " " + unit}"'
    )


def _unit_beside(attributes: dict[str, Any]) -> str:
    """A zone's general unit may be its heights' alone, so it never makes a circle smaller."""
    if own := first(attributes, "radiusunit radiusunits radiusuom uomradius"):
        return fold(text_of(own))
    general = fold(text_of(first(attributes, "uom unit units")))
    return general if _METRES.get(general, 0) > 1 else "m"

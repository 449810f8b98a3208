"""A zone's attributes, wherever its publisher nests them, and the name and labels in them."""

import json
from contextlib import suppress
from typing import Any

from instances.importers.inputs.layers import Json
from instances.importers.inputs.words import first, folded, text_of

_WRAPPERS = ("uaszoneversion", "uaszone", "geozone", "zone", "airspace", "attributes", "properties")
_LABELS = ["restriction", "restrictio", "restrictiontype", "type", "class", "airspaceclass"]
_LABELS += ["airspacetype", "typecode", "category"]
_OWN_RULES = ("P", "R", "Q", "TFR")  # types that restrict whatever the class around them

# openAIP numbers its classes and types. The words are OpenAir's, where that has one.
_CLASSES = dict(zip("0123456", "ABCDEFG", strict=True)) | {"8": "UNC"}
_TYPES = (
    "NONE R Q P CTR TMZ RMZ TMA TRA TSA FIR UIR ADIZ ATZ MATZ AWY MTR ALERT WARNING PROTECTED HTZ "
    "GSEC TRP TIZ TIA MTA CTA ACCSEC ASRA OFR MRT TRAFR VFRSEC FIS LTA UTA MCTR"
)
_TYPE_OF = {str(code): word for code, word in enumerate(_TYPES.split())}


def unnested(attributes: Json) -> Json:
    """Folded attributes, with those that are wrapped, as in `UASZone`, brought to the top.

    GIS formats store such an object as its JSON text, or as columns like `UASZone.name`.
    """
    known = {key: _parsed(value) for key, value in folded(attributes).items()}
    for key in _WRAPPERS:
        if isinstance(known.get(key), dict):
            known = unnested(known.pop(key)) | known
    columns = {
        key.removeprefix("uaszone"): known[key] for key in known if key.startswith("uaszone")
    }
    return columns | known


def _parsed(value: Any) -> Any:
    if isinstance(value, str) and value.lstrip().startswith(("{", "[{")):
        with suppress(ValueError, RecursionError):
            return json.loads(value)
    return value


def name_of(known: Json) -> str:
    """Empty if the zone has none."""
    names = (_text(known.get(key)) for key in ("name", "title", "identifier", "id"))
    return next(filter(None, names), "")


def is_openaip(known: Json) -> bool:
    """Other publishers number their types too, so openAIP's class or its limit must be there."""
    limit = known.get("lowerlimit")
    has_datum = isinstance(limit, dict) and "referenceDatum" in limit
    return text_of(known.get("type")).isdecimal() and ("icaoclass" in known or has_datum)


def labels_of(known: Json) -> list[str]:
    """Its restriction, class and type."""
    if not is_openaip(known):
        return [text for key in _LABELS if (text := _text(known.get(key)))]
    category, kind = text_of(first(known, "icaoclass")), text_of(known["type"])
    return class_and_type(_CLASSES.get(category, category), _TYPE_OF.get(kind, kind))


def class_and_type(category: str, kind: str) -> list[str]:
    """The labels of an airspace."""
    labels = [kind] if kind.upper() in _OWN_RULES else [category, kind]
    return [label for label in labels if label.upper() not in ("", "NONE")]


def listed(value: Any) -> list[Any]:
    """A list as it is, and anything else as a list of one or none."""
    return value if isinstance(value, list) else [] if value is None else [value]


def _text(value: Any) -> str:
    """ED-318 gives a text in several languages; English is taken, else the first."""
    texts = [item if isinstance(item, dict) else {"text": item} for item in listed(value)]
    english = [text for text in texts if text_of(text.get("lang")).startswith("en")]
    return text_of((english or texts or [{}])[0].get("text"))

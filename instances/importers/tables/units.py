"""Units as they are spelt, and a row of them under the header."""

import re
from collections.abc import Sequence

from instances.common.errors import InputError
from instances.importers.inputs.words import fold, text_of, yes_or_no
from instances.importers.tables.grids import Cell
from instances.importers.tables.headings import LABELS, Layout, header_columns, name_of

_SPELLINGS = {
    "kg": "kgs kilo kilos kilogram kilograms kilogramm kilogramme kilogrammes",
    "g": "gr gram grams gramm gramme grammes",
    "lb": "lbs pound pounds",
    "oz": "ounce ounces",
    "t": "tonne tonnes",
    "s": "sec secs second seconds",
    "min": "mins minute minutes",
    "h": "hr hrs hour hours",
    "m": "metre metres meter meters",
    "km": "kilometres kilometers",
    "ft": "feet",
    "mi": "miles",
    "kmh": "kph",
    "mph": "",
}
UNITS = {name: unit for unit, names in _SPELLINGS.items() for name in (unit, *names.split())}
"""The unit that each folded spelling means."""
_FORMAT = re.compile(
    r"(?i)[(\[]?(°\s*[NE]?|(decimal )?deg\w*( \w+)?|dd|dms|grad|wgs ?84|epsg:\d+|"
    r"(y(es)?|ja|true|0|1) ?/ ?(no?|nein|false|0|1)|[ymd./ -]*hh?:mm[hms: -]*|time|24 ?h)[)\]]?"
)
_NEED_NO_SAYING = {"x": ("m", "ft"), "y": ("m", "ft"), "maxspeed": ("kmh",)}


def with_units(names: str, units: Sequence[str]) -> dict[str, str]:
    """Each folded name alone and with each unit after it, and the unit that it then states."""
    endings = {
        word + name: unit for name, unit in UNITS.items() if unit in units for word in ("", "in")
    }
    return {
        name + end: unit for name in names.split() for end, unit in (endings | {"": ""}).items()
    }


def holds_units(header: Sequence[Cell], cells: Sequence[Cell], layout: Layout) -> bool:
    """Whether a row has a unit where a value belongs, and no figure."""
    columns = header_columns(header, layout)
    texts = {name: text_of(cells[i]) for name, i in columns.items() if i < len(cells)}
    units = {
        name
        for name, text in texts.items()
        if _FORMAT.fullmatch(text) or (fold(text) in UNITS and yes_or_no(text) is None)
    }
    others = "".join(text for name, text in texts.items() if name not in units)
    return bool(units - LABELS) and not any(map(str.isdigit, others))


def header_in_units(
    header: Sequence[Cell], cells: Sequence[Cell], layout: Layout, place: str
) -> list[Cell]:
    """The header with the units of this row, as if `Weight` over `lb` were `Weight (lb)`."""
    merged = list(header)
    for index, (heading, cell) in enumerate(zip(header, cells, strict=False)):
        unit = UNITS.get(fold(text_of(cell)).removeprefix("in"))
        column = next(iter(header_columns([heading], layout)), None)
        if not unit or not column or column in LABELS - {"maxspeed"}:
            continue
        ending = max(filter(name_of(heading).endswith, UNITS), key=len, default="")
        stated = (UNITS.get(ending), column.rpartition("_")[2], *_NEED_NO_SAYING.get(column, ()))
        if header_columns([both := f"{heading} ({unit})"], layout):
            merged[index] = both
        elif unit not in stated:
            raise InputError(f'{place}: the column "{heading}" cannot be read in "{cell}"')
    return merged

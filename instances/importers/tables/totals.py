"""Rows that sum up the others."""

import math
import re
from collections.abc import Mapping, Sequence

from instances.importers.inputs.words import fold, text_of
from instances.importers.tables.grids import Cell
from instances.importers.tables.numbers import number

_TOTAL = re.compile(
    "(grand|sub|zwischen|gesamt)?"
    "(total[es]?|totaal|totalt|sum|summe|somme|suma|summa|gesamt|insgesamt|razem|celkem|итого|всего)"
    r"(\d|of|weight|gewicht|parcels?|packages?|items?|orders?|stops?|sites?|drones?|rows?|kg|lbs?|g)*"
)
_PLACES = (("lon", "lat"), ("x", "y"), ("wkt",), ("node",), ("from", "to"))


def total_rows(rows: Sequence[Sequence[Cell]], columns: Mapping[str, int]) -> set[int]:
    """The indices of the totals. A row with a place of its own is none: Total is also a name."""
    places = [[columns[name] for name in names] for names in _PLACES if set(names) <= set(columns)]
    naming = {columns.get("id"), *(index for place in places for index in place)}
    found = set()
    for at, cells in enumerate(rows):
        filled = [index for index, cell in enumerate(cells) if cell != ""]
        is_last = at == len(rows) - 1
        if filled and _TOTAL.fullmatch(fold(text_of(cells[filled[0]]))) and (places or is_last):
            own = [place for place in places if set(place) <= set(filled[1:])]
            if not own or (is_last and len(own[0]) > 1 and _are_sums(rows, own[0])):
                found.add(at)
        elif is_last and places and naming.isdisjoint(filled) and _are_sums(rows, filled):
            found.add(at)
    return found


def _are_sums(rows: Sequence[Sequence[Cell]], indices: Sequence[int]) -> bool:
    """Whether the last row's cells in these columns add up those above them."""
    for index in indices:
        cells = [cell for row in rows for cell in row[index : index + 1] if cell != ""]
        try:
            *parts, total = (number(cell, None, grouped=False) for cell in cells)
        except ValueError:
            return False
        if sum(map(bool, parts)) < 2 or not math.isclose(sum(parts), total, rel_tol=1e-4):
            return False
    return True

"""Weights, with their unit in the heading or in the cell."""

import re

from instances.common.errors import InputError
from instances.importers.account import Account
from instances.importers.inputs.words import fold, is_blank, text_of
from instances.importers.tables.faults import Faults
from instances.importers.tables.grids import Cell
from instances.importers.tables.headings import name_of
from instances.importers.tables.numbers import decimal_mark, number
from instances.importers.tables.table import Table
from instances.importers.tables.units import UNITS, with_units

_KG = {"kg": 1.0, "g": 0.001, "lb": 0.45359237, "oz": 0.45359237 / 16, "t": 1000.0}
WEIGHT_NAMES = with_units(
    "weight parcelweight packageweight grossweight totalweight shippingweight weights wt mass "
    "gewicht bruttogewicht masse poids peso waga vikt vekt hmotnost",
    list(_KG),
) | {name: unit for name, unit in UNITS.items() if unit in _KG and len(name) > 1}
"""The folded headings of weights, and the unit that each states."""
_UNIT = re.compile(r"(?<=[\d.,])\s*([^\W\d_]+)\.?,?\s*")


def read_weights(
    table: Table, decimal: str | None, source: object, account: Account, faults: Faults
) -> list[float | None]:
    """Each row's weight in kilograms, or None."""
    terms = [_terms(row.cells.get("weight", "")) for row in table.rows]
    if not any(terms):
        return [None] * len(terms)
    heading = table.headings["weight"]
    stated = WEIGHT_NAMES[name_of(heading)]
    mark = decimal or decimal_mark(amount for each in terms for amount, _ in each)
    weights: list[float | None] = []
    for row, each in zip(table.rows, terms, strict=True):
        weights.append(None)
        with faults:
            try:
                parts = [_kg(amount, unit or stated or "kg", mark, table) for amount, unit in each]
            except ValueError as error:
                raise InputError(f"{row.place}: {heading}: {error}") from None
            weights[-1] = round(sum(parts), 9) if parts else None
    if not stated and any(not unit for each in terms for _, unit in each):
        account.warnings.append(
            f'{source}: weights without a unit are read as kilograms; for another unit, write "'
            f'{heading} (g)" or "{heading} (lb)" as the heading'
        )
    if missing := terms.count([]):
        account.notes.append(f"Parcels without a weight count as 0 kg: {missing:,}.")
    return weights


def _terms(cell: Cell) -> list[tuple[Cell, str]]:
    """The amounts of `2`, `800 g` or `2 lb 4 oz`, each with its unit as typed."""
    if is_blank(text_of(cell)):
        return []
    *parts, rest = _UNIT.split(cell) if isinstance(cell, str) and len(cell) < 50 else [""]
    if rest or not parts:
        return [(cell, "")]
    return list(zip(parts[::2], parts[1::2], strict=True))


def _kg(amount: Cell, unit: str, mark: str | None, table: Table) -> float:
    if (factor := _KG.get(UNITS.get(fold(unit), ""))) is None:
        raise ValueError(f'"{unit}" is not kg, g, lb, oz or t')
    # Coordinates are often pasted in with another decimal mark than the weights were typed with,
    # so they alone never turn 1,250 into more than a tonne.
    if mark is None and table.mark and (factor == _KG["g"] or table.mark in text_of(amount)):
        mark = table.mark
    if (value := number(amount, mark)) < 0:
        raise ValueError(f"must not be negative, but is {value:g}")
    return value * factor

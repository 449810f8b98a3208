"""A matrix in a sheet: node ids across and down, and lengths or times from row to column."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from instances.common import limits
from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.importers.account import Account, some
from instances.importers.inputs.sources import Source
from instances.importers.inputs.words import fold, text_of
from instances.importers.roads.graphs import Edge
from instances.importers.tables.grids import Cell, Dialect, Grid
from instances.importers.tables.table import TITLE_ROWS, Row, Table, body, mark_of

NO_WAY = ("inf", "+inf", "infinity", "∞", "-", "–", "na", "n/a", "#n/a", "nan", "null", "none")
_CLOCK = re.compile(r"(\d+):(\d\d):(\d\d(?:\.\d+)?)")
_AN_AMOUNT = re.compile(r"\d ?(km|mi(les?)?|min(ute)?s?|h(ours?)?)(?![a-z])")
_UNITS = (  # the first that a label names: its pattern, whether it is a time, its seconds or metres
    (r"sec|secs|seconds?|sekunden|times? s|durations? s|^s$", True, 1),
    (r"mins?|minutes?|minuten", True, 60),
    (r"hours?|hrs?|stunden|times? h|durations? h|^h$", True, 3600),
    (r"km|kilomet(er|re)s?", False, 1000),
    (r"miles?|^mi$", False, 1609.344),
    (r"met(er|re)s?|^m$|lengths?|distances?|lij", False, 1),
    (r"\w*times?|durations?|\w*zeit(en)?|dauer|temps|tij", True, None),
)


class Sheet(NamedTuple):
    """A matrix as it is written."""

    ids: list[str]
    figures: Floats
    """NaN where there is no way."""
    is_time: bool
    unit: float | None
    """Its seconds or metres; None for times in a unit that is not named."""
    directed: bool
    """Otherwise one triangle is blank, and the other holds for both ways."""


def read_matrix(grids: Sequence[Grid], source: Source, dialect: Dialect) -> Sheet | None:
    """The matrix in one of these grids, if there is one."""
    found = {grid.name: (grid, top) for grid in grids if (top := _header(grid)) is not None}
    if not found:
        return None
    timed = [name for name, own in found.items() if _unit(*own, source)[0]]
    grid, top = found[source.pick(timed or list(found), "matrix", "length|matrix|road")]
    ids, rows = _ids_across(grid.rows[top][1]), body(grid, top, source)
    across, down = Counter(ids), Counter(text_of(cells[0]) for _, cells in rows)
    if odd := [name for name in across | down if not across[name] == down[name] == 1]:
        raise InputError(
            f"{source}: a matrix has each id once across and once down, unlike {some(odd)}"
        )
    order, entries = {name: index for index, name in enumerate(ids)}, []
    for line, (name, *cells) in rows:
        if any(cell != "" for cell in cells[len(ids) :]):
            raise InputError(f"{source}: row {line}: has more entries than there are nodes")
        start = order[text_of(name)]
        entries += [
            (line, start, end, c) for end, c in enumerate(cells) if c != "" and end != start
        ]
    directed = len({start < end for _, start, end, _ in entries}) > 1
    entries = [entry for entry in entries if text_of(entry[3]).lower() not in NO_WAY]
    clocks = [_CLOCK.fullmatch(text_of(entry[3])) for entry in entries]
    is_time, unit = (True, 1) if clocks and all(clocks) else _unit(grid, top, source)
    table = Table((), [], [], mark_of((entry[3] for entry in entries), dialect.decimal, grid.name))
    figures, what = np.full((len(ids), len(ids)), np.nan), "time" if is_time else "length"
    for (line, start, end, cell), clock in zip(entries, clocks, strict=True):
        row = Row(f'{source}: row {line}, to "{ids[end]}"', {what: cell})
        if clock and is_time and unit == 1:
            figures[start, end] = np.dot([float(part) for part in clock.groups()], (3600, 60, 1))
        else:
            figures[start, end] = table.number(row, what)
        if not 0 <= figures[start, end] <= limits.NUMBER:
            raise InputError(
                f'{row.place}: a length or time should be a number from 0, not "{cell}"'
            )
    return Sheet(ids, figures, is_time, unit, directed)


def edges_of(sheet: Sheet, source: Source, account: Account) -> list[Edge]:
    """A matrix of lengths as roads. If it has no other sign for none, 0 is, as in networkx."""
    size, given = len(sheet.ids), ~np.isnan(sheet.figures)
    if given.sum() == size * (size - 1) // (1 if sheet.directed else 2) and 0 in sheet.figures:
        given &= sheet.figures != 0
        account.warnings.append(
            f"{source}: a length of 0 is read as no road; write 0.1 for two nodes at one spot"
        )
    lengths = (sheet.figures[given] * (sheet.unit or 1)).tolist()
    ends = [(sheet.ids[start], sheet.ids[end]) for start, end in np.argwhere(given).tolist()]
    return [
        Edge(
            f'{source}: from "{start}" to "{end}"', start, end, {"lengthm": length}, sheet.directed
        )
        for (start, end), length in zip(ends, lengths, strict=True)
    ]


def _unit(grid: Grid, top: int, source: Source) -> tuple[bool, float | None]:
    """By the first cell, else the titles, the sheet's name or the file's. Else it is metres."""
    titles = [" ".join(map(text_of, cells)) for _, cells in grid.rows[:top]]
    labels = [text_of(grid.rows[top][1][0]), *titles[::-1], grid.name, source.path.stem]
    # In `roads within 5 km` the word is no unit.
    labels = [_AN_AMOUNT.sub(" ", label.lower()) for label in labels]
    named = [
        next((unit for pattern, *unit in _UNITS if re.search(rf"\b({pattern})\b", words)), None)
        for words in (" ".join(re.findall(r"[^\W\d_]+", label)) for label in labels)
    ]
    units = [(bool(unit[0]), unit[1]) for unit in named if unit] or [(False, 1)]
    return next((unit for unit in units if unit[0] == units[0][0] and unit[1]), units[0])


def _header(grid: Grid) -> int | None:
    """The first row whose ids include those of the two rows under it."""
    for top, (_, cells) in enumerate(grid.rows[:TITLE_ROWS]):
        below = [fold(text_of(row[0])) for _, row in grid.rows[top + 1 : top + 3]]
        if len(below) == 2 and all(below) and set(below) <= set(map(fold, _ids_across(cells))):
            return top
    return None


def _ids_across(header: Sequence[Cell]) -> list[str]:
    ids = [text_of(cell) for cell in header[1:]]
    while ids and not ids[-1]:
        ids.pop()
    return ids

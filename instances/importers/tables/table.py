"""A table whose columns are known by their usual names."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from instances.common.errors import InputError
from instances.importers.account import Account, some
from instances.importers.inputs.sources import Source
from instances.importers.inputs.words import fold, text_of, yes_or_no
from instances.importers.tables.faults import Faults
from instances.importers.tables.grids import Cell, Dialect, Grid
from instances.importers.tables.headings import (
    LABELS,
    Layout as Layout,
    distinct_headings,
    fitting_columns,
    header_columns as header_columns,
)
from instances.importers.tables.numbers import decimal_mark, number
from instances.importers.tables.totals import total_rows
from instances.importers.tables.units import header_in_units, holds_units

TITLE_ROWS = 50
_DELIMITERS = (",", ";", "\t", "|")
_NO_SIGN_OF_THE_MARK = LABELS | {"weight", "window", "earliest", "latest"}

Line = tuple[str, Sequence[Cell]]
"""A row's place, for messages, and its cells."""


class Row(NamedTuple):
    """A row's place, for messages, and the cells that are not empty."""

    place: str
    cells: dict[str, Cell]
    others: Mapping[str, str] = {}
    """The text under each heading that names no column."""

    def text(self, column: str) -> str:
        return text_of(self.cells.get(column))

    def flag(self, column: str) -> bool | None:
        """A yes or a no; None if the cell is empty."""
        answer = yes_or_no(self.text(column))
        if answer is None and column in self.cells:
            raise InputError(f'{self.place}: {column}: "{self.text(column)}" is not yes or no')
        return answer


@dataclass(frozen=True)
class Table:
    """The rows under a header."""

    columns: Collection[str]
    unread: list[str]
    """The headings that name no column."""
    rows: list[Row]
    mark: str | None
    """The decimal mark, if the planner, the cells or the delimiter show it."""
    headings: Mapping[str, str] = field(default_factory=dict)
    """Each column's heading, as typed."""

    def number(self, row: Row, column: str, grouped: bool = True) -> float | None:
        """A cell's number; None if the cell is empty."""
        try:
            return number(row.cells[column], self.mark, grouped) if column in row.cells else None
        except ValueError as error:
            raise InputError(f"{row.place}: {column}: {error}") from None


def find_table(
    grids: Sequence[Grid],
    layout: Layout,
    source: Source,
    dialect: Dialect,
    faults: Faults | None = None,
) -> Table | None:
    """The table in the one grid that has the layout's header, or None if none has.

    Rows with too many cells go to `faults`; without that, they are an error at once.
    """
    found = {}
    for grid in grids:
        headers = (header_columns(cells, layout) for _, cells in grid.rows[:TITLE_ROWS])
        scores = [len(columns) * layout.enough(columns) for columns in headers]
        if any(scores):
            found[grid.name] = (max(scores), grid, scores.index(max(scores)))
    if not found:
        return None
    if all(name in ",;\t|" for name in found):
        _, grid, top = max(found.values(), key=lambda entry: entry[0])
    else:
        _, grid, top = found[source.pick(list(found), layout.what, layout.sheet)]
    header, gathered = grid.rows[top][1], faults or Faults()
    lines: list[Line] = []
    for line, cells in body(grid, top, source):
        if grid.name in _DELIMITERS and any(cells[len(header) :]):
            gathered.add(
                f"{source}: row {line}: has {len(cells)} cells under {len(header)} headings; put "
                f'values that hold "{grid.name}", such as decimal commas, in quotation marks'
            )
        elif cells != header:
            lines.append((f"{source}: row {line}", cells))
    if faults is None or not lines:
        gathered.check()
    warnings = grid.account.warnings if grid.account else []
    if lines and holds_units(header, lines[0][1], layout):
        place, units = lines.pop(0)
        header = header_in_units(header, units, layout, place)
        warnings.append(f"{place}: is passed over as a row of units, which apply to their columns")
    return make_table(header, lines, layout, source, dialect.decimal, grid.name, warnings)


def no_header(grids: Sequence[Grid], layout: Layout, source: Source) -> InputError:
    """The error for a file in which `find_table` found nothing."""
    rows = [cells for grid in grids for _, cells in grid.rows[:5]]
    if not rows:
        return InputError(f"{source}: {next((g.fault for g in grids if g.fault), 'is empty')}")
    likeliest = max(rows, key=lambda cells: (len(header_columns(cells, layout)), len(cells)))
    return InputError(
        f"{source}: the {layout.what} need a header row with {layout.needs}, "
        f"but the columns are {some(text_of(cell)[:40] for cell in likeliest)}"
    )


def warn_of_unread(table: Table, source: Source, account: Account) -> None:
    """Name the columns that were not read, since one of them may be a misspelt one."""
    if table.unread:
        account.warnings.append(f"{source}: these columns are not read: {some(table.unread)}")


def body(grid: Grid, top: int, source: Source) -> list[tuple[int, list[Cell]]]:
    """The rows under the header at `top`, without comment lines."""
    if grid.fault:
        raise InputError(f"{source}: {grid.fault}")
    return [
        (line, cells)
        for line, cells in grid.rows[top + 1 :]
        if not str(cells[0]).startswith("# ") or any(cell != "" for cell in cells[1:])
    ]


def make_table(
    header: Sequence[Cell],
    lines: Iterable[Line],
    layout: Layout,
    source: object,
    decimal: str | None,
    delimiter: str = "",
    warnings: list[str] | None = None,
) -> Table:
    """A table from its header and rows. Blocks that stand side by side are stacked."""
    names = [fold(text_of(cell)) for cell in header]
    width = next((w for w in range(3, len(names)) if names == names[:w] * (len(names) // w)), 0)
    if width:
        header, lines, starts = header[:width], list(lines), range(0, len(names), width)
        lines = [(at, cells[start : start + width]) for start in starts for at, cells in lines]
    lines = [(place, cells) for place, cells in lines if any(cell != "" for cell in cells)]
    columns = fitting_columns(header, [cells for _, cells in lines], layout)
    for index in columns.values():
        if not width and names.count(names[index]) > 1:
            raise InputError(f'{source}: there are two columns named "{header[index]}"')
    labels = distinct_headings(header, max((len(cells) for _, cells in lines), default=0))
    others = {i: label for i, label in enumerate(labels) if i not in columns.values()}
    totals, rows = total_rows([cells for _, cells in lines], columns), []
    passed: dict[str, list[str]] = {}
    for at, (place, cells) in enumerate(lines):
        filled = {index: cell for index, cell in enumerate(cells) if cell != ""}
        row = {name: filled[index] for name, index in columns.items() if index in filled}
        if at in totals or not row:
            why = "a total" if at in totals else "empty in every column that is read"
            label = text_of(next(iter(filled.values())))[:40]
            passed.setdefault(why, []).append(f'{place.rpartition(": ")[2]} ("{label}")')
        else:
            texts = {others[i]: text_of(cell) for i, cell in filled.items() if i in others}
            rows.append(Row(place, row, texts))
    for why, places in passed.items():
        more = f" and {len(places) - 5:,} more" if len(places) > 5 else ""
        if warnings is not None:
            warnings.append(f"{source}: passed over as {why}: {', '.join(places[:5])}{more}")
    typed = (c for row in rows for n, c in row.cells.items() if n not in _NO_SIGN_OF_THE_MARK)
    unread = [label for i, label in others.items() if i < len(header) and header[i] != ""]
    headings = {name: labels[index] for name, index in columns.items()}
    return Table(columns, unread, rows, mark_of(typed, decimal, delimiter), headings)


def mark_of(cells: Iterable[Cell], decimal: str | None, delimiter: str) -> str | None:
    """The decimal mark. Where no cell tells, `1.234` is a fraction unless semicolons delimit."""
    cells = list(cells)
    if mark := decimal or decimal_mark(cells):
        return mark
    return None if delimiter == ";" or any("," in str(cell) for cell in cells) else "."

"""A table whose columns are known by their usual names."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from instances.common.errors import InputError
from instances.importers.account import Account, some
from instances.importers.sources import Source
from instances.importers.tables.grids import Cell, Dialect, Grid
from instances.importers.tables.numbers import decimal_mark, number
from instances.importers.words import fold, text_of, yes_or_no

TITLE_ROWS = 50
_LABELS = {"id", "node", "site", "from", "to", "kind", "mode", "class", "maxspeed"}
_LABELS |= {"geometry", "wkt"}
_REMARK = re.compile(r"(?i)\s*[(\[](m|deg\w*|°|dd|dms|wgs ?84|y(es)?/no?|optional|required)[)\]]")


class Layout(NamedTuple):
    """The columns of one kind of table."""

    what: str
    sheet: str
    """A pattern for the usual names of its sheet or layer."""
    columns: Mapping[str, str]
    """Each column's folded names, with spaces between them, the best first."""
    enough: Callable[[Collection[str]], bool]
    """Whether a row with these columns is the header."""
    needs: str


class Row(NamedTuple):
    """A row's place, for messages, and the cells that are not empty."""

    place: str
    cells: dict[str, Cell]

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

    def number(self, row: Row, column: str, grouped: bool = True) -> float | None:
        """A cell's number; None if the cell is empty."""
        try:
            return number(row.cells[column], self.mark, grouped) if column in row.cells else None
        except ValueError as error:
            raise InputError(f"{row.place}: {column}: {error}") from None


def find_table(
    grids: Sequence[Grid], layout: Layout, source: Source, dialect: Dialect
) -> Table | None:
    """The table in the one grid that has the layout's header, or None if none has."""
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
    header = grid.rows[top][1]
    rows = [
        (f"{source}: row {line}", cells)
        for line, cells in body(grid, top, source)
        if cells != header
    ]
    return make_table(header, rows, layout, source, dialect.decimal, grid.name)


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
    lines: Iterable[tuple[str, Sequence[Cell]]],
    layout: Layout,
    source: object,
    decimal: str | None,
    delimiter: str = "",
) -> Table:
    """A table from its header and rows. Blocks that stand side by side are stacked."""
    names = [fold(text_of(cell)) for cell in header]
    width = next((w for w in range(3, len(names)) if names == names[:w] * (len(names) // w)), 0)
    columns = header_columns(header[: width or None], layout)
    for index in columns.values():
        if not width and names.count(names[index]) > 1:
            raise InputError(f'{source}: there are two columns named "{header[index]}"')
    lines, rows = list(lines), []
    for start in range(0, len(names), width) if width else (0,):
        for place, cells in lines:
            if delimiter in (",", ";", "\t", "|") and any(cells[len(header) :]):
                raise InputError(
                    f"{place}: has {len(cells)} cells under {len(header)} headings; put values "
                    f'that hold "{delimiter}", such as decimal commas, in quotation marks'
                )
            block = cells[start:]
            row = {
                name: block[i] for name, i in columns.items() if block[i : i + 1] not in ([], [""])
            }
            if row:
                rows.append(Row(place, row))
    read = {names[index] for index in columns.values()}
    unread = [text_of(cell) for cell, name in zip(header, names, strict=True) if name not in read]
    typed = (c for row in rows for name, c in row.cells.items() if name not in _LABELS)
    return Table(columns, list(filter(None, unread)), rows, mark_of(typed, decimal, delimiter))


def mark_of(cells: Iterable[Cell], decimal: str | None, delimiter: str) -> str | None:
    """The decimal mark. Where no cell tells, `1.234` is a fraction unless semicolons delimit."""
    cells = list(cells)
    if mark := decimal or decimal_mark(cells):
        return mark
    return None if delimiter == ";" or any("," in str(cell) for cell in cells) else "."


def header_columns(cells: Sequence[Cell], layout: Layout) -> dict[str, int]:
    """The index of each column that these headings name."""
    names = [fold(_REMARK.sub("", text_of(cell))) for cell in cells]
    columns: dict[str, int] = {}
    for column, aliases in layout.columns.items():
        indices = (names.index(alias) for alias in aliases.split() if alias in names)
        if (index := next((i for i in indices if i not in columns.values()), None)) is not None:
            columns[column] = index
    return columns

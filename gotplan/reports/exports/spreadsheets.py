"""Tables as CSV and XLSX files in which users' text stays text."""

import logging
import math
import re
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

import pandas as pd

from gotplan.reports.formats import SPREADSHEETS, suffix_of, xml_safe
from gotplan.units import clock
from instances.common.errors import MOST_FAULTS, InputError
from instances.files.reading import FilePath
from instances.files.writing import replacing, write_text

# What a spreadsheet program would compute. A negative number is harmless, and is left alone.
_FORMULA = re.compile(r"(?!-\d+(\.\d+)?\Z)(\s*[=+\-@]|[\t\r])")
_WIDEST_COLUMN = 50
# What a workbook holds: rows and columns in a sheet, UTF-16 units in a cell, digits in a number.
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT, _LARGEST_WHOLE = 1_048_576, 16_384, 32_767, 10**15
_CUT = " … (cut)"
_ESCAPE = re.compile(r"(?<=_)(?=x[0-9A-Fa-f]{4}_)")  # Excel reads _x0041_ as A

log = logging.getLogger(__name__)


def write_tables(sheets: Mapping[str, pd.DataFrame], path: FilePath) -> None:
    """Write the first frame as CSV, or all as a workbook, by the path's suffix."""
    if suffix_of(path, SPREADSHEETS) == ".csv":
        write_csv(next(iter(sheets.values())), path)
    else:
        write_xlsx(sheets, path)


def write_csv(frame: pd.DataFrame, path: FilePath) -> None:
    """Write a frame as CSV."""
    write_text(path, csv_text(frame))


def csv_text(frame: pd.DataFrame) -> str:
    """Text that would be read as a formula gets an apostrophe in front."""
    cells = [[_csv_value(value) for value in row] for row in _rows(frame)]
    # With CR LF as the line's end, a cell that holds either of the two is quoted.
    text = pd.DataFrame(cells, dtype=object).to_csv(
        index=False, header=False, lineterminator="\r\n"
    )
    # Excel takes a file without a byte-order mark for its own code page.
    return text if text.isascii() else "\ufeff" + text


def write_xlsx(sheets: Mapping[str, pd.DataFrame], path: FilePath) -> None:
    """Write a sheet for each frame. Text is never a formula, and a changed cell is warned of."""
    from openpyxl import Workbook

    book, changes = Workbook(), []
    book.remove(book.active)
    for name, frame in sheets.items():
        if len(frame) >= _MOST_ROWS or len(frame.columns) > _MOST_COLUMNS:
            raise InputError(f'{path}: the table "{name}" is too large for a sheet; write a .csv')
        changes += _fill(book.create_sheet(name), _rows(frame))
    with replacing(path) as temporary:
        book.save(temporary)
    if len(changes) > MOST_FAULTS:
        changes[MOST_FAULTS:] = [f"and {len(changes) - MOST_FAULTS:,} more cells are changed"]
    for change in changes:
        log.warning(f"warning: {path}: {change}")


def _rows(frame: pd.DataFrame) -> list[list[Any]]:
    """The header, then the values, with None for those that are missing."""
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return [list(map(str, frame.columns)), *values]


def _csv_value(value: Any) -> Any:
    if isinstance(value, timedelta):
        return clock(value.total_seconds()).zfill(8)
    return "'" + value if isinstance(value, str) and _FORMULA.match(value) else value


def _fill(sheet: Any, rows: list[list[Any]]) -> list[str]:
    """Store the rows, and say which cells could not hold their values."""
    from openpyxl.styles import Font

    changes = []
    for row, values in enumerate(rows, start=1):
        for column, value in enumerate(values, start=1):
            if change := _store(cell := sheet.cell(row, column), value):
                where = f'sheet "{sheet.title}", cell {cell.coordinate}'
                changes.append(f"{where}: {change}; a .csv holds it as it is")
    for head, cells in zip(sheet[1], zip(*rows, strict=True), strict=False):
        head.font = Font(bold=True)
        widest = max(len(str(_csv_value(value))) for value in cells)
        sheet.column_dimensions[head.column_letter].width = min(widest + 3, _WIDEST_COLUMN)
    sheet.freeze_panes = "A2"
    return changes


def _store(cell: Any, value: Any) -> str | None:
    infinite = isinstance(value, float) and math.isinf(value)
    too_long = isinstance(value, int) and abs(value) >= _LARGEST_WHOLE
    if infinite or too_long or isinstance(value, str | list | tuple | dict):
        return _store_text(cell, str(value))
    cell.value = value
    if isinstance(value, timedelta):
        cell.number_format = "[hh]:mm:ss"
    return None


def _store_text(cell: Any, given: str) -> str | None:
    from openpyxl.cell.rich_text import CellRichText

    text, changes = xml_safe(given), []
    if text != given:
        changes.append("a control character is replaced by \ufffd")
    if len(units := text.encode("utf-16-le")) > 2 * _LONGEST_TEXT:
        text = units[: 2 * (_LONGEST_TEXT - len(_CUT))].decode("utf-16-le", "ignore")
        text = (text.rpartition(", ")[0] if ", " in text[-200:] else text) + _CUT
        changes.append(f"its {len(given):,} characters are cut to the {_LONGEST_TEXT:,} that fit")
    # Parted between two runs of text, what looks like an escape is none to any reader.
    cell.value = CellRichText(_ESCAPE.split(text)) if _ESCAPE.search(text) else text
    cell.data_type = "s"
    cell.quotePrefix = True  # so that it is still text after someone edits the cell
    return ", and ".join(changes) or None

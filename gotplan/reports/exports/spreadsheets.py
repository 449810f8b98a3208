"""Tables as CSV and XLSX files in which users' text stays text."""

import math
import re
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

import pandas as pd

from gotplan.reports.formats import SPREADSHEETS, suffix_of, xml_safe
from gotplan.units import clock
from instances.files.reading import FilePath
from instances.files.writing import replacing, write_text

# What a spreadsheet program would compute. A negative number is harmless, and is left alone.
_FORMULA = re.compile(r"(?!-\d+(\.\d+)?\Z)(\s*[=+\-@]|[\t\r])")
_WIDEST_COLUMN = 50


def write_tables(sheets: Mapping[str, pd.DataFrame], path: FilePath) -> None:
    """Write the first frame as CSV, or all as a workbook, by the path's suffix."""
    if suffix_of(path, SPREADSHEETS) == ".csv":
        write_csv(next(iter(sheets.values())), path)
    else:
        write_xlsx(sheets, path)


def write_csv(frame: pd.DataFrame, path: FilePath) -> None:
    """Write CSV. Text that would be read as a formula gets an apostrophe in front."""
    cells = [[_csv_value(value) for value in row] for row in _rows(frame)]
    # With CR LF as the line's end, a cell that holds either of the two is quoted.
    text = pd.DataFrame(cells, dtype=object).to_csv(
        index=False, header=False, lineterminator="\r\n"
    )
    # Excel takes a file without a byte-order mark for its own code page.
    write_text(path, text if text.isascii() else "\ufeff" + text)


def write_xlsx(sheets: Mapping[str, pd.DataFrame], path: FilePath) -> None:
    """Write a workbook with a sheet for each frame. Text is stored as text, never as a formula."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, frame in sheets.items():
        _fill(book.create_sheet(name), _rows(frame))
    with replacing(path) as temporary:
        book.save(temporary)


def _rows(frame: pd.DataFrame) -> list[list[Any]]:
    """The header, then the values, with None for those that are missing."""
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return [list(map(str, frame.columns)), *values]


def _csv_value(value: Any) -> Any:
    if isinstance(value, timedelta):
        return clock(value.total_seconds()).zfill(8)
    return "'" + value if isinstance(value, str) and _FORMULA.match(value) else value


def _fill(sheet: Any, rows: list[list[Any]]) -> None:
    from openpyxl.styles import Font

    for row, values in enumerate(rows, start=1):
        for column, value in enumerate(values, start=1):
            _store(sheet.cell(row, column), value)
    for head, cells in zip(sheet[1], zip(*rows, strict=True), strict=False):
        head.font = Font(bold=True)
        widest = max(len(str(_csv_value(value))) for value in cells)
        sheet.column_dimensions[head.column_letter].width = min(widest + 3, _WIDEST_COLUMN)
    sheet.freeze_panes = "A2"


def _store(cell: Any, value: Any) -> None:
    infinite = isinstance(value, float) and math.isinf(value)
    if infinite or isinstance(value, str | list | tuple | dict):
        cell.value = xml_safe(str(value))
        cell.data_type = "s"
        cell.quotePrefix = True  # so that it is still text after someone edits the cell
    elif isinstance(value, timedelta):
        cell.value = value
        cell.number_format = "[hh]:mm:ss"
    else:
        cell.value = value

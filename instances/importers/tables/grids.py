"""The cells of a CSV file or a workbook, before any is given a meaning."""

import csv
import io
import re
import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

from instances.common import limits
from instances.common.errors import InputError
from instances.files.reading import decode, read_bytes, unicode_encoding
from instances.importers.account import Account
from instances.importers.inputs.sources import Source, unzipped
from instances.importers.inputs.words import text_of
from instances.importers.tables.formats import as_shown

TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".tab")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
TABLE_SUFFIXES = TEXT_SUFFIXES + WORKBOOK_SUFFIXES
# Another code page, read as Western European, shows runs of accents or signs inside words.
_NOT_WESTERN = re.compile(r"[^\0-\x7f]{3}|[^\W\d_][¡-¬®-³µ¶¸¹»-¿×÷][^\W\d_]|[£¥¯³¹][a-z]")

_NEVER_COMPUTED = re.compile(rb'(?<!t="str")><f>[^<]*</f>(<v ?/>|<v></v>)?</c>')

Cell = str | float
"""Text, or a number that the file stores as one."""


@dataclass(frozen=True)
class Dialect:
    """What the planner said about the tables, where they cannot say it themselves."""

    encoding: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        try:
            "a".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise InputError(f'--encoding "{self.encoding}": is not known, as cp1250 is') from None


class Grid(NamedTuple):
    """The rows that are not empty, each with its number in the file."""

    name: str
    """The sheet's name, or the delimiter that this reading of a text file assumes."""
    rows: list[tuple[int, list[Cell]]]
    fault: str | None = None
    """Why the rows stop early."""
    account: Account | None = None
    """Where to say which rows a table passes over."""


def read_grids(source: Source, dialect: Dialect, account: Account) -> list[Grid]:
    """A workbook's sheets, or a text file read with each delimiter that it may have."""
    data = read_bytes(source.path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source}: is an old or locked workbook; save it as plain .xlsx or .csv")
    if source.suffix in WORKBOOK_SUFFIXES or data.startswith(b"PK\3\4"):
        grids = _sheets(data, source, account)
    else:
        text = _text(data, source, dialect.encoding, account)
        grids = [_split(text, mark) for mark in ",;\t|" if mark in text] or [_split(text, ",")]
    return [grid._replace(account=account) for grid in grids]


def _text(data: bytes, source: Source, encoding: str | None, account: Account) -> str:
    text = decode(data, source, encoding or "cp1252")
    if encoding or unicode_encoding(data) != "utf-8-sig" or data.endswith(text.encode()):
        return text
    advice = "name its code page with --encoding, as in cp1250, or save it as UTF-8"
    if odd := _NOT_WESTERN.search(text):
        line = text.count("\n", 0, odd.start()) + 1
        raise InputError(f'{source}: line {line}: not UTF-8, and "{odd[0]}" looks wrong; {advice}')
    word = next(word for word in re.split(r"[\t\r\n ,;|]", text) if not word.isascii())
    account.warnings.append(
        f'{source}: is not UTF-8 and was read as Windows-1252; if "{word}" is wrong, {advice}'
    )
    return text


def _split(text: str, delimiter: str) -> Grid:
    text = re.sub(r'"[ ]+(?=[,;\t|\r\n])', '"', text.rstrip("\x1a"))
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[tuple[int, list[Cell]]] = []
    line = 1
    try:
        for row in reader:
            cells: list[Cell] = [_typed(cell) for cell in row]
            if any(cells):
                rows.append((line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        return Grid(delimiter, rows, f"row {line}: its quotation marks do not pair up ({error})")
    return Grid(delimiter, rows)


def _typed(cell: str) -> str:
    """`="007"` is how a CSV file keeps leading zeros from Excel."""
    text = text_of(cell.replace("\ufeff", "").replace("\u200b", ""))
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def _sheets(data: bytes, source: Source, account: Account) -> list[Grid]:
    from openpyxl import load_workbook

    members = unzipped(data, source, lambda name: "worksheets/" in name)
    if any(map(_NEVER_COMPUTED.search, members.values())):
        account.warnings.append(
            f"{source}: has formulas without results, which are read as empty; "
            "open it in a spreadsheet program and save it"
        )

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            return [
                _sheet(sheets[name], source)
                for name in source.chosen(list(sheets))
                if source.part or sheets[name].sheet_state == "visible"
            ]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{source}: cannot be read as a workbook: {error}") from None


def _sheet(sheet: Any, source: Source) -> Grid:
    sheet.reset_dimensions()  # some programs state too few rows
    rows, seen = [], 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        seen += len(row) + 1
        limits.require_within(seen, limits.SHEET_CELLS, "cells", source)
        cells = [_stored(cell) for cell in row]
        if any(cell != "" for cell in cells):
            rows.append((number, cells))
    return Grid(sheet.title, rows)


def _stored(cell: Any) -> Cell:
    if not isinstance(cell.value, str | None) and (
        shown := as_shown(cell.value, cell.number_format or "")
    ):
        return shown
    return cell.value if type(cell.value) is float else _typed(text_of(cell.value))

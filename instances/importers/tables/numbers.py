"""Numbers typed with either decimal mark, and with or without thousands."""

import math
import re
from collections.abc import Iterable

from instances.importers.tables.grids import Cell

_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SPACERS = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3})|°$|^'")
_OTHER = {".": ",", ",": "."}


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that the first telling cell shows."""
    marks = (_own_mark(_plain(cell)) for cell in cells if isinstance(cell, str))
    return next(filter(None, marks), None)


def number(cell: Cell, mark: str | None, grouped: bool = True) -> float:
    """A finite number. `mark` settles `1,234`, unless the value is too small to be `grouped`."""
    if isinstance(cell, str):
        text = _plain(cell)
        if _EITHER.fullmatch(text) and grouped and mark is None:
            raise ValueError(
                f'"{cell}" may have a decimal mark or a thousands mark; '
                'say which with --decimal "." or --decimal ","'
            )
        if _EITHER.fullmatch(text) and not grouped:
            mark = text[-4]
        mark = _own_mark(text) or mark or "."
        whole = rf"(\d*|\d{{1,3}}([{_OTHER[mark]}]\d{{3}})+)"
        if not re.fullmatch(rf"[-+]?(?=[.,]?\d){whole}([{mark}]\d*)?([eE][-+]?\d+)?", text):
            raise ValueError(f'"{cell}" is not a number')
        value = float(text.replace(_OTHER[mark], "").replace(mark, "."))
    else:
        value = cell
    if not math.isfinite(value):
        raise ValueError(f'"{cell}" is not a finite number')
    return value


def _plain(text: str) -> str:
    return _SPACERS.sub("", text).replace("−", "-").replace("–", "-")


def _own_mark(text: str) -> str | None:
    marks = [sign for sign in text if sign in _OTHER]
    if not marks or _EITHER.fullmatch(text):
        return None
    return _OTHER[marks[-1]] if marks.count(marks[-1]) > 1 else marks[-1]

"""Which column a heading names."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from instances.importers.inputs.words import fold, text_of
from instances.importers.tables.grids import Cell

LABELS = {"id", "node", "site", "from", "to", "kind", "mode", "class", "maxspeed"}
LABELS |= {"geometry", "wkt"}
"""The columns that hold names, which may look like anything."""
_REMARK = re.compile(
    r"(?i)\s*[(\[](m|deg\w*|°|dd|dms|wgs ?84|y(es)?/no?|optional|required|"
    r"[hms:-]*hh?:mm[hms:-]*)[)\]]"
)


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
    doubtful: Mapping[str, Callable[[Sequence[str]], bool]] = {}
    """Folded names that have other uses too, each with the test that its cells must pass."""


def name_of(heading: Cell) -> str:
    """A heading, folded and without a remark that changes nothing."""
    return fold(_REMARK.sub("", text_of(heading)))


def header_columns(cells: Sequence[Cell], layout: Layout) -> dict[str, int]:
    """The index of each column that these headings name."""
    names = [name_of(cell) for cell in cells]
    columns: dict[str, int] = {}
    for column, aliases in layout.columns.items():
        ranks = _ranks(aliases)
        indices = [names.index(name) for name in names if name in ranks]
        if free := [index for index in indices if index not in columns.values()]:
            columns[column] = min(free, key=lambda index: ranks[names[index]])
    return columns


def fitting_columns(
    header: Sequence[Cell], rows: Sequence[Sequence[Cell]], layout: Layout
) -> dict[str, int]:
    """`header_columns`, without the doubtful ones whose cells hold something else."""

    def fits(index: int) -> bool:
        test = layout.doubtful.get(name_of(header[index]))
        texts = (text_of(cells[index]) for cells in rows if index < len(cells))
        return test is None or test(list(filter(None, texts)))

    return header_columns([cell if fits(i) else "" for i, cell in enumerate(header)], layout)


def distinct_headings(header: Sequence[Cell], width: int) -> list[str]:
    """The headings of at least `width` columns, with a name for each empty or repeated one."""
    labels: dict[str, None] = {}
    for index, cell in enumerate([*header, *[""] * (width - len(header))], start=1):
        label = " ".join(text_of(cell).split()) or f"column {index}"
        while label in labels:
            label += f" (column {index})"
        labels[label] = None
    return list(labels)


@cache
def _ranks(aliases: str) -> dict[str, int]:
    return {alias: rank for rank, alias in enumerate(dict.fromkeys(aliases.split()))}

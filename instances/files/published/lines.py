"""A text file of numbers, line by line."""

import re
from typing import NamedTuple

import numpy as np

from instances.common import limits
from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.files.tsplib.text import numbers_in


class Line(NamedTuple):
    """A line that is not empty, and its place for messages."""

    place: str
    text: str

    def numbers(self) -> Floats:
        return numbers_in(self.text, self.place)

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")


def lines_of(text: str, source: object) -> list[Line]:
    """The lines without their comments, which begin with `#`."""
    lines = (line.partition("#")[0].strip() for line in re.split(r"\r\n?|\n", text.rstrip("\x1a")))
    return [
        Line(f"{source}: line {number}", line)
        for number, line in enumerate(lines, start=1)
        if line and line.upper() != "EOF"
    ]


def table(lines: list[Line], columns: str) -> Floats:
    """A row of numbers for each line, which has one for each of the words in `columns`."""
    rows = [line.numbers() for line in lines]
    for line, row in zip(lines, rows, strict=True):
        if len(row) != len(columns.split()):
            raise line.fault(f'should be "{columns}", but has {len(row)} numbers')
    return np.array(rows)


def node_table(lines: list[Line], columns: str, source: object) -> Floats:
    """A `table` of nodes, whose first column counts on from the depot's number."""
    if not lines:
        raise InputError(f'{source}: has no nodes; each needs a line "{columns}"')
    limits.require_within(len(lines), limits.TSPLIB_NODES, "nodes", source)
    rows = table(lines, columns)
    expected = min(max(round(rows[0, 0]), 0), 1) + np.arange(len(rows))
    for row in np.flatnonzero(rows[:, 0] != expected):
        raise lines[row].fault(f"should be node {expected[row]}, not {rows[row, 0]:g}")
    return rows

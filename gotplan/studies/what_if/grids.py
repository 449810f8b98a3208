"""A grid's scenarios laid out in rows and columns, for a table and for a figure alike."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from gotplan.reports.timetable import Timetable
from gotplan.studies.what_if.scenarios import value_text
from gotplan.studies.what_if.sweeps import FIGURES
from instances.common.arrays import Floats

GRID_NOTE = "Times are comparable only between cells that deliver the same parcels."


class Panel(NamedTuple):
    """The first two figures against each other, for one value of each further one."""

    title: str
    down: str
    across: str
    rows: list[str]
    columns: list[str]
    texts: list[list[str]]
    got_s: Floats
    """NaN where it cannot be compared with the others."""


def panels_of(grid: pd.DataFrame, timetable: Timetable) -> Iterator[Panel]:
    """None for an empty grid."""
    if grid.empty:
        return
    down, across, *others = figures = [name for name in grid.columns if name in FIGURES]
    cells = grid.assign(**{figure: grid[figure].map(value_text) for figure in figures})
    cells["text"] = [_text(row, timetable) for _, row in grid.iterrows()]
    cells["got_s"] = grid["got_s"].where(_comparable(grid))
    rows, columns = (list(cells[figure].unique()) for figure in (down, across))
    what = "GOT in seconds" if timetable.start_s is None else "Done at"
    for values, part in cells.groupby(others, sort=False) if others else [((), cells)]:
        rest = "".join(f", {name}={value}" for name, value in zip(others, values, strict=True))
        texts, got_s = (
            part.pivot(index=down, columns=across, values=name).loc[rows, columns].to_numpy()
            for name in ("text", "got_s")
        )
        title = f"{what} by {down} and {across}{rest}"
        yield Panel(title, down, across, rows, columns, texts.tolist(), got_s.astype(np.float64))


def _comparable(grid: pd.DataFrame) -> "pd.Series[bool]":
    """The cells with the parcels of the instance as given, or else those that deliver them all."""
    planned = grid["got_s"].notna()
    as_given = planned & grid["same_parcels"]
    whole = planned & (grid["unserved"] + grid["left_out"] == 0)
    return whole if whole.sum() > as_given.sum() else as_given


def _text(row: "pd.Series[float]", timetable: Timetable) -> str:
    if pd.isna(got_s := row["got_s"]):
        return "no plan"
    time = f"{got_s:,.0f}" if timetable.start_s is None else timetable.text(got_s)
    missed = f" ({row['unserved'] + row['left_out']:,} undelivered)"
    differs = row["left_out"] or not row["same_parcels"]
    return time + missed * bool(differs) + " *" * bool(row["meets_deadline"])

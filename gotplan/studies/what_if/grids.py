"""A grid's scenarios laid out in rows and columns, for a table and for a figure alike."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from gotplan.reports.timetable import Timetable
from gotplan.studies.what_if.scenarios import value_text
from gotplan.studies.what_if.sweeps import FIGURES
from instances.common.arrays import Floats

GRID_NOTE = (
    "In brackets: parcels delivered, against the instance as given. Such a time is not comparable."
)


class Panel(NamedTuple):
    """The first two figures against each other, for one value of each further one."""

    title: str
    down: str
    across: str
    rows: list[str]
    columns: list[str]
    texts: list[list[str]]
    got_s: Floats
    """NaN without a plan, or with other parcels than the instance as given."""


def panels_of(grid: pd.DataFrame, timetable: Timetable) -> Iterator[Panel]:
    """None for an empty grid."""
    if grid.empty:
        return
    down, across, *others = figures = [name for name in grid.columns if name in FIGURES]
    cells = grid.assign(**{figure: grid[figure].map(value_text) for figure in figures})
    cells["text"] = [_text(row, timetable) for _, row in grid.iterrows()]
    cells["got_s"] = grid["got_s"].where(grid["same_parcels"])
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


def _text(row: "pd.Series[float]", timetable: Timetable) -> str:
    if pd.isna(got_s := row["got_s"]):
        return "no plan"
    time = f"{got_s:,.0f}" if timetable.start_s is None else timetable.text(got_s)
    counts = [
        f"{sign}{row[name]:,}" for sign, name in (("+", "gained"), ("-", "lost")) if row[name]
    ]
    return time + f" ({' '.join(counts)})" * bool(counts) + " *" * bool(row["meets_deadline"])

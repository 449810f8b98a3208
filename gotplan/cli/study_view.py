"""What the studies' commands share: destinations, progress, tables, JSON and files."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from gotplan.cli.terminal import console, print_json, print_table, say
from gotplan.reports.drawing.style import save_figure
from gotplan.reports.exports.spreadsheets import write_tables
from gotplan.reports.formats import FIGURES, SPREADSHEETS, suffix_of
from instances.files.writing import check_destinations

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Columns = Mapping[str, tuple[str, str]]
"""Each heading, with its frame's column and the format of its numbers; text has none."""


def check_outputs(table: Path | None, figures: list[Path | None], inputs: Iterable[Path]) -> None:
    """Refuse, before the study, files that could not be written after it."""
    if table:
        suffix_of(table, SPREADSHEETS)
    for figure in filter(None, figures):
        suffix_of(figure, FIGURES)
    check_destinations([table, *figures], inputs)


@contextmanager
def counting_solves() -> Iterator[Callable[[int], None] | None]:
    """A listener that counts on the terminal; none if standard error is piped."""
    screen = console(stderr=True)
    if not screen.is_terminal:
        yield None
        return
    with screen.status("Solving") as status:
        yield lambda done: status.update(f"Solving: {done:,} done")


def show_frame(title: str, frame: pd.DataFrame, columns: Columns) -> None:
    """Print some columns of a frame, if it has rows."""
    if len(frame):
        say(title, style="bold")
        cells = [[_cell(value, form) for value in frame[name]] for name, form in columns.values()]
        numeric = [heading for heading, (_, form) in columns.items() if form]
        print_table(list(columns), zip(*cells, strict=True), numeric)


def print_study(data: Mapping[str, Any], frames: Mapping[str, pd.DataFrame]) -> None:
    """Print JSON with a list of records for each frame. A number that is not finite is null."""
    tables = {
        name: [
            {key: _known(value) for key, value in row.items()} for row in frame.to_dict("records")
        ]
        for name, frame in frames.items()
    }
    print_json({**data, **tables})


def write_outputs(
    table: Path | None,
    frames: Mapping[str, pd.DataFrame],
    figures: Iterable[tuple[Path | None, Callable[[], "Figure"]]],
) -> None:
    """Write the first frame as CSV or all as a workbook, and each figure that has a path."""
    if table:
        write_tables({name: frame.map(_joined) for name, frame in frames.items()}, table)
    for path, draw in figures:
        if path:
            save_figure(draw(), path)


def _known(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _joined(value: Any) -> Any:
    return ", ".join(value) if isinstance(value, tuple) else value


def _cell(value: Any, form: str) -> str:
    return "-" if pd.isna(value := _joined(value)) else format(value, form) or "-"

"""What the studies' commands share: destinations, progress, tables, JSON and files."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from gotplan.batch.output.markup import Table
from gotplan.cli.terminal import console, print_json, print_table, say, warn
from gotplan.reports.drawing.style import save_figure
from gotplan.reports.exports.spreadsheets import write_tables
from gotplan.reports.formats import FIGURES, SPREADSHEETS, suffix_of
from gotplan.studies.common.display import joined
from instances.files.writing import check_destinations

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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


def show_tables(tables: Iterable[Table]) -> None:
    """Print each table with its title and its note."""
    for table in tables:
        if table.title:
            say(table.title, style="bold")
        if table.rows:
            print_table(table.headers, table.rows, compress(table.headers, table.numeric))
        if table.note:
            say(f"{table.note}\n")


def print_study(data: Mapping[str, Any], frames: Mapping[str, pd.DataFrame]) -> None:
    """Print JSON with a list of records for each frame. A number that is not finite is null."""
    tables = {
        name: [
            {key: _known(value) for key, value in row.items()} for row in frame.to_dict("records")
        ]
        for name, frame in frames.items()
    }
    print_json({**data, **tables})


def warn_of(notices: Iterable[str]) -> None:
    """Print each notice on standard error."""
    for notice in notices:
        warn(notice)


def write_outputs(
    table: Path | None,
    frames: Mapping[str, pd.DataFrame],
    figures: Iterable[tuple[Path | None, Callable[[], "Figure"]]],
) -> None:
    """Write the first frame as CSV or all as a workbook, and each figure that has a path."""
    if table:
        write_tables({name: frame.map(joined) for name, frame in frames.items()}, table)
    for path, draw in figures:
        if path:
            save_figure(draw(), path)


def _known(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value

"""A batch on the terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import compress
from pathlib import Path

import pandas as pd
from rich import progress as bars

from gotplan.batch.analysis.comparison import Comparison
from gotplan.batch.output.markup import Table
from gotplan.batch.output.tables import instance_table, method_table, paired_table
from gotplan.batch.runs.records import FAILURES
from gotplan.cli.terminal import console, print_table, progress_display, say, warn

_MOST_ROWS = 40
_FEWEST_COLUMNS = 6
_MOST_WARNINGS = 10


@contextmanager
def batch_progress() -> Iterator[Callable[[int, int], None]]:
    """A listener that moves a bar."""
    with progress_display(
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeElapsedColumn(),
        bars.TimeRemainingColumn(),
        bars.TextColumn("(Ctrl-C keeps the finished runs)"),
        refresh_per_second=2,
    ) as display:
        bar = display.add_task("runs", total=None)
        yield lambda done, total: display.update(bar, completed=done, total=total)


def conclude(comparison: Comparison, folder: Path) -> int:
    """Show the tables, the failures and the faults, and give the exit status."""
    runs = comparison.runs
    _show_tables(comparison)
    _warn_of_failures(runs)
    say(f"Runs, plans, tables and figures are in {folder}")
    if comparison.faults:
        for fault in comparison.faults:
            warn(f"CROSS-VALIDATION FAILED: {fault}")
        say(f"CROSS-VALIDATION FAILED: {len(comparison.faults):,} faults", style="bold red")
        return 1
    if plans := runs["got_s"].count():
        say(f"Cross-validation passed: {plans:,} plans agree with the evaluator and every bound")
        return 0
    warn("no run found a plan")
    return 2 if (runs["status"] == "unreadable").all() else 1


def _show_tables(comparison: Comparison) -> None:
    """On a narrow screen the summary is turned on its side, and the details lose columns."""
    summary, cells = method_table(comparison), instance_table(comparison)
    if _width(summary) > console().width:
        headers, *rows = zip(summary.headers, *summary.rows, strict=True)
        summary = min(summary, summary._replace(headers=headers, rows=rows), key=_width)
    while _width(cells) > console().width and len(cells.headers) > _FEWEST_COLUMNS:
        cells = cells._replace(headers=cells.headers[:-1], rows=[row[:-1] for row in cells.rows])
    tables = [cells] * (len(cells.rows) <= _MOST_ROWS) + [summary, paired_table(comparison)]
    for table in tables:
        if table.rows:
            say(table.title, style="bold")
            print_table(table.headers, table.rows, compress(table.headers, table.numeric))
            if table.note:
                say(f"{table.note}\n")


def _width(table: Table) -> int:
    columns = zip(table.headers, *table.rows, strict=True)
    return sum(max(map(len, column)) + 3 for column in columns)


def _warn_of_failures(runs: pd.DataFrame) -> None:
    failed = runs.loc[runs["status"].isin(FAILURES), ["instance", "method", "status", "cause"]]
    failed.loc[failed["status"] == "unreadable", "method"] = ""  # it is no method's doing
    for parts in failed.drop_duplicates().head(_MOST_WARNINGS).itertuples(index=False):
        warn(": ".join(filter(None, parts)))
    if len(failed):
        warn(f"{len(failed):,} of {len(runs):,} runs failed; runs.csv has each one's cause")

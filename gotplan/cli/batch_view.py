"""A batch on the terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import compress
from pathlib import Path

import pandas as pd
from rich import progress as bars

from gotplan.batch.analysis.comparison import Comparison
from gotplan.batch.analysis.wilcoxon import LEVEL
from gotplan.batch.output.markup import Table
from gotplan.batch.output.tables import (
    instance_table,
    method_table,
    paired_table,
    side_by_side_table,
)
from gotplan.batch.runs.records import FAILURES, REFUSED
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


def conclude(comparison: Comparison, folder: Path, group_by: str) -> int:
    """Show the tables, the failures and the faults, and give the exit status."""
    runs = comparison.runs
    _show_tables(comparison, group_by)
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
    return 2 if runs["status"].isin(("unreadable", REFUSED)).all() else 1


def _show_tables(comparison: Comparison, group_by: str) -> None:
    """On a narrow screen the summary is turned on its side, and the details lose columns."""
    summary = method_table(comparison.summary, comparison.runs)
    cells = instance_table(comparison.by_instance)
    if _width(summary) > console().width:
        summary = min(summary, summary.turned(), key=_width)
    while _width(cells) > console().width and len(cells.headers) > _FEWEST_COLUMNS:
        cells = cells._replace(headers=cells.headers[:-1], rows=[row[:-1] for row in cells.rows])
    if group_by != "instance":
        cells = side_by_side_table(comparison.side_by_side(group_by))
        cells = _stacked(cells) if _width(cells) > console().width else cells
    tables = [cells] * (len(cells.rows) <= _MOST_ROWS)
    for table in (*tables, summary, paired_table(comparison.paired, LEVEL)):
        if table.rows:
            say(table.title, style="bold")
            print_table(table.full_headers, table.rows, compress(table.full_headers, table.numeric))
            if table.note:
                say(f"{table.note}\n")


def _stacked(table: Table) -> Table:
    """The methods of the side-by-side table under each other."""
    keys, each = table.keys, table.groups[table.keys :].count(table.groups[-1])
    rows = [
        [*row[:keys], table.groups[first], *row[first : first + each]]
        for row in table.rows
        for first in range(keys, len(row), each)
    ]
    headers = [*table.headers[:keys], "method", *table.headers[-each:]]
    return table._replace(headers=headers, rows=rows, groups=())


def _width(table: Table) -> int:
    columns = zip(table.full_headers, *table.rows, strict=True)
    return sum(max(map(len, column)) + 3 for column in columns)


def _warn_of_failures(runs: pd.DataFrame) -> None:
    failed = runs.loc[runs["status"].isin(FAILURES), ["instance", "method", "status", "cause"]]
    failed.loc[failed["status"] == "unreadable", "method"] = ""  # it is no method's doing
    for parts in failed.drop_duplicates().head(_MOST_WARNINGS).itertuples(index=False):
        warn(": ".join(filter(None, parts)))
    if len(failed):
        warn(f"{len(failed):,} of {len(runs):,} runs failed; runs.csv has each one's cause")
    for method, own in runs[runs["status"] == REFUSED].groupby("method", sort=False):
        count, first = own["instance"].nunique(), own["cause"].iloc[0]
        warn(f"{method} refuses {count:,} of the instances, such as {first}")

"""A batch's tables as people read them, and the files that hold them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from gotplan.batch.analysis.comparison import Comparison
from gotplan.batch.analysis.gaps import BEST_KNOWN, OPTIMUM
from gotplan.batch.analysis.wilcoxon import LEVEL
from gotplan.batch.output.figures import draw_figures
from gotplan.batch.output.markup import Table, latex, markdown
from gotplan.batch.paths import make_folder
from gotplan.reports.drawing.style import save_figure
from gotplan.reports.exports.spreadsheets import write_csv
from instances.files.writing import write_text

# For each column that is shown: its heading, and the format of its values.
_Layout = Mapping[str, tuple[str, str]]

_BY_METHOD: _Layout = {
    "method": ("method", ""),
    "runs": ("runs", ","),
    "plans": ("plans", ","),
    "proven": ("proven", ".0%"),
    "at_optimum": ("at optimum", ".0%"),
    "gap_to_optimum": ("gap to optimum", ".2%"),
    "gap_to_bound": ("gap to best bound", ".2%"),
    "gap_to_best_known": ("gap to best known", ".2%"),
    "seconds": ("seconds", ",.2f"),
    "spread": ("spread", ".2%"),
    "saving": ("saving", ".1%"),
}
_BY_INSTANCE: _Layout = {
    "instance": ("instance", ""),
    "method": ("method", ""),
    "proof": ("proven", ""),
    "mean_got_s": ("GOT (s)", ",.1f"),
    "gap": ("gap", ".2%"),
    "gap_to": ("to", ""),
    "gap_to_bound": ("to best bound", ".2%"),
    "seconds": ("seconds", ",.2f"),
    "spread": ("spread", ".2%"),
    "saving": ("saving", ".1%"),
}
_PAIRED: _Layout = {
    "first": ("method", ""),
    "second": ("against", ""),
    "wins": ("wins", ","),
    "ties": ("ties", ","),
    "losses": ("losses", ","),
    "p_holm": ("p", ".2g"),
    "verdict": ("verdict", ""),
}


def write_reports(comparison: Comparison, folder: Path) -> None:
    """Write the summary's tables and figures."""
    for name in ("summary", "by_instance", "paired"):
        write_csv(getattr(comparison, name), folder / f"{name}.csv")
    tables = [method_table(comparison), instance_table(comparison), paired_table(comparison)]
    if comparison.faults:
        faults = [[fault] for fault in comparison.faults]
        tables.insert(0, Table(["fault"], faults, "Cross-validation failed"))
    tables = [table for table in tables if table.rows]
    write_text(folder / "summary.md", "\n\n".join(map(markdown, tables)) + "\n")
    preamble = r"% Needs \usepackage{booktabs,longtable}"
    write_text(folder / "summary.tex", "\n\n".join([preamble, *map(latex, tables)]) + "\n")
    make_folder(folder / "figures")
    for name, figure in draw_figures(comparison):
        for suffix in ("png", "pdf"):
            save_figure(figure, folder / "figures" / f"{name}.{suffix}")


def method_table(comparison: Comparison) -> Table:
    """The summary, with a note on what its gaps and savings are measured against."""
    instances = comparison.runs.groupby("instance").agg(
        gap_to=("gap_to", "first"), served=("served", "max"), truck=("truck_served", "max")
    )
    kinds = instances["gap_to"].value_counts()
    note = f"The optimum is known for {kinds.get(OPTIMUM, 0)} of {len(instances)} instances."
    if still_open := kinds.get(BEST_KNOWN, 0):
        note += f" Gaps to the best bound and the best known plan cover {still_open} more."
    if comparison.summary["spread"].notna().any():
        note += " Spread is the standard deviation of GOT over seeds, as a share of its mean."
    if comparison.summary["saving"].notna().any():
        both = instances[["served", "truck"]].dropna().sum()
        note += (
            " Saving is against the truck alone on the parcels that it can reach: "
            f"{both['truck']:,} of the {both['served']:,} served."
        )
    return _table(comparison.summary, _BY_METHOD, "By method", note)


def instance_table(comparison: Comparison) -> Table:
    """The means over seeds."""
    cells = comparison.by_instance
    cells = cells.assign(
        proof=cells["proven"].astype(str) + " of " + cells["runs"].astype(str),
        gap_to_bound=cells["gap_to_bound"].where(cells["gap_to"] == BEST_KNOWN),
    )
    return _table(cells, _BY_INSTANCE, "By instance", "")


def paired_table(comparison: Comparison) -> Table:
    """The paired tests."""
    tests = comparison.paired
    verdicts = ["they differ" if differ else "no difference shown" for differ in tests["differ"]]
    note = (
        "Wilcoxon's signed-rank test on each instance's mean GOT, two-sided, "
        f"with Holm's correction, at the level {LEVEL}."
    )
    return _table(tests.assign(verdict=verdicts), _PAIRED, "Paired tests", note)


def _table(frame: pd.DataFrame, layout: _Layout, title: str, note: str) -> Table:
    """Columns without any value are left out."""
    shown = [column for column in layout if frame[column].notna().any()]
    cells = [[_cell(value, layout[column][1]) for value in frame[column]] for column in shown]
    headers = [layout[column][0] for column in shown]
    return Table(headers, list(zip(*cells, strict=True)), title, note)


def _cell(value: Any, form: str) -> str:
    return "-" if pd.isna(value) else format(value, form)

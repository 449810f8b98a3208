"""Writing a batch's tables and figures into its folder."""

from collections.abc import Sequence
from pathlib import Path

from gotplan.batch.analysis.comparison import Comparison
from gotplan.batch.analysis.wilcoxon import LEVEL
from gotplan.batch.output import tables
from gotplan.batch.output.figures import draw_figures
from gotplan.batch.output.latex import PREAMBLE, latex
from gotplan.batch.output.markup import markdown
from gotplan.batch.paths import make_folder
from gotplan.reports.drawing.style import save_figure
from gotplan.reports.exports.spreadsheets import write_csv
from instances.files.writing import write_text


def write_reports(comparison: Comparison, folder: Path, groups: Sequence[str]) -> None:
    """Write everything but `runs.csv`, which is kept up to date while the batch runs."""
    for name in ("summary", "by_instance", "paired"):
        write_csv(getattr(comparison, name), folder / f"{name}.csv")
    beside = comparison.side_by_side(groups)
    flat = beside.set_axis([" ".join(column) for column in beside.columns], axis="columns")
    write_csv(flat.reset_index(), folder / "side_by_side.csv")
    every = [
        tables.fault_table(comparison.faults),
        tables.method_table(comparison.summary, comparison.runs),
        tables.side_by_side_table(beside),
        tables.instance_table(comparison.by_instance),
        tables.paired_table(comparison.paired, LEVEL),
    ]
    shown = [table for table in every if table.rows]
    write_text(folder / "summary.md", "\n\n".join(map(markdown, shown)) + "\n")
    typeset = (latex(table, f"{folder.resolve().name} {table.title}") for table in shown)
    write_text(folder / "summary.tex", "\n\n".join([PREAMBLE, *typeset]) + "\n")
    make_folder(folder / "figures")
    for name, figure in draw_figures(comparison.runs, comparison.result):
        for suffix in ("png", "pdf"):
            save_figure(figure, folder / "figures" / f"{name}.{suffix}")

"""A batch's frames as people read them."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from gotplan.batch.output.markup import Table
from gotplan.batch.runs.crosscheck import BEST_KNOWN, OPTIMUM

# For each column that is shown: its heading, and the format of its values.
_Layout = Mapping[str, tuple[str, str]]

_TIMES: _Layout = {"seconds": ("time (s)", ",.2f"), "seconds_to_best": ("to best (s)", ",.2f")}
_BY_METHOD: _Layout = {
    "method": ("method", ""),
    "runs": ("runs", ","),
    "refused": ("refused", ","),
    "plans": ("plans", ","),
    "left_out": ("left out", ",.2f"),
    "proven": ("proven", ".0%"),
    "at_optimum": ("at optimum", ".0%"),
    "gap_to_optimum": ("gap to optimum", ".2%"),
    "gap_to_bound": ("gap to best bound", ".2%"),
    "gap_to_best_known": ("gap to best known", ".2%"),
    **_TIMES,
    "spread": ("spread", ".2%"),
    "saving": ("saving", ".1%"),
}
_BY_INSTANCE: _Layout = {
    "instance": ("instance", ""),
    "method": ("method", ""),
    "proof": ("proven", ""),
    "left_out": ("left out", ",.1f"),
    "mean_got_s": ("GOT (s)", ",.1f"),
    "gap": ("gap", ".2%"),
    "gap_to": ("to", ""),
    "gap_to_bound": ("to best bound", ".2%"),
    **_TIMES,
    "spread": ("spread", ".2%"),
    "saving": ("saving", ".1%"),
}
_SIDE_BY_SIDE: _Layout = {
    "plans": ("plans", ".0%"),
    "left_out": _BY_INSTANCE["left_out"],
    "got_s": _BY_INSTANCE["mean_got_s"],
    "gap": _BY_INSTANCE["gap"],
    **_TIMES,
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
_UNLESS_ZERO = ("refused", "left_out")
_LEFT_OUT_NOTE = " A plan that leaves out more parcels than the best one has no gap."


def method_table(summary: pd.DataFrame, runs: pd.DataFrame) -> Table:
    """The summary, with a note on what its gaps and savings are measured against."""
    instances = runs.groupby("instance").agg(
        gap_to=("gap_to", "first"),
        served=("served", "max"),
        truck=("truck_served", "max"),
        saving=("saving", "count"),
    )
    kinds = instances["gap_to"].value_counts()
    note = f"The optimum is known for {kinds.get(OPTIMUM, 0)} of {len(instances)} instances."
    if still_open := kinds.get(BEST_KNOWN, 0):
        note += f" Gaps to the best bound and the best known plan cover {still_open} more."
    note += _LEFT_OUT_NOTE * bool(summary["left_out"].any())
    if summary["refused"].any():
        note += " A method's means are over the instances that it does not refuse."
    if summary["spread"].notna().any():
        note += " Spread is the standard deviation of GOT over seeds, as a share of its mean."
    if len(saved := instances[instances["saving"] > 0]):
        note += (
            f" Saving, on {len(saved)} of the instances, is against trucks that deliver every "
            f"parcel that they can: {saved['truck'].sum():,} of {saved['served'].sum():,}."
        )
        note += " Drones take the rest." * bool(saved["truck"].sum() < saved["served"].sum())
    return _table(summary, _BY_METHOD, "By method", note, keys=1)


def instance_table(cells: pd.DataFrame) -> Table:
    """The means over seeds."""
    proof = cells["proven"].astype(str) + " of " + cells["runs"].astype(str)
    cells = cells.assign(
        proof=proof.mask(cells["refused"] == cells["runs"], "refused"),
        gap_to_bound=cells["gap_to_bound"].where(cells["gap_to"] == BEST_KNOWN),
    )
    return _table(cells, _BY_INSTANCE, "By instance", "", keys=2)


def side_by_side_table(frame: pd.DataFrame) -> Table:
    """The methods beside each other, as papers print them."""
    keys = [str(name) for name in frame.index.names]
    methods, measures = (list(frame.columns.get_level_values(level)) for level in (0, 1))
    names = frame.index.to_frame().astype(object)
    columns = [[_cell(value, "").removesuffix(".0") for value in names[key]] for key in keys]
    if "instance" in keys:
        columns[keys.index("instance")] = list(names["instance"])
    for method, measure in zip(methods, measures, strict=True):
        columns.append([_cell(each, _SIDE_BY_SIDE[measure][1]) for each in frame[method, measure]])
    note = (
        "Means over the runs. The gap is to the optimum where that is known, else to the best "
        "known plan. To best is the time at which a run first had its final GOT."
    )
    note += " GOT and gap cover only the runs with a plan." * ("plans" in measures)
    note += _LEFT_OUT_NOTE * ("left_out" in measures)
    headers = keys + [_SIDE_BY_SIDE[measure][0] for measure in measures]
    rows = list(zip(*columns, strict=True))
    return Table(headers, rows, "Side by side", note, len(keys), [""] * len(keys) + methods)


def paired_table(tests: pd.DataFrame, level: float) -> Table:
    """The paired tests."""
    verdicts = ["they differ" if differ else "no difference shown" for differ in tests["differ"]]
    note = (
        "Wilcoxon's signed-rank test on each instance's mean GOT, two-sided, "
        f"with Holm's correction, at the level {level}."
    )
    return _table(tests.assign(verdict=verdicts), _PAIRED, "Paired tests", note, keys=2)


def fault_table(faults: Sequence[str]) -> Table:
    """What cross-validation found."""
    return Table(["fault"], [[fault] for fault in faults], "Cross-validation failed")


def _table(frame: pd.DataFrame, layout: _Layout, title: str, note: str, keys: int) -> Table:
    """Columns that say nothing are left out."""
    shown = [
        column
        for column in layout
        if (frame[column] if column in _UNLESS_ZERO else frame[column].notna()).any()
    ]
    cells = [[_cell(value, layout[column][1]) for value in frame[column]] for column in shown]
    headers = [layout[column][0] for column in shown]
    return Table(headers, list(zip(*cells, strict=True)), title, note, keys)


def _cell(value: Any, form: str) -> str:
    return "-" if pd.isna(value) else format(value, form)

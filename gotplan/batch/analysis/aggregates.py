"""The runs summed up by instance and by method. Every instance weighs the same in a mean."""

from collections.abc import Sequence

import pandas as pd

from gotplan.batch.runs.crosscheck import BEST_KNOWN, OPTIMUM
from gotplan.batch.runs.records import FAILURES, REFUSED

_MEASURES = ("got_s", "gap", "seconds", "seconds_to_best")


def by_instance(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each instance and method, over its seeds."""
    marked = runs.assign(
        proven=runs["status"] == "optimal",
        failed=runs["status"].isin(FAILURES),
        refused=runs["status"] == REFUSED,
        left_out=runs["left_out"].astype(float),
    )
    table = marked.groupby(["instance", "method"], sort=False, as_index=False).agg(
        parcels=("parcels", "first"),
        runs=("seed", "size"),
        plans=("got_s", "count"),
        proven=("proven", "sum"),
        failed=("failed", "sum"),
        min_got_s=("got_s", "min"),
        mean_got_s=("got_s", "mean"),
        sd_got_s=("got_s", "std"),
        gap=("gap", "mean"),
        gap_to=("gap_to", "first"),
        gap_to_bound=("gap_to_bound", "mean"),
        seconds=("seconds", "mean"),
        saving=("saving", "mean"),
        seconds_to_best=("seconds_to_best", "mean"),
        left_out=("left_out", "mean"),
        refused=("refused", "sum"),
    )
    spread = table["sd_got_s"] / table["mean_got_s"]
    return table.assign(spread=spread.mask(table["sd_got_s"] == 0, 0.0))


def by_method(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each method. Gaps to optima are kept apart from those on open instances."""
    cells = by_instance(runs)
    solved, still_open = cells["gap_to"] == OPTIMUM, cells["gap_to"] == BEST_KNOWN
    cells = cells.assign(
        to_optimum=cells["gap"].where(solved),
        to_bound=cells["gap_to_bound"].where(still_open),
        to_best=cells["gap"].where(still_open),
    )
    table = cells.groupby("method", sort=False).agg(
        runs=("runs", "sum"),
        plans=("plans", "sum"),
        failed=("failed", "sum"),
        proven=("proven", "sum"),
        gap_to_optimum=("to_optimum", "mean"),
        gap_to_bound=("to_bound", "mean"),
        gap_to_best_known=("to_best", "mean"),
        seconds=("seconds", "mean"),
        spread=("spread", "mean"),
        saving=("saving", "mean"),
        seconds_to_best=("seconds_to_best", "mean"),
        left_out=("left_out", "mean"),
        refused=("refused", "sum"),
    )
    known = runs[(runs["gap_to"] == OPTIMUM) & (runs["status"] != REFUSED)]
    table["proven"] = table["proven"] / (table["runs"] - table["refused"])
    table.insert(4, "at_optimum", (known["gap"] == 0).groupby(known["method"]).mean())
    return table.reset_index()


def side_by_side(cells: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """From `by_instance`: a row for each group, and each method's means in columns under it."""
    cells = cells.assign(got_s=cells["mean_got_s"], plans=cells["plans"] / cells["runs"])
    # These two say when the other means are over fewer plans, or over fewer parcels.
    measures = ["plans"] * bool((cells["plans"] < 1).any())
    measures += ["left_out"] * bool(cells["left_out"].any()) + list(_MEASURES)
    methods = {
        method: own.groupby(list(by), sort=False, dropna=False)[measures].mean()
        for method, own in cells.groupby("method", sort=False)
    }
    table = pd.concat(methods, axis=1, names=["method", "measure"])
    return table if "instance" in by else table.sort_index()

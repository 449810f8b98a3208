"""The runs summed up by instance and by method. Every instance weighs the same in a mean."""

import pandas as pd

from gotplan.batch.analysis.gaps import BEST_KNOWN, OPTIMUM
from gotplan.batch.runs.records import FAILURES


def by_instance(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each instance and method, over its seeds."""
    marked = runs.assign(proven=runs["status"] == "optimal", failed=runs["status"].isin(FAILURES))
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
    )
    known = runs[runs["gap_to"] == OPTIMUM]
    table["proven"] = table["proven"] / table["runs"]
    table.insert(4, "at_optimum", (known["gap"] == 0).groupby(known["method"]).mean())
    return table.reset_index()

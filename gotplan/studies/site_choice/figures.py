"""The figure of a choice of sites."""

import pandas as pd
from matplotlib.figure import Figure

from gotplan.reports.drawing.style import BLUE, new_figure, plain, tidy
from gotplan.studies.common.annotations import mark_undelivered


def steps_figure(steps: pd.DataFrame) -> Figure:
    """Mean GOT against the number of open sites. Lines join sets that deliver the same parcels."""
    figure = new_figure()
    ax = tidy(figure.add_subplot())
    for _, alike in steps.groupby((~steps["same_parcels"]).cumsum()):
        ax.plot(alike["sites"], alike["mean_got_s"], marker="o", color=BLUE)
    if steps[["unserved", "left_out", "days_without_plan"]].any(axis=None):
        mark_undelivered(ax, steps["sites"], "mean_got_s", steps)
    ax.set_xticks(steps["sites"], [plain("\n".join(sites) or "none") for sites in steps["open"]])
    ax.set(xlabel="Open sites", ylabel="Mean GOT (s)")
    return figure

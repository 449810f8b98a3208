"""The figure of a choice of sites."""

import pandas as pd
from matplotlib.figure import Figure

from gotplan.reports.drawing.style import new_figure, plain, tidy
from gotplan.studies.common.annotations import mark_unserved


def steps_figure(steps: pd.DataFrame) -> Figure:
    """Mean GOT against the number of open sites."""
    figure = new_figure()
    ax = tidy(figure.add_subplot())
    ax.plot(steps["sites"], steps["mean_got_s"], marker="o")
    if steps["unserved"].any():
        mark_unserved(ax, steps["sites"], steps["mean_got_s"], steps["unserved"])
    ax.set_xticks(steps["sites"], [plain("\n".join(sites) or "none") for sites in steps["open"]])
    ax.set(xlabel="Open sites", ylabel="Mean GOT (s)")
    return figure

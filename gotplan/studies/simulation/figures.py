"""The figure of a simulation."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from gotplan.reports.drawing.style import INK, new_figure, plain, tidy
from gotplan.reports.timetable import Timetable
from gotplan.studies.common.annotations import label_times

_CURVE_POINTS = 400


def distribution_figure(
    draws: pd.DataFrame, left_out: "pd.Series[int]", deadline_s: float | None, timetable: Timetable
) -> Figure:
    """The cumulative distribution of each plan's GOT."""
    figure = new_figure()
    ax = tidy(figure.add_subplot())
    shares = np.linspace(0.001, 0.999, _CURVE_POINTS)
    lines = [
        ax.plot(np.quantile(draws[name], shares, method="inverted_cdf"), shares)[0]
        for name in draws
    ]
    labels = [
        plain(name) + (f" ({count:,} left out)" if count else "")
        for name, count in zip(draws, left_out, strict=True)
    ]
    if deadline_s is not None:
        lines.append(ax.axvline(deadline_s, color=INK, linewidth=1, linestyle="dashed"))
        labels.append("deadline")
    _crop_tail(ax, draws, deadline_s or 0)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    label_times(ax.xaxis, timetable)
    ax.set(ylabel="Chance of being done", ylim=(0, 1))
    ax.legend(lines, labels, frameon=False, loc="lower right")
    return figure


def _crop_tail(ax: Axes, draws: pd.DataFrame, deadline_s: float) -> None:
    """A few stormy days must not squeeze all the others against the axis."""
    low, middle = np.quantile(draws, [0.001, 0.5], axis=0, method="inverted_cdf")
    left, right = ax.get_xlim()
    if np.isfinite(middle).all() and (spread := middle.max() - low.min()):
        end = max(middle.max() + 4 * spread, deadline_s + spread / 4)
        if end < right:
            ax.set_xlim(max(left, min(low.min(), deadline_s or np.inf) - spread / 4), end)

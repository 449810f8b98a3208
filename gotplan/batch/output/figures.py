"""A batch's figures. A method has one colour in all of them."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from gotplan.batch.analysis.comparison import Comparison
from gotplan.reports.drawing.style import INK, MUTED, PALETTE, new_axes, plain
from instances.common.arrays import Floats
from instances.data.result import Result

_INSTANT_S = 1e-3  # shorter times are noise, and a logarithmic axis has no 0
_QUARTILES = (0.25, 0.5, 0.75)
_GAP = "gap to the optimum, else to the best known"

_Styles = dict[str, dict[str, Any]]


def draw_figures(comparison: Comparison) -> Iterator[tuple[str, Axes]]:
    """Each figure with its name. Without any plan there is nothing to draw."""
    runs = comparison.runs
    planned = runs[runs["got_s"].notna()]
    if planned.empty:
        return
    looks = zip(runs["method"].unique(), cycle(PALETTE), cycle(("-", "--", "-.")), strict=False)
    styles = {method: {"color": colour, "linestyle": line} for method, colour, line in looks}
    yield "gaps", gaps(planned, styles)
    yield "convergence", convergence(comparison, planned, styles)
    yield "time", time_against_size(runs, styles)
    yield "profile", performance_profile(runs, styles)


def gaps(planned: pd.DataFrame, styles: _Styles) -> Axes:
    """A dot for each run, and a box from quartile to quartile, by method."""
    ax = new_axes(7, 1.3 + 0.5 * len(styles))
    finite = planned[np.isfinite(planned["gap"])]
    for place, (method, style) in enumerate(styles.items()):
        values = finite.loc[finite["method"] == method, "gap"].to_numpy()
        offsets = np.linspace(-0.2, 0.2, len(values) + 2)[1:-1]
        ax.scatter(values, place + offsets, s=14, color=style["color"], alpha=0.6, linewidths=0)
        if len(values):
            low, median, high = np.quantile(values, _QUARTILES)
            ax.barh(place, high - low, 0.55, left=low, fill=False, edgecolor=MUTED)
            ax.vlines(median, place - 0.275, place + 0.275, color=INK)
    ax.set_yticks(range(len(styles)), [plain(method) for method in styles])
    ax.set(ylim=(len(styles) - 0.5, -0.5), xlabel=_GAP)
    widest = max(finite["gap"].to_numpy().max(initial=0), 0.01)
    ax.set_xlim(-0.03 * widest, 1.05 * widest)
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    return ax


def convergence(comparison: Comparison, planned: pd.DataFrame, styles: _Styles) -> Axes:
    """The median gap over time, in a band from quartile to quartile."""
    ax = new_axes()
    planned = planned[planned["best_s"] > 0]
    times = np.geomspace(_INSTANT_S, 1.5 * planned["seconds"].to_numpy().max(initial=0.01), 200)
    for method, style in styles.items():
        own = planned[planned["method"] == method]
        curves = [
            _got_at(comparison.result(instance, method, seed), times) / best - 1
            for instance, seed, best in zip(
                own["instance"], own["seed"], own["best_s"], strict=True
            )
        ]
        # A run without a plan is infinitely far off, which is not drawn.
        low, median, high = np.quantile(
            np.maximum(curves or [times * np.inf], 0), _QUARTILES, axis=0, method="nearest"
        )
        ax.step(times, median, where="post", **style)
        ax.fill_between(times, low, high, step="post", color=style["color"], alpha=0.15, lw=0)
    ax.set(xlabel="seconds", ylabel=_GAP)
    ax.set_xscale("log")
    highest = max(ax.get_ylim()[1], 0.01)
    ax.set_ylim(-0.03 * highest, highest)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return _with_legend(ax, styles)


def time_against_size(runs: pd.DataFrame, styles: _Styles) -> Axes:
    """Each run's time, and a line through the medians of each size."""
    ax = new_axes()
    timed = runs[runs["seconds"].notna()]
    for method, style in styles.items():
        own = timed[timed["method"] == method]
        seconds, parcels = own["seconds"].clip(lower=_INSTANT_S), own["parcels"].astype(float)
        ax.scatter(parcels, seconds, s=12, color=style["color"], alpha=0.4, linewidths=0)
        ax.plot(seconds.groupby(parcels).median(), marker="o", markersize=4, **style)
    if timed["parcels"].max() >= 20 * timed["parcels"].min() > 0:
        ax.set_xscale("log")
    ax.set(xlabel="parcels", ylabel="seconds", yscale="log")
    return _with_legend(ax, styles)


def performance_profile(runs: pd.DataFrame, styles: _Styles) -> Axes:
    """Dolan and Moré's profile of the time to reach the best known GOT."""
    ax = new_axes()
    ratios = profile_ratios(runs)
    end = 2 * ratios.dropna().to_numpy().max(initial=1)
    for method, style in styles.items():
        own = ratios[runs["method"] == method]
        reached = np.sort(own.dropna())
        shares = np.arange(len(reached) + 1) / max(len(own), 1)
        ax.step([1, *reached, end], [*shares, shares[-1]], where="post", **style)
    ax.set_xscale("log", base=2)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.set(xlim=(0.97, end), ylim=(-0.02, 1.02), ylabel="runs that have reached the best known")
    ax.set_xlabel("time, as a multiple of the fastest method's")
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return _with_legend(ax, styles)


def profile_ratios(runs: pd.DataFrame) -> "pd.Series[float]":
    """A run's time to the best known GOT over the least of any method; NaN if it missed it."""
    runs = runs[runs["best_s"].notna()]
    seconds = runs["seconds_to_best"].clip(lower=_INSTANT_S).where(runs["gap"] == 0)
    return seconds / seconds.groupby([runs["instance"], runs["seed"]]).transform("min")


def _got_at(result: Result, times: Floats) -> Floats:
    """The best GOT that a run had at each time; infinite before its first plan."""
    steps = [(at.seconds, at.got_s) for at in result.convergence if at.got_s is not None]
    seconds, got = np.array([(0.0, np.inf), *steps, (result.seconds, result.got_s)]).T
    return np.asarray(got[np.searchsorted(seconds, times, side="right") - 1])


def _with_legend(ax: Axes, styles: _Styles) -> Axes:
    ax.legend(ax.lines, [plain(method) for method in styles], frameon=False)
    return ax

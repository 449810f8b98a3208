"""A batch's figures, as wide as an article's text."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from gotplan.batch.output.axes import Styles, add_legend, gap_scale, label_of, log_ticks, styles_of
from gotplan.batch.runs.records import REFUSED
from gotplan.reports.drawing.style import INK, MUTED, new_axes, new_figure, tidy
from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.data.result import Result

Results = Callable[[str, str, int], Result]
"""A run's result, by instance, method and seed."""

KINDS = ("gaps", "convergence", "time", "time_to_best", "profile")
_WIDTH, _HEIGHT = 6.5, 3.4
_INSTANT_S = 1e-3  # shorter times are noise, and a logarithmic axis has no 0
_QUARTILES = (0.25, 0.5, 0.75)
_MOST_BANDS = 3
_GAP = "gap to the optimum or best known"
_TIMES = {"time": ("seconds", "time (s)"), "time_to_best": ("seconds_to_best", "time to best (s)")}


def draw_figures(runs: pd.DataFrame, results: Results) -> Iterator[tuple[str, Axes]]:
    """Each figure of the folder with its name. Without any plan there is nothing to draw."""
    if runs["got_s"].isna().all():
        return
    for kind in ("gaps", "convergence", "profile"):
        yield kind, draw(kind, runs, results)
    left, right = map(tidy, new_figure(_WIDTH, _HEIGHT).subplots(1, 2, sharey=True))
    _times(left, runs, styles_of(runs["method"].unique()), *_TIMES["time"])
    yield "time", draw("time_to_best", runs, results, right)


def draw(kind: str, runs: pd.DataFrame, results: Results, ax: Axes | None = None) -> Axes:
    """One figure, on new axes unless some are given."""
    if kind not in KINDS:
        raise InputError(f'kind: should be one of {", ".join(KINDS)}, not "{kind}"')
    if runs["got_s"].isna().all():
        raise InputError("no run found a plan, so there is nothing to draw")
    styles = styles_of(runs["method"].unique())
    scored = runs[np.isfinite(runs["gap"])]
    if kind == "gaps":
        return _gaps(ax or new_axes(_WIDTH, 1 + 0.4 * len(styles)), scored, styles)
    ax = ax or new_axes(_WIDTH, max(_HEIGHT, 0.3 * len(styles)))
    if kind == "convergence":
        _convergence(ax, scored[scored["best_s"] > 0], styles, results)
    elif kind == "profile":
        _profile(ax, runs[runs["status"] != REFUSED], styles)
    else:
        _times(ax, runs, styles, *_TIMES[kind])
    add_legend(ax, styles)
    return ax


def _gaps(ax: Axes, runs: pd.DataFrame, styles: Styles) -> Axes:
    """A dot for each run, and a box from quartile to quartile, by method."""
    for place, (method, style) in enumerate(styles.items()):
        values = runs.loc[runs["method"] == method, "gap"].to_numpy()
        offsets = np.linspace(-0.25, 0.25, len(values) + 2)[1:-1]
        ax.scatter(values, place + offsets, s=14, color=style["color"], alpha=0.6, linewidths=0)
        if len(values):
            low, median, high = np.quantile(values, _QUARTILES)
            ax.barh(place, high - low, 0.6, left=low, fill=False, edgecolor=MUTED)
            ax.vlines(median, place - 0.3, place + 0.3, color=INK)
    ax.set_yticks(range(len(styles)), [label_of(method) for method in styles])
    ax.set(ylim=(len(styles) - 0.5, -0.5), xlabel=_GAP)
    gap_scale(ax, ax.xaxis, runs["gap"].to_numpy().max(initial=0))
    return ax


def _convergence(ax: Axes, runs: pd.DataFrame, styles: Styles, results: Results) -> None:
    """The median gap over time and, for a few methods, a band from quartile to quartile."""
    times = np.geomspace(_INSTANT_S, 1.5 * runs["seconds"].to_numpy().max(initial=0.01), 200)
    widest = 0.0
    for method, style in styles.items():
        own = runs.loc[runs["method"] == method, ["instance", "seed", "best_s"]]
        curves = [
            _got_at(results(instance, method, seed), times) / best - 1
            for instance, seed, best in own.itertuples(index=False)
        ]
        # A run without a plan is infinitely far off, which is not drawn.
        low, median, high = np.quantile(
            np.maximum(curves or [times * np.inf], 0), _QUARTILES, axis=0, method="nearest"
        )
        ax.step(times, median, where="post", markersize=0, **style)
        widest = median[np.isfinite(median)].max(initial=widest)
        if len(styles) <= _MOST_BANDS:
            ax.fill_between(times, low, high, step="post", color=style["color"], alpha=0.15, lw=0)
            widest = high[np.isfinite(high)].max(initial=widest)
    ax.set(xlabel="time (s)", ylabel=_GAP, xscale="log")
    log_ticks(ax.xaxis)
    gap_scale(ax, ax.yaxis, widest)


def _times(ax: Axes, runs: pd.DataFrame, styles: Styles, column: str, label: str) -> None:
    """Each run's time, and a line through the medians of each size."""
    timed = runs[runs[column].notna()]
    for method, style in styles.items():
        own = timed[timed["method"] == method]
        seconds, parcels = own[column].clip(lower=_INSTANT_S), own["parcels"].astype(float)
        ax.scatter(parcels, seconds, s=8, color=style["color"], alpha=0.3, linewidths=0)
        ax.plot(seconds.groupby(parcels).median(), markersize=4, **style)
    ax.set(xlabel="parcels", ylabel=label, yscale="log")
    log_ticks(ax.yaxis)
    if timed["parcels"].max() >= 20 * timed["parcels"].min() > 0:
        ax.set_xscale("log")
        log_ticks(ax.xaxis)
    else:
        ax.xaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))


def _profile(ax: Axes, runs: pd.DataFrame, styles: Styles) -> None:
    """Dolan and Moré's profile of the time to reach the best known GOT."""
    ratios = profile_ratios(runs)
    end = 2 * ratios.dropna().to_numpy().max(initial=1)
    for method, style in styles.items():
        own = ratios[runs["method"] == method]
        reached = np.sort(own.dropna())
        shares = np.arange(len(reached) + 1) / max(len(own), 1)
        ax.step([1, *reached, end], [*shares, shares[-1]], where="post", markersize=0, **style)
    ax.set(
        xscale="log", xlim=(end**-0.01, end), xlabel="time, as a multiple of the fastest method's"
    )
    log_ticks(ax.xaxis)
    ax.set(ylim=(-0.02, 1.02), ylabel="runs at the best known GOT")
    ax.yaxis.set_major_formatter(PercentFormatter(1))


def profile_ratios(runs: pd.DataFrame) -> "pd.Series[float]":
    """A run's time to the best known GOT over the least of any method; NaN if it missed it."""
    runs = runs[runs["best_s"].notna()]
    seconds = runs["seconds_to_best"].clip(lower=_INSTANT_S).where(runs["gap"] == 0)
    return seconds / seconds.groupby([runs["instance"], runs["seed"]]).transform("min")


def _got_at(result: Result, times: Floats) -> Floats:
    """The best GOT that a run had at each time; infinite before its first plan."""
    steps = [(at.seconds, at.got_s) for at in result.convergence if at.got_s is not None]
    seconds, got = np.array([(0.0, np.inf), *steps, (result.seconds, result.got_s)]).T
    got[got < got[-1] * (1 - 1e-6)] = np.inf  # such a plan left more parcels out
    return np.asarray(got[np.searchsorted(seconds, times, side="right") - 1])

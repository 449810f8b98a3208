"""A GA's run by generation: the paper's Figures 16 and 17."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter
from pydantic import ConfigDict

from gotplan.reports.drawing.style import BLUE, GREEN, ORANGE, new_figure, plain, tidy
from instances.common.errors import InputError
from instances.data.fields import Count, Record
from instances.data.result import Result
from instances.data.validation import validated


class _Generation(Record):
    model_config = ConfigDict(extra="ignore", allow_inf_nan=True)

    generation: Count
    best_got_s: float | None = None
    mean_got_s: float | None = None
    new_rate: float | None = None
    genes: tuple[Count, ...] = ()


class _Run(Record):
    history: tuple[_Generation, ...]


def draw_history(result: Result, axes: Sequence[Axes] | None) -> Figure:
    """Draw GOT, the rate of new solutions and, if they were kept, the genes."""
    history = validated(_Run, {"history": result.history}, "the result").history
    if not history:
        raise InputError("the result has no generations to draw; a result of a GA has them")
    has_genes = len({len(record.genes) for record in history}) == 1 and bool(history[0].genes)
    if axes is None:
        heights = [3, 2, 3][: 2 + has_genes]
        figure = new_figure(8, sum(heights))
        axes = list(map(tidy, figure.subplots(len(heights), sharex=True, height_ratios=heights)))
    for ax, draw in zip(
        axes, (_draw_got, _draw_new_rate, _draw_genes)[: 2 + has_genes], strict=False
    ):
        draw(ax, history, result)
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes[-1].set_xlabel("Generation")
    return axes[0].figure.figure


def _plot(ax: Axes, history: Sequence[_Generation], name: str, **look: Any) -> None:
    values = np.array([getattr(record, name) for record in history], dtype=np.float64)
    marker = "o" if len(history) == 1 else None
    ax.plot([record.generation for record in history], values, marker=marker, **look)


def _draw_got(ax: Axes, history: Sequence[_Generation], result: Result) -> None:
    _plot(ax, history, "mean_got_s", color=ORANGE, linewidth=1, label="Mean")
    _plot(ax, history, "best_got_s", color=BLUE, linewidth=2, label="Best")
    ax.set_ylabel("GOT (s)")
    ax.ticklabel_format(axis="y", style="plain", useOffset=False)
    ax.legend(frameon=False)


def _draw_new_rate(ax: Axes, history: Sequence[_Generation], result: Result) -> None:
    _plot(ax, history, "new_rate", color=GREEN, linewidth=1.2)
    ax.set(ylabel="New solutions", ylim=(0, 1.03))
    ax.yaxis.set_major_formatter(PercentFormatter(1))


def _draw_genes(ax: Axes, history: Sequence[_Generation], result: Result) -> None:
    genes = np.array([record.genes for record in history]).T
    image = ax.imshow(
        genes,
        cmap=colormaps["cividis"].resampled(int(min(genes.max() + 1, 256))),
        vmin=-0.5,
        vmax=genes.max() + 0.5,
        aspect="auto",
        interpolation="nearest",
        extent=(history[0].generation - 0.5, history[-1].generation + 0.5, len(genes) - 0.5, -0.5),
    )
    parcels = dict(enumerate(result.assignment))
    ax.yaxis.set_major_locator(MaxNLocator(15, integer=True, min_n_ticks=1))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda row, _: plain(parcels.get(round(row), ""))))
    ax.set_ylabel("Parcel")
    ax.grid(visible=False)
    ticks = MaxNLocator(integer=True, min_n_ticks=1)
    ax.figure.colorbar(image, ax=ax, label="Best plan's option in the pool", ticks=ticks, pad=0.02)

"""What a batch's figures share: each method's look, scales that stay legible, and the legend."""

import math
import textwrap
from collections.abc import Iterable
from itertools import cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, MaxNLocator, NullLocator

from gotplan.reports.drawing.style import BLUE, GREEN, INK, ORANGE, PURPLE, VERMILION, plain

Styles = dict[str, dict[str, Any]]

# One blue only. The cycles' lengths share no factor, so that no two of 210 methods look the same.
_COLOURS = (BLUE, ORANGE, GREEN, INK, PURPLE, VERMILION, "#8c8c8c")
_LINES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "os^Dvx"
_LINEAR_UP_TO = 0.02
_LABEL_LETTERS = 28


def styles_of(methods: Iterable[str]) -> Styles:
    """A method has one colour, line and marker in every figure, and is told apart in grey too."""
    looks = zip(methods, cycle(_COLOURS), cycle(_LINES), cycle(_MARKERS), strict=False)
    return {name: {"color": c, "linestyle": line, "marker": m} for name, c, line, m in looks}


def label_of(method: str) -> str:
    return plain(textwrap.fill(method, _LABEL_LETTERS))


def gap_scale(ax: Axes, axis: Axis, widest: float) -> None:
    """Linear near 0 and logarithmic beyond, so that one poor method does not flatten the rest."""
    set_scale, set_limits = (
        (ax.set_xscale, ax.set_xlim) if axis is ax.xaxis else (ax.set_yscale, ax.set_ylim)
    )
    if widest <= _LINEAR_UP_TO:
        widest = widest or 0.01
        set_limits(-0.04 * widest, 1.06 * widest)
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    else:
        top = math.ceil(math.log10(widest))
        lowest = max(-3, top - 5)
        set_scale("symlog", linthresh=10.0**lowest, linscale=0.6)
        set_limits(-0.2 * 10.0**lowest, 1.4 * widest)
        axis.set_major_locator(FixedLocator([0, *(10.0**n for n in range(lowest, top + 1))]))
        axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda gap, _: f"{100 * gap:,g}%"))


def log_ticks(axis: Axis) -> None:
    """A few plain numbers on a logarithmic axis, whatever its span."""
    low, high = axis.get_view_interval()
    if high / low < 4:
        axis.set_major_locator(MaxNLocator(4))
    else:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 60 else (1,), numticks=7))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))


def add_legend(ax: Axes, styles: Styles) -> None:
    """Beside the axes, where it hides no line."""
    labels = [label_of(method) for method in styles]
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "borderaxespad": 0}
    ax.legend(ax.lines[-len(labels) :], labels, frameon=False, fontsize=8, handlelength=3, **place)

"""The look that all figures share. Nothing here touches pyplot or matplotlib's settings."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

from gotplan.reports.formats import FIGURES, suffix_of, xml_safe
from instances.files.reading import FilePath
from instances.files.writing import replacing

if TYPE_CHECKING:  # the page takes its colours from here, and needs no matplotlib
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, VERMILION = "#0072b2", "#e69f00", "#009e73", "#d55e00"
SKY, PURPLE, YELLOW = "#56b4e9", "#cc79a7", "#f0e442"
INK, MUTED, FAINT = "#1c2733", "#5b6875", "#dde2e7"
PALETTE = (BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, INK, YELLOW)
TRUCK, DRONE, ZONE, ROAD = BLUE, VERMILION, PURPLE, "#c3cad1"


def new_figure(width: float = 8.0, height: float = 4.5) -> Figure:
    """An empty figure of this size in inches, which lays itself out."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained", facecolor="white")


def new_axes(width: float = 8.0, height: float = 4.5) -> Axes:
    """Tidy axes that fill a new figure."""
    return tidy(new_figure(width, height).add_subplot())


def tidy(ax: Axes) -> Axes:
    """Give axes the palette, a faint grid and no box."""
    ax.set_prop_cycle(color=PALETTE)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(ROAD)
    ax.tick_params(color=ROAD, labelcolor=MUTED, labelsize=9)
    ax.grid(color=FAINT, linewidth=0.6)
    ax.set_axisbelow(True)
    return ax


def plain(text: object) -> str:
    """A user's text as a label: matplotlib would read what is between two `$` as a formula."""
    return xml_safe(str(text)).replace("$", r"\$")


def save_figure(figure: Figure | Axes, path: FilePath, *, dpi: int = 150) -> None:
    """Write a figure, or the figure of some axes, atomically as PNG, SVG or PDF."""
    suffix = suffix_of(path, FIGURES)
    whole: Any = figure.figure  # a figure's own is itself
    with replacing(path) as temporary, warnings.catch_warnings():
        # A letter that the font lacks is drawn as a box; a warning for each would flood the screen.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        whole.savefig(temporary, format=suffix[1:], dpi=dpi)

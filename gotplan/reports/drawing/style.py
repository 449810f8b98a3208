"""The look that all figures share. Nothing here uses pyplot or changes matplotlib's settings."""

from __future__ import annotations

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
# Dark enough to carry white numbers, and none like the drones' or the zones' colour.
_TRUCKS = (
    *(TRUCK, "#00875f", "#882255", "#9a7400", "#332288"),
    *("#1f9aa8", "#6b4423", "#a03fb5", "#5c7a1e", "#4d5966"),
)


def truck_colour(truck: int) -> str:
    """The colour of a truck, counted from 1. Past ten, they repeat."""
    return _TRUCKS[(truck - 1) % len(_TRUCKS)]


def tint(colour: str) -> str:
    """The colour mixed with white."""
    return "#" + bytes(round(0.45 * part + 0.55 * 255) for part in bytes.fromhex(colour[1:])).hex()


def new_figure(width: float = 8.0, height: float = 4.5) -> Figure:
    """An empty figure of this size in inches, which lays itself out."""
    from gotplan.reports.drawing.portable import PortableFigure

    return PortableFigure(figsize=(width, height), layout="constrained", facecolor="white")


def new_axes(width: float = 8.0, height: float = 4.5) -> Axes:
    """Tidy axes that fill a new figure."""
    return tidy(bare_axes(width, height))


def bare_axes(width: float, height: float) -> Axes:
    """Axes that fill a new figure, and that show it in a notebook."""
    from gotplan.reports.drawing.portable import PortableAxes

    return new_figure(width, height).add_subplot(axes_class=PortableAxes)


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
    from gotplan.reports.drawing.portable import saving

    suffix = suffix_of(path, FIGURES)
    whole: Any = figure.figure  # a figure's own is itself
    with replacing(path) as temporary, saving():
        whole.savefig(temporary, format=suffix[1:], dpi=dpi)

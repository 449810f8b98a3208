"""A scene on matplotlib axes."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D

from gotplan.reports.drawing.framing import scale_bar
from gotplan.reports.drawing.marks import ARROW, BADGE_RADIUS, PROMINENT, SYMBOLS
from gotplan.reports.drawing.names import LINE_PX
from gotplan.reports.drawing.scene import Scene
from gotplan.reports.drawing.style import DRONE, INK, ROAD, ZONE, bare_axes, plain, truck_colour
from instances.common.arrays import Floats

_POINTS = 0.72  # in one of the page's pixels
_LONG_SIDE = 7.5  # inches
_ZONE_LOOK: dict[str, Any] = {"facecolor": to_rgba(ZONE, 0.3), "edgecolor": ZONE, "linewidth": 0.8}
_DASHES = (0, (3.5, 1.5))


def draw_map(scene: Scene, ax: Axes | None, legend: bool) -> Axes:
    """Draw on `ax`, or on a new figure of the scene's shape."""
    if ax is None:
        width, height = _LONG_SIDE * scene.size_m / scene.size_m.max()
        ax = bare_axes(max(width, 6), height + 0.6 * legend)
    if scene.relief:
        west, south, east, north = scene.relief.box
        ax.imshow(scene.relief.picture, extent=(west, east, south, north), origin="upper", zorder=0)
    ax.set(xlim=scene.frame[::2], ylim=scene.frame[1::2], xticks=[], yticks=[])
    ax.set_aspect(scene.metres[1] / scene.metres[0])
    ax.spines[:].set_color(ROAD)
    handles = list(_draw_lines(scene, ax))
    _draw_marks(scene, ax)
    _draw_names(scene, ax)
    _draw_scale(scene, ax)
    if legend:
        ax.legend(
            handles=[*handles, *_symbol_handles(scene)],
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            ncols=max(2, int(_width_points(ax) / 95)),
            frameon=False,
            fontsize=8.5,
            columnspacing=1.4,
        )
    return ax


def _width_points(ax: Axes) -> float:
    ax.apply_aspect()
    return float(ax.bbox.width * 72 / ax.figure.dpi)


def _draw_lines(scene: Scene, ax: Axes) -> Iterator[Artist]:
    """Draw zones, roads, flights and the route, and give the legend's entry for each."""
    for zone in scene.zones:
        rings = shapely.get_rings(shapely.get_parts(zone.shape))
        outline = Path.make_compound_path(*(Path(ring.coords, closed=True) for ring in rings))
        ax.add_artist(PathPatch(outline, zorder=1, **_ZONE_LOOK))
    layers: tuple[tuple[str, list[Floats], str, float, Any, float], ...] = (
        *(
            (label, [leg.line for leg in legs], colour, 2.3 * width, "solid", 2.5)
            for _, label, colour, width, legs in scene.routes
        ),
        ("Flight", list(scene.flights.values()), DRONE, 1.2, _DASHES, 2.6),
        ("Road", scene.roads, scene.road_colour, 0.9, "solid", 0.9),
    )
    for label, lines, colour, width, dashes, height in layers:
        if lines:
            weight = scene.road_weight if label == "Road" else scene.weight
            look = {"color": colour, "linestyle": dashes}
            drawn = LineCollection(lines, linewidth=width * weight, zorder=height, **look)
            drawn.set(gid=label.lower(), joinstyle="round")
            ax.add_collection(drawn, autolim=False)
            yield Line2D([], [], label=label, linewidth=width, **look)
    if scene.zones:
        yield Patch(label="No-fly zone", **_ZONE_LOOK)
    if scene.relief:
        yield Patch(label=scene.relief.label, color="#d5dbcf")


def _draw_marks(scene: Scene, ax: Axes) -> None:
    needed_m = scene.label_room * _POINTS * scene.size_m[0] / _width_points(ax)
    mark_room, arrow_room = scene.room_m()
    for x, y, heading, truck in scene.arrows[arrow_room >= needed_m]:
        outline = Affine2D().rotate_deg(heading).transform(ARROW)
        ax.plot(x, y, zorder=3, **_look(outline, 6.5 * scene.weight**0.5, truck_colour(int(truck))))
    groups = defaultdict(list)
    for mark, room in zip(scene.marks, mark_room, strict=True):
        numbered = mark.number is not None and room >= needed_m
        groups[mark.symbol, mark.colour, mark.idle, numbered].append(mark.at)
        if numbered:
            _draw_number(ax, mark.at, str(mark.number))
    for (name, colour, idle, numbered), points in groups.items():
        symbol = SYMBOLS[name]
        radius = symbol.radius * (1 if name in PROMINENT else scene.weight)
        look = _look(symbol.outline, BADGE_RADIUS if numbered else radius, colour, idle)
        ax.plot(*np.transpose(points), zorder=5 if numbered or name in PROMINENT else 4, **look)


def _draw_names(scene: Scene, ax: Axes) -> None:
    needed_m = LINE_PX * _POINTS * scene.size_m[0] / _width_points(ax)
    for name in scene.names():
        if name.room_m >= needed_m:
            right, up = (pixels * _POINTS for pixels in name.offset_px)
            text = ax.annotate(
                plain(name.text), tuple(name.at), (right, up), textcoords="offset points"
            )
            text.set(ha=("center", "left", "right")[name.east], va="center", in_layout=False)
            halo = withStroke(linewidth=2.2, foreground="white")
            text.set(color=INK, fontsize=8, zorder=6, path_effects=[halo])


def _draw_number(ax: Axes, at: Floats, number: str) -> None:
    text = ax.text(at[0], at[1], number, ha="center", va="center_baseline", clip_on=True, zorder=6)
    text.set(color="white", fontsize=7.5 if len(number) < 3 else 5.5, fontweight="bold")


def _look(outline: Floats, radius: float, colour: str, hollow: bool = False) -> dict[str, Any]:
    return {
        "linestyle": "none",
        "marker": Path(np.vstack([outline, outline[0]]), closed=True),
        "markersize": 2 * radius * _POINTS * np.abs(outline).max(),
        "markerfacecolor": "white" if hollow else colour,
        "markeredgecolor": colour if hollow else "white",
        "markeredgewidth": 0.7,
    }


def _symbol_handles(scene: Scene) -> Iterator[Artist]:
    for name, mark in scene.symbols().items():
        symbol = SYMBOLS[name]
        yield Line2D([], [], label=symbol.label, **_look(symbol.outline, 5, mark.colour, mark.idle))


def _draw_scale(scene: Scene, ax: Axes) -> None:
    length_m, label = scale_bar(scene.size_m[0])
    end = 0.025 + length_m / scene.size_m[0]
    ax.plot([0.025, end], [0.022] * 2, color=INK, linewidth=1.2, transform=ax.transAxes, zorder=7)
    ax.text(end + 0.012, 0.022, label, fontsize=8, va="center", transform=ax.transAxes, zorder=7)

"""The Gantt chart and the convergence on matplotlib axes."""

from itertools import accumulate
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from gotplan.reports.drawing.convergence import series_of
from gotplan.reports.drawing.gantt import Lane, activities, lanes
from gotplan.reports.drawing.style import INK, new_axes, plain
from gotplan.reports.view import PlanView
from instances.common.errors import InputError
from instances.data.result import Result

_LONGEST_LABEL = 32
_NUMBERED_SHARE = 0.018  # of the axis, from which a bar has room for its stop's number
_LEVEL = 0.22  # of a lane's height, for each level of windows under it
_WINDOW: dict[str, Any] = {"color": INK, "linewidth": 0.7, "markersize": 2.5}


def draw_gantt(view: PlanView, ax: Axes | None) -> Axes:
    """Draw on `ax`, or on a new figure as high as the lanes need."""
    rows, end_s = lanes(view), max(view.got_s, 1.0)
    *middles, height = accumulate((1 + _LEVEL * lane.levels for lane in rows), initial=0.0)
    ax = ax or new_axes(9, min(1.6 + 0.24 * height, 40))
    for middle, lane in zip(middles, rows, strict=True):
        _draw_lane(ax, lane, middle, end_s)
    ticks = view.timetable.ticks(end_s)
    ax.set_xticks([moment for moment, _ in ticks], [label for _, label in ticks])
    ax.set_yticks(middles, [plain(_shortened(lane.label)) for lane in rows])
    ax.set(xlim=(0, end_s * 1.01), ylim=(height - 0.4, -0.6))
    ax.set_xlabel("Time from the start" if view.timetable.start_s is None else "Time of day")
    ax.tick_params(axis="y", length=0)
    ax.grid(visible=False, axis="y")
    label = (
        f"{'GOT' if view.timetable.start_s is None else 'Done'} {view.timetable.text(view.got_s)}"
    )
    got = ax.axvline(view.got_s, color=INK, linewidth=1, linestyle="dashed", label=label)
    keys: list[Artist] = [Patch(color=c, label=label) for label, c in activities(rows).values()]
    if any(lane.windows for lane in rows):
        keys.append(Line2D([], [], label="Window and hand-over", **_WINDOW, marker="o"))
    ax.legend(
        handles=[*keys, got],
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=len(keys) + 1 if len(keys) < 6 else 5,
        frameon=False,
        fontsize=8,
        handlelength=1.2,
        columnspacing=1.2,
    )
    return ax


def _draw_lane(ax: Axes, lane: Lane, middle: float, end_s: float) -> None:
    spans = [(bar.begin_s, bar.end_s - bar.begin_s) for bar in lane.bars]
    colours = list(map(lane.colour, lane.bars))
    ax.broken_barh(spans, (middle - 0.35, 0.7), facecolors=colours, linewidth=0)
    for bar in lane.bars:
        if bar.number and bar.end_s - bar.begin_s > _NUMBERED_SHARE * end_s:
            at = (bar.begin_s + bar.end_s) / 2
            ax.text(at, middle, str(bar.number), color="white", size=7, ha="center", va="center")
    if lane.windows:
        _, begins, ends, handovers, levels = zip(*lane.windows, strict=True)
        heights = [middle + 0.5 + _LEVEL * level for level in levels]
        ax.hlines(heights, begins, ends, color=INK, linewidth=_WINDOW["linewidth"], gid="windows")
        ax.plot(handovers, heights, "o", **_WINDOW)


def _shortened(label: str) -> str:
    half = _LONGEST_LABEL // 2
    return label if len(label) <= _LONGEST_LABEL else f"{label[:half]}…{label[-half:]}"


def draw_convergence(result: Result, ax: Axes | None) -> Axes:
    """Draw on `ax`, or on a new figure."""
    lines = series_of(result)
    if not lines:
        raise InputError("the result has no convergence to draw; a result of solve has one")
    ax = ax or new_axes(8, 4)
    for label, colour, dashed, seconds, values in lines:
        style = "--" if dashed else "-"
        ax.step(
            seconds,
            values,
            style,
            where="post",
            label=label,
            color=colour,
            marker="o",
            markersize=4,
            markevery=[-1],
        )
    ax.set(xlabel="Solver's time (s)", ylabel="GOT (s)")
    ax.set_xlim(left=0)
    ax.ticklabel_format(axis="y", style="plain", useOffset=False)
    ax.legend(frameon=False)
    return ax

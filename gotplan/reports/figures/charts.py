"""The Gantt chart and the convergence on matplotlib axes."""

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from gotplan.reports.drawing.convergence import series_of
from gotplan.reports.drawing.gantt import ACTIVITIES, activities, lanes
from gotplan.reports.drawing.style import INK, new_axes, plain
from gotplan.reports.view import PlanView
from instances.common.errors import InputError
from instances.data.result import Result

_LONGEST_LABEL = 32
_NUMBERED_SHARE = 0.018  # of the axis, from which a bar has room for its stop's number


def draw_gantt(view: PlanView, ax: Axes | None) -> Axes:
    """Draw on `ax`, or on a new figure as high as the lanes need."""
    rows, end_s = lanes(view), max(view.got_s, 1.0)
    ax = ax or new_axes(9, min(1.4 + 0.24 * len(rows), 12))
    for row, lane in enumerate(rows):
        spans = [(bar.begin_s, bar.end_s - bar.begin_s) for bar in lane.bars]
        colours = [ACTIVITIES[bar.activity][1] for bar in lane.bars]
        ax.broken_barh(spans, (row - 0.35, 0.7), facecolors=colours, linewidth=0)
    for bar in rows[0].bars:
        if bar.number and bar.end_s - bar.begin_s > _NUMBERED_SHARE * end_s:
            middle = (bar.begin_s + bar.end_s) / 2
            ax.text(middle, 0, str(bar.number), color="white", size=7, ha="center", va="center")
    ticks = view.timetable.ticks(end_s)
    ax.set_xticks([moment for moment, _ in ticks], [label for _, label in ticks])
    ax.set_yticks(range(len(rows)), [plain(_shortened(lane.label)) for lane in rows])
    ax.set(xlim=(0, end_s * 1.01), ylim=(len(rows) - 0.4, -0.6))
    ax.set_xlabel("Time from the start" if view.timetable.start_s is None else "Time of day")
    ax.tick_params(axis="y", length=0)
    ax.grid(visible=False, axis="y")
    label = f"GOT {view.timetable.text(view.got_s)}"
    got = ax.axvline(view.got_s, color=INK, linewidth=1, linestyle="dashed", label=label)
    keys = [Patch(color=colour, label=label) for label, colour in activities(rows).values()]
    ax.legend(
        handles=[*keys, got],
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=len(keys) + 1,
        frameon=False,
        fontsize=8,
        handlelength=1.2,
        columnspacing=1.2,
    )
    return ax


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

"""Labels that the studies' figures share."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from gotplan.reports.timetable import Timetable

_MOST_TICKS = 7


def mark_undelivered(ax: Axes, x: "pd.Series[float]", y: str, rows: pd.DataFrame) -> None:
    """Label each point with the parcels that it does not deliver, and each gap with "no plan"."""
    look = {"xytext": (0, 7), "textcoords": "offset points", "ha": "center", "size": 8}
    for place, (_, row) in zip(x, rows.iterrows(), strict=True):
        if pd.isna(row[y]):
            ax.update_datalim([(place, 0)], updatey=False)
            ax.annotate("no plan", (place, 0), xycoords=ax.get_xaxis_transform(), **look)  # type: ignore[arg-type]
        else:
            ax.annotate(undelivered(row), (place, row[y]), **look)  # type: ignore[arg-type]
    ax.margins(0.1, 0.2)


def undelivered(row: "pd.Series[float]") -> str:
    """`2 unserved, 1 left out`."""
    kinds = [kind for kind in ("unserved", "left_out") if row[kind]] or ["unserved"]
    return ", ".join(f"{row[kind]:,} {kind.replace('_', ' ')}" for kind in kinds)


def label_times(axis: Axis, timetable: Timetable) -> None:
    """Make an axis of GOT read as times of day, if the day's start is known."""
    axis.set_label_text("GOT (s)" if timetable.start_s is None else "Done at")
    if timetable.start_s is not None:
        low, high = axis.get_view_interval()
        most = min(_MOST_TICKS * max(high, 1) / max(high - low, 1), 10_000)
        ticks = [tick for tick in timetable.ticks(max(high, 0), int(most) + 1) if tick[0] >= low]
        axis.set_ticks([moment for moment, _ in ticks], [label for _, label in ticks])

"""Labels that the studies' figures share."""

import pandas as pd
from matplotlib.axes import Axes


def mark_unserved(ax: Axes, *columns: "pd.Series[float]") -> None:
    """Label each point, given as x, y and count, with its unserved parcels."""
    for x, y, count in zip(*columns, strict=True):
        look = {"textcoords": "offset points", "ha": "center", "size": 8}
        ax.annotate(f"{count:,} unserved", (x, y), (0, 7), **look)  # type: ignore[arg-type]
    ax.margins(0.1, 0.2)

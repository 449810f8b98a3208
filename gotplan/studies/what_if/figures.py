"""The figures of a what-if study."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gotplan.reports import plot_map
from gotplan.reports.drawing.style import BLUE, FAINT, MUTED, ORANGE, SKY, new_figure, plain, tidy
from gotplan.reports.timetable import Timetable
from gotplan.studies.common.annotations import label_times, mark_undelivered, undelivered
from gotplan.studies.what_if.grids import Panel
from gotplan.studies.what_if.sweeps import COUNTS
from gotplan.units import duration
from instances.common.errors import InputError, suggestion
from instances.data.instance import Instance
from instances.data.result import Result

_MOST_BARS = 10
_MOST_GRIDS = 12
_MAPS_ACROSS = 3


def what_if_figure(
    scenarios: pd.DataFrame,
    grid: Sequence[Panel],
    zones: pd.DataFrame,
    sites: pd.DataFrame,
    deadline_s: float | None,
    timetable: Timetable,
) -> Figure:
    """Panels for the single scenarios, each sweep, the grid and each ranking."""
    single = scenarios[scenarios["value"].isna()]
    panels: list[Callable[[Axes], None]] = []
    if len(single) > 1 or (len(scenarios) == 1 and not grid):
        panels.append(partial(_bars, single, "scenario", "got_s", "GOT (s)"))
    lines = {"as given": scenarios["got_s"][0], "deadline": deadline_s}
    for figure, rows in scenarios.dropna(subset="value").groupby("figure", sort=False):
        panels.append(partial(_sweep, rows, str(figure), lines, timetable))
    known = [got_s for panel in grid for got_s in panel.got_s.flat if not np.isnan(got_s)]
    scale = Normalize(min(known, default=0), max(known, default=1))
    panels += [partial(_grid, panel, scale) for panel in grid[:_MOST_GRIDS]]
    rankings = (
        (zones, "zone", "cost_s", "What the zone costs (s)"),
        (sites, "site", "saving_s", "What the site saves (s)"),
    )
    for rows, names, values, label in rankings:
        if len(rows):
            panels.append(partial(_bars, rows[:_MOST_BARS], names, values, label))
    whole = new_figure(8, 3 * len(panels))
    for number, draw in enumerate(panels, start=1):
        draw(tidy(whole.add_subplot(len(panels), 1, number)))
    return whole


def _bars(rows: pd.DataFrame, names: str, values: str, label: str, ax: Axes) -> None:
    alike = rows["same_parcels"].tolist()
    bars = ax.barh(
        range(len(rows)),
        rows[values].fillna(0),
        height=0.65,
        color=[BLUE if same else ORANGE for same in alike],
        hatch=["" if same else "//" for same in alike],
        edgecolor="white",
    )
    texts = [_bar_text(row, values) for _, row in rows.iterrows()]
    ax.bar_label(bars, texts, padding=4, fontsize=8.5)
    ax.set_yticks(range(len(rows)), [plain(name[:40]) for name in rows[names]])
    longest = max(rows[values].fillna(0).max(), 1)
    ax.set(xlabel=label, xlim=(0, 1.45 * longest), ylim=(len(rows) - 0.4, -0.6))
    ax.grid(visible=False, axis="y")


def _bar_text(row: "pd.Series[float]", values: str) -> str:
    if pd.isna(row["got_s"]):
        return "no plan"
    parts = [] if pd.isna(row[values]) else [f"{row[values]:,.0f}"]
    if values == "got_s" and pd.notna(row["done_at"]):
        parts.append(f"done at {row['done_at']}")
    if not row["same_parcels"]:
        parts.append(f"other parcels: {undelivered(row)}")
    return ", ".join(parts)


def _sweep(
    rows: pd.DataFrame,
    figure: str,
    lines: Mapping[str, float | None],
    timetable: Timetable,
    ax: Axes,
) -> None:
    rows = rows.sort_values("value")
    for (label, seconds), style in zip(lines.items(), ("dashed", "dotted"), strict=True):
        if seconds is not None and not np.isnan(seconds):
            ax.axhline(seconds, color=MUTED, linewidth=1, linestyle=style, label=label)
    alike = rows["got_s"].where(rows["same_parcels"])
    ax.plot(rows["value"], alike, marker="o", color=BLUE, label="the same parcels")
    if len(others := rows[alike.isna()]):
        if others["got_s"].notna().any():
            ax.plot(others["value"], others["got_s"], "s", color=ORANGE, label="other parcels")
        mark_undelivered(ax, others["value"], "got_s", others)
    if figure in COUNTS:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(xlabel=figure)
    label_times(ax.yaxis, timetable)
    ax.legend(frameon=False, fontsize=8.5)


def _grid(panel: Panel, scale: Normalize, ax: Axes) -> None:
    """Darker is later. Cells whose time is not comparable are grey."""
    colours = LinearSegmentedColormap.from_list("", ["#f3f8fc", SKY]).with_extremes(bad=FAINT)
    ax.pcolormesh(panel.got_s, cmap=colours, norm=scale, edgecolors="white", linewidth=2)
    size = min(9, 55 / len(panel.columns), 80 / len(panel.rows))
    for down, texts in enumerate(panel.texts):
        for across, text in enumerate(texts):
            look = {"ha": "center", "va": "center", "weight": "bold" if "*" in text else "normal"}
            ax.text(across + 0.5, down + 0.5, text.replace(" (", "\n("), look, size=size)
    ax.set_xticks(np.arange(len(panel.columns)) + 0.5, panel.columns)
    ax.set_yticks(np.arange(len(panel.rows)) + 0.5, panel.rows)
    marked = any("*" in text for texts in panel.texts for text in texts)
    ax.set_title(panel.title + " (* meets the deadline)" * marked, fontsize=9.5)
    ax.set(xlabel=panel.across, ylabel=panel.down, ylim=(len(panel.rows), 0))
    ax.grid(visible=False)


def maps_figure(
    names: Sequence[str], instances: Mapping[str, Instance], results: Mapping[str, Result]
) -> Figure:
    """The named scenarios' plans, side by side."""
    for name in names:
        if name not in results:
            raise InputError(f'unknown scenario "{name}"{suggestion(name, results)}')
    across = min(len(names), _MAPS_ACROSS)
    down = -(-len(names) // across)
    figure = new_figure(6.5 * across, 6.5 * down)
    for number, name in enumerate(names, start=1):
        ax, result = figure.add_subplot(down, across, number), results[name]
        plot_map(instances[name], result.plan, ax=ax, partial=True)
        cost = "no plan" if result.got_s is None else f"GOT {duration(result.got_s)}"
        unserved = f", {len(result.unserved):,} unserved" if result.unserved else ""
        left_out = f", {len(result.left_out):,} left out" if result.left_out else ""
        ax.set_title(plain(f"{name}: {cost}{unserved}{left_out}"), fontsize=11)
    return figure

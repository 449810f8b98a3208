"""The figures of a what-if study."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gotplan.reports import plot_map
from gotplan.reports.drawing.style import BLUE, MUTED, ORANGE, new_figure, plain, tidy
from gotplan.studies.common.annotations import mark_unserved
from gotplan.units import duration
from instances.common.errors import InputError, suggestion
from instances.data.instance import Instance
from instances.data.result import Result

_MOST_BARS = 10
_MAPS_ACROSS = 3


def what_if_figure(scenarios: pd.DataFrame, zones: pd.DataFrame, sites: pd.DataFrame) -> Figure:
    """A panel for the single scenarios, one for each sweep, and one for each ranking."""
    single = scenarios[scenarios["value"].isna()]
    panels: list[Callable[[Axes], None]] = []
    if len(single) > 1 or len(scenarios) == 1:
        panels.append(partial(_bars, single, "scenario", "got_s", "GOT (s)"))
    for figure, rows in scenarios.dropna(subset="value").groupby("figure", sort=False):
        panels.append(partial(_sweep, rows, str(figure), scenarios["got_s"][0]))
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
    if not row["same_parcels"]:
        parts.append(f"other parcels: {row['unserved']:,} unserved")
    return ", ".join(parts)


def _sweep(rows: pd.DataFrame, figure: str, given_s: float, ax: Axes) -> None:
    rows = rows.sort_values("value")
    ax.axhline(given_s, color=MUTED, linewidth=1, linestyle="dashed", label="as given")
    alike = rows["got_s"].where(rows["same_parcels"])
    ax.plot(rows["value"], alike, marker="o", color=BLUE, label="the same parcels")
    if len(others := rows[~rows["same_parcels"]]):
        ax.plot(others["value"], others["got_s"], "s", color=ORANGE, label="other parcels")
        mark_unserved(ax, others["value"], others["got_s"], others["unserved"])
    ax.set(xlabel=figure, ylabel="GOT (s)")
    ax.legend(frameon=False, fontsize=8.5)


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
        plot_map(instances[name], result.plan, ax=ax)
        cost = "no plan" if result.got_s is None else f"GOT {duration(result.got_s)}"
        unserved = f", {len(result.unserved):,} unserved" if result.unserved else ""
        ax.set_title(plain(f"{name}: {cost}{unserved}"), fontsize=11)
    return figure

"""`Simulation`: the tables of a simulation."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from gotplan.batch.output.markup import Table
from gotplan.reports.timetable import Timetable, timetable_of
from gotplan.studies.common.display import Columns, as_html, table_of
from gotplan.studies.common.times import by_when, time_of_day

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_AT_RISK = 10
_PLAN: Columns = {"Plan": ("plan", "")}
_MOMENTS = {"Planned": "planned_s", "5%": "p5_s", "Median": "p50_s", "95%": "p95_s"}
_GOT = {"Planned": "planned_s", "Mean": "mean_s", "SD": "sd_s"} | _MOMENTS
_PAIRED: Columns = {
    "Fastest": ("fastest", ".1%"),
    "Against the first (s)": ("difference_s", "+,.1f"),
    "Standard error": ("difference_se_s", ",.1f"),
}
_FLIGHTS: Columns = {
    "Parcel": ("parcel", ""),
    "From": ("site", ""),
    "In the air (s)": ("planned_air_s", ",.0f"),
    "95%": ("p95_air_s", ",.0f"),
    "Range": ("range_s", ",.0f"),
    "Over range": ("over_range", ".2%"),
}


@dataclass(frozen=True, repr=False)
class Simulation:
    """Chances are shares of the simulated days, from 0 to 1."""

    summary: pd.DataFrame
    """A row for each plan."""
    flights: pd.DataFrame
    """A row for each flight of each plan, the likeliest to exceed the range first."""
    draws: pd.DataFrame
    """GOT, with a row for each simulated day and a column for each plan."""
    settings: Mapping[str, Any]
    parcels: pd.DataFrame
    """A row for each parcel that each plan delivers, the likeliest to be late first."""
    notices: tuple[str, ...]
    """What whoever runs these plans must be told, such as that airspace may be missing."""

    def __repr__(self) -> str:
        columns = ["plan", "planned_s", "p50_s", "p95_s", "on_time", "any_late", "over_range"]
        return repr(self.summary[[*columns, "left_out"]])

    def _repr_html_(self) -> str:
        return as_html(tables_of(self), self.notices)

    def plot(self) -> Figure:
        """Each plan's chance of being done by any time."""
        from gotplan.studies.simulation.figures import distribution_figure

        deadline_s, timetable = self.settings["deadline_s"], timetable_of(self.settings["start"])
        return distribution_figure(self.draws, self.summary["left_out"], deadline_s, timetable)


def tables_of(study: Simulation) -> Iterator[Table]:
    """The answer as people read it."""
    summary, timetable = study.summary, timetable_of(study.settings["start"])
    swayed = (summary["sd_s"] > 2 * (summary["p50_s"] - summary["p5_s"]) + 1).any()
    seconds = {heading: (name, ",.1f") for heading, name in _GOT.items()}
    yield table_of(
        f"GOT in seconds, over {len(study.draws):,} days",
        summary,
        {**_PLAN, **seconds, "Left out": ("left_out", ",")},
        [
            _wind_note(study.settings),
            "A few extreme days, as in wind near the drones' speed, sway the means and the SD."
            * bool(swayed),
        ],
    )
    if timetable.start_s is not None:
        columns = {**_PLAN, **_moments(_MOMENTS, timetable)}
        yield table_of("Done at", summary, columns, [timetable.note])
    has_windows = bool(study.parcels["latest_s"].notna().any())
    yield table_of("Chances", summary, _chances(study, timetable, has_windows), if_any=["grounded"])
    if len(summary) > 1:
        others = ", ".join(summary["plan"][~summary["same_parcels"]])
        note = f"{others}: other parcels than the first plan's, so GOT is not comparable."
        yield table_of("On the same days", summary, {**_PLAN, **_PAIRED}, [note * bool(others)])
    if has_windows:
        times = _moments({"Due": "latest_s", "Planned": "planned_s", "95%": "p95_s"}, timetable)
        columns = {"Parcel": ("parcel", ""), "By": ("mode", ""), **times, "Late": ("late", ".2%")}
        yield _at_risk("Parcels", study.parcels, "late", columns, "No parcel was late.")
    yield _at_risk(
        "Flights", study.flights, "over_range", _FLIGHTS, "No flight exceeded its range."
    )


def _wind_note(settings: Mapping[str, Any]) -> str:
    if not settings["wind_ms"]:
        return ""
    source = "any direction" if settings["wind_from"] is None else f"{settings['wind_from']:g}°"
    return f"The wind averages {settings['wind_ms']:g} m/s, from {source}."


def _moments(columns: Mapping[str, str], timetable: Timetable) -> Columns:
    def text(seconds: float) -> str:
        return time_of_day(seconds, timetable) or "never"

    form = ",.0f" if timetable.start_s is None else text
    unit = " (s)" * (timetable.start_s is None)
    return {heading + unit: (name, form) for heading, name in columns.items()}


def _chances(study: Simulation, timetable: Timetable, has_windows: bool) -> Columns:
    columns = dict(_PLAN)
    if (deadline_s := study.settings["deadline_s"]) is not None:
        columns[f"Done {by_when(deadline_s, timetable)}"] = ("on_time", ".1%")
    if has_windows:
        columns["A parcel late"] = ("any_late", ".1%")
        columns["Late parcels a day"] = ("mean_late", ",.2f")
    columns["A flight over range"] = ("over_range", ".1%")
    return columns | {"Too windy to fly": ("grounded", ".2%")}


def _at_risk(what: str, rows: pd.DataFrame, chance: str, columns: Columns, none: str) -> Table:
    risky = rows[rows[chance] > 0]
    more = len(risky) - _MOST_AT_RISK
    notes = [
        none * risky.empty,
        f'And {more:,} more; the table "{what.lower()}" has them all, as do --json and a workbook.'
        * (more > 0),
    ]
    return table_of(f"{what} at risk", risky[:_MOST_AT_RISK], {**_PLAN, **columns}, notes)

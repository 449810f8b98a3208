"""`WhatIf`: the tables of a what-if study."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from gotplan.batch.output.markup import Table
from gotplan.reports.timetable import Timetable
from gotplan.studies.common.display import Columns, as_html, sentences, table_of
from gotplan.studies.common.times import by_when
from gotplan.studies.what_if.grids import GRID_NOTE, panels_of
from gotplan.studies.what_if.scenarios import BASE
from gotplan.studies.what_if.sweeps import COUNTS
from instances.data.instance import Instance
from instances.data.result import Result
from instances.importers.account import some

if TYPE_CHECKING:
    from matplotlib.figure import Figure

OTHER_PARCELS = "serves different parcels ({}), so GOT is not comparable"

_NOTHING_S = 0.05
_MOST_NAMES = 4
_OUTCOME: Columns = {
    "Status": ("status", ""),
    "GOT (s)": ("got_s", ",.1f"),
    "Done at": ("done_at", ""),
}
_SCENARIOS: Columns = {
    "Scenario": ("scenario", ""),
    **_OUTCOME,
    "Change (s)": ("change_s", "+,.1f"),
    "%": ("change_pct", "+.1f"),
    "By drone": ("by_drone", ","),
    "Unserved": ("unserved", ","),
    "Left out": ("left_out", ","),
}
_ZONES: Columns = {
    "Zone": ("zone", ""),
    "Parcels gained": ("gained", ","),
    "Costs (s)": ("cost_s", ",.1f"),
    **_OUTCOME,
}
_SITES: Columns = {
    "Site": ("site", ""),
    "Kind": ("kind", ""),
    "Parcels lost": ("lost", ","),
    "Saves (s)": ("saving_s", ",.1f"),
    **_OUTCOME,
}
_FLEET = {
    "Trucks": "trucks",
    "Drones on each": "truck_drones",
    "At the depot": "depot_drones",
    "At remote depots": "remote_depot_drones",
}


@dataclass(frozen=True, repr=False)
class WhatIf:
    """A difference in GOT is given only between scenarios that serve the same parcels."""

    scenarios: pd.DataFrame
    """A row for the instance as given, and one for each scenario that was asked for."""
    zones: pd.DataFrame
    """What each zone costs: the parcels that lifting it gains, then `cost_s`."""
    sites: pd.DataFrame
    """What each launch site saves: the parcels that closing it loses, then `saving_s`."""
    instances: Mapping[str, Instance]
    """Each scenario's instance by name, like its result in `results`."""
    results: Mapping[str, Result]
    grid: pd.DataFrame
    """A grid's scenarios, with a column for each of its figures first."""
    fleets: pd.DataFrame
    """The smallest of the fleets tried that meet the deadline."""
    deadline_s: float | None
    notices: tuple[str, ...]
    """What whoever runs these plans must be told, such as that airspace may be missing."""
    _timetable: Timetable

    def __repr__(self) -> str:
        columns = ["scenario", "got_s", "change_s", "unserved", "left_out", "same_parcels"]
        return repr(self.scenarios[columns])

    def _repr_html_(self) -> str:
        return as_html(tables_of(self), self.notices)

    def plot(self) -> Figure:
        """GOT by scenario, a line for each sweep, the grid, and the main zones and sites."""
        from gotplan.studies.what_if.figures import what_if_figure

        rankings = self.zones[~_costs_nothing(self.zones)], self.sites
        grid = list(panels_of(self.grid, self._timetable))
        return what_if_figure(_apart(self), grid, *rankings, self.deadline_s, self._timetable)

    def plot_maps(self, *scenarios: str) -> Figure:
        """Plans side by side; by default, that of the first scenario and that of the instance."""
        from gotplan.studies.what_if.figures import maps_figure

        names = scenarios or [*self.scenarios["scenario"][1:2], BASE]
        return maps_figure(names, self.instances, self.results)


def tables_of(study: WhatIf) -> Iterator[Table]:
    """The answer as people read it."""
    columns, timetable = dict(_SCENARIOS), study._timetable
    if study.deadline_s is not None:
        heading = f"All done {by_when(study.deadline_s, timetable)}"
        columns[heading] = ("meets_deadline", lambda met: "yes" if met else "no")
    yield table_of("Scenarios", _apart(study), columns, _notes(_apart(study)))
    for panel in panels_of(study.grid, timetable):
        headers = [f"{panel.down} \\ {panel.across}", *panel.columns]
        rows = [[name, *cells] for name, cells in zip(panel.rows, panel.texts, strict=True)]
        yield Table(headers, rows, panel.title)
    if len(study.grid):
        mark = "* meets the deadline." * bool(study.grid["meets_deadline"].any())
        other = OTHER_PARCELS.replace("({})", r"\(.*?\)") + "(; )?"
        rest = study.grid.assign(note=study.grid["note"].str.replace(other, "", regex=True))
        yield sentences("", mark, GRID_NOTE * (not study.grid["same_parcels"].all()), *_notes(rest))
    if study.scenarios["got_s"].isna().any():
        yield sentences("", "With --partial, a plan leaves out the parcels that do not fit.")
    figures = {*study.scenarios["figure"], *study.grid.columns}
    if study.deadline_s is not None and figures & set(COUNTS):
        yield _fleets(study, by_when(study.deadline_s, timetable))
    yield from _rankings(study.zones, study.sites)


def _apart(study: WhatIf) -> pd.DataFrame:
    """The scenarios that are not in the grid."""
    return study.scenarios[~study.scenarios["scenario"].isin(study.grid["scenario"])]


def _notes(rows: pd.DataFrame) -> Iterator[str]:
    for note, names in rows[rows["note"] != ""].groupby("note", sort=False)["scenario"]:
        more = len(names) - _MOST_NAMES
        listed = ", ".join(names[:_MOST_NAMES]) + f" and {more:,} more" * (more > 0)
        yield f"{'All of these' if len(names) == len(rows) > 1 else listed}: {note}."


def _fleets(study: WhatIf, when: str) -> Table:
    def count(value: float) -> str:
        return "unlimited" if math.isinf(value) else f"{value:,.0f}"

    if study.fleets.empty:
        return sentences("", f"None of the fleets tried was found to be done {when}.")
    sizes = {heading: (name, count) for heading, name in _FLEET.items()}
    columns: Columns = {
        "Scenario": ("scenario", ""),
        **sizes,
        **_OUTCOME,
        "Unserved": ("unserved", ","),
    }
    late = study.scenarios[~study.scenarios["meets_deadline"].astype(bool)]
    doubt = late["status"].isin(["feasible", "unknown"]).any()
    note = "A longer search may find that a smaller one is in time too; cpsat can prove it."
    title = f"The smallest fleets tried that are done {when}"
    return table_of(title, study.fleets, columns, [note * bool(doubt)], ("done_at", "unserved"))


def _rankings(zones: pd.DataFrame, sites: pd.DataFrame) -> Iterator[Table]:
    free = _costs_nothing(zones)
    notes = [f"Note: {note}." for note in filter(None, zones["note"].unique())]
    if free.any():
        notes.insert(0, f"Zones that cost nothing, each lifted alone: {some(zones['zone'][free])}.")
    yield table_of("Zones, each lifted alone", zones[~free], _ZONES, notes)
    differ = not (zones["same_parcels"].all() and sites["same_parcels"].all())
    note = "Parcels rank first. Where they differ, GOT is not comparable and no time is given."
    yield table_of("Sites, each closed alone", sites, _SITES, [note * differ])


def _costs_nothing(zones: pd.DataFrame) -> pd.Series[bool]:
    """Which zones of a ranking change neither the parcels nor GOT."""
    return (zones["cost_s"].abs() < _NOTHING_S) & zones["same_parcels"].astype(bool)

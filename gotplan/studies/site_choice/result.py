"""`SiteChoice`: the tables of a choice of sites."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from gotplan.batch.output.markup import Table
from gotplan.studies.common.display import Columns, as_html, sentences, table_of
from gotplan.studies.common.solver import why_no_plan
from gotplan.units import duration
from instances.data.instance import Instance
from instances.data.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STEPS: Columns = {
    "Sites": ("sites", ","),
    "Open": ("open", ""),
    "Days without a plan": ("days_without_plan", ","),
    "Unserved": ("unserved", ","),
    "Left out": ("left_out", ","),
    "Mean GOT (s)": ("mean_got_s", ",.1f"),
    "Gain (s)": ("gain_s", ",.1f"),
    "Gain (parcels)": ("gain_parcels", ",.0f"),
}
_DAYS: Columns = {
    "Day": ("day", ""),
    "Status": ("status", ""),
    "GOT (s)": ("got_s", ",.1f"),
    "Done at": ("done_at", ""),
    "Unserved": ("unserved", ","),
    "Left out": ("left_out", ","),
    "GOT before (s)": ("before_got_s", ",.1f"),
    "Unserved before": ("before_unserved", ","),
    "Left out before": ("before_left_out", ","),
    "Saves (s)": ("saving_s", ",.1f"),
}
_IF_ANY = ("days_without_plan", "left_out", "before_left_out", "done_at")
_OTHER_PARCELS = "Where other parcels are delivered, GOT is not comparable and no time is given."


@dataclass(frozen=True, repr=False)
class SiteChoice:
    """The sites to open. Unserved parcels are counted over all days."""

    open: tuple[str, ...]
    mean_got_s: float | None
    """None if some day has no plan."""
    unserved: int
    exhaustive: bool
    """Whether every set of candidates was considered."""
    steps: pd.DataFrame
    """The best set of each size from 0, and what it gains over the one before."""
    days: pd.DataFrame
    """Each day with the chosen sites, and with none."""
    tried: pd.DataFrame
    """Every set that was solved, the best of each size first."""
    notes: tuple[str, ...]
    """The candidates whose opening changes nothing on some days, and other caveats."""
    instances: Mapping[str, Instance]
    """Each day with the chosen sites open, like its plan in `results`."""
    results: Mapping[str, Result]
    left_out: int
    """The parcels that partial plans leave out."""
    notices: tuple[str, ...]
    """What whoever runs these plans must be told, such as that airspace may be missing."""

    def __repr__(self) -> str:
        return repr(self.steps[["sites", "open", "unserved", "left_out", "mean_got_s", "gain_s"]])

    def _repr_html_(self) -> str:
        return as_html(tables_of(self), [*self.notes, *self.notices])

    def plot(self) -> Figure:
        """Mean GOT against the number of open sites."""
        from gotplan.studies.site_choice.figures import steps_figure

        return steps_figure(self.steps)


def tables_of(choice: SiteChoice) -> Iterator[Table]:
    """The answer as people read it."""
    steps, days = choice.steps, choice.days
    verdict = "No choice of sites was found that gives every day a plan"
    if choice.mean_got_s is not None:
        outcome = f"mean GOT {duration(choice.mean_got_s)}, {choice.unserved:,} unserved"
        left_out = f", {choice.left_out:,} left out" * bool(choice.left_out)
        verdict = f"Open {', '.join(choice.open) or 'none'}: {outcome}{left_out}"
    searched = f"Found by adding and swapping sites; {len(choice.tried):,} sets were tried."
    yield sentences(verdict, "Every set was considered." if choice.exhaustive else searched)
    notes = [_OTHER_PARCELS * (not steps["same_parcels"].all())]
    if steps["days_without_plan"].any():
        notes.append("With --partial, a day's plan leaves out the parcels that do not fit.")
    yield table_of("The gain from each further site", steps, _STEPS, notes, _IF_ANY)
    notes = [f"{day}: {why}." for day, r in choice.results.items() if (why := why_no_plan(r))]
    yield table_of("Days", days, _DAYS, notes, _IF_ANY)

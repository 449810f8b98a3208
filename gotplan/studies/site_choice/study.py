"""`choose_sites`: which candidate nodes should become remote depots or hubs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

import pandas as pd

from gotplan import api
from gotplan.batch.inputs.sources import Sources, named_sources
from gotplan.studies.common.exchange import exchanged
from gotplan.studies.common.solver import Effort, Listener, open_solver
from gotplan.studies.site_choice.candidates import Sites, demand_of, remarks_on, require_known
from gotplan.studies.site_choice.search import best_sets, few_enough
from gotplan.studies.site_choice.trials import Trials, score_of
from instances.common.errors import InputError
from instances.data.fields import Count, Id, Keyword, Record
from instances.data.instance import Instance
from instances.data.result import Result
from instances.data.validation import validated

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class _Question(Record):
    candidates: tuple[Id, ...]
    open: Count
    kind: Annotated[Literal["remote_depot", "hub"], Keyword]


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
    """The candidates whose opening changes nothing on some days, and why."""
    instances: Mapping[str, Instance]
    """Each day with the chosen sites open, like its plan in `results`."""
    results: Mapping[str, Result]

    def __repr__(self) -> str:
        return repr(self.steps)

    def plot(self) -> Figure:
        """Mean GOT against the number of open sites."""
        from gotplan.studies.site_choice.figures import steps_figure

        return steps_figure(self.steps)


def choose_sites(
    instances: Sources,
    candidates: Iterable[str],
    open: int,
    *,
    kind: str = "remote_depot",
    exhaustive: bool | None = None,
    method: str = "ga",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: Listener | None = None,
) -> SiteChoice:
    """The `open` candidates that leave the fewest parcels unserved, then give the least mean GOT.

    Args:
        instances: one for each day of demand, or a folder of them.
        kind: what the chosen nodes become, `remote_depot` or `hub`. The others stay as they are.
        exhaustive: whether to try every set; by default, if they are few.
        time_limit: for each solve, like `method`, `iterations` and `seed`.
        progress: called with the number of solves that are done.
    """
    given = [candidates] if isinstance(candidates, str) else list(candidates)
    asked = validated(_Question, {"candidates": given, "open": open, "kind": kind}, "site")
    sites = list(dict.fromkeys(asked.candidates))
    if asked.open > len(sites):
        raise InputError(f"open: {asked.open} is more than the number of candidates, {len(sites)}")
    days = [demand_of(*named, sites, asked.kind) for named in named_sources(instances).items()]
    require_known(sites, days)
    if exhaustive is None:
        exhaustive = few_enough(days, len(sites), asked.open)
    effort = Effort(method, time_limit, iterations, seed)
    with open_solver(effort, workers, progress) as solver:
        trials = Trials(days, sites, asked.kind, solver, effort)
        best = best_sets(trials, asked.open, exhaustive)
        return _choice(trials, _levelled(trials, best), exhaustive)


def _levelled(trials: Trials, best: Sequence[Sites]) -> dict[Sites, list[Result]]:
    """Each best set's results after an exchange of plans, so that no gain is the search's noise."""
    levelled: dict[Sites, list[Result]] = {sites: [] for sites in best}
    for number, day in enumerate(trials.days):
        named = {f"{day.name} with {len(sites)} open": sites for sites in best}
        problems = {name: api.prepare(trials.instance(number, s)) for name, s in named.items()}
        found = {name: trials.results(sites)[number] for name, sites in named.items()}
        results = exchanged(problems, found, trials.solver, trials.effort_for(number))
        for name, sites in named.items():
            levelled[sites].append(results[name])
    return levelled


def _choice(trials: Trials, best: Mapping[Sites, list[Result]], exhaustive: bool) -> SiteChoice:
    chosen, names = max(best, key=len), [day.name for day in trials.days]
    rows = {sites: _row(trials, sites, results) for sites, results in best.items()}
    steps = pd.DataFrame(rows.values())
    steps["gain_s"] = 0.0 - steps["mean_got_s"].diff()
    steps["gain_parcels"] = (
        steps["unserved"].shift(fill_value=steps["unserved"][0]) - steps["unserved"]
    )
    tried = [
        (rows.get(sites) or _row(trials, sites, trials.results(sites)))
        | {"screened_only": not trials.tried[sites]}
        for sites in sorted(trials.tried, key=lambda s: (len(s), s not in best, trials.standing(s)))
    ]
    days = {
        "day": names,
        "status": [result.status for result in best[chosen]],
        "got_s": pd.Series([result.got_s for result in best[chosen]], dtype=float),
        "unserved": [day.unserved_with(chosen) for day in trials.days],
        "before_got_s": pd.Series([result.got_s for result in best[frozenset()]], dtype=float),
        "before_unserved": [len(day.unserved) for day in trials.days],
    }
    mean_s = rows[chosen]["mean_got_s"]
    return SiteChoice(
        open=rows[chosen]["open"],
        mean_got_s=None if math.isnan(mean_s) else mean_s,
        unserved=rows[chosen]["unserved"],
        exhaustive=exhaustive,
        steps=steps,
        days=pd.DataFrame(days),
        tried=pd.DataFrame(tried),
        notes=tuple(remarks_on(trials.candidates, trials.days)),
        instances={name: trials.instance(number, chosen) for number, name in enumerate(names)},
        results=dict(zip(names, best[chosen], strict=True)),
    )


def _row(trials: Trials, sites: Sites, results: Sequence[Result]) -> dict[str, Any]:
    score = score_of(trials.days, sites, results)
    return {
        "sites": len(sites),
        "open": tuple(site for site in trials.candidates if site in sites),
        "unserved": score.unserved,
        "mean_got_s": math.nan if score.days_without_plan else score.mean_got_s,
    }

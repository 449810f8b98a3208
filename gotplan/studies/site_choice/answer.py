"""From the best sets' results to the tables of a `SiteChoice`."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import pandas as pd

from gotplan.reports.timetable import timetable_of
from gotplan.studies.common.changes import limits_drones
from gotplan.studies.common.solver import undelivered
from gotplan.studies.common.times import notices_for, time_of_day
from gotplan.studies.site_choice.candidates import Demand, Sites, remarks_on
from gotplan.studies.site_choice.result import SiteChoice
from gotplan.studies.site_choice.trials import Trials, score_of
from instances.data.result import Result

_UNLIMITED = (
    "each new remote depot has a drone for every flight, though the instance's drones are limited; "
    "give their number with --drones"
)


def answer(trials: Trials, best: Mapping[Sites, list[Result]], exhaustive: bool) -> SiteChoice:
    """The tables of the best set of each size, given with its days' results."""
    chosen, names = max(best, key=len), [day.name for day in trials.days]
    rows = {sites: _row(trials, sites, results) for sites, results in best.items()}
    steps = pd.DataFrame(rows.values())
    missed = [list(map(undelivered, results)) for results in best.values()]
    steps["same_parcels"] = [True, *(before == after for before, after in pairwise(missed))]
    steps["gain_s"] = (0.0 - steps["mean_got_s"].diff()).where(steps["same_parcels"])
    missing = (steps["unserved"] + steps["left_out"]).where(steps["days_without_plan"] == 0)
    steps["gain_parcels"] = missing.shift(fill_value=missing[0]) - missing
    tried = [
        (rows.get(sites) or _row(trials, sites, trials.results(sites)))
        | {"screened_only": not trials.tried[sites]}
        for sites in sorted(trials.tried, key=lambda s: (len(s), s not in best, trials.standing(s)))
    ]
    days = list(zip(trials.days, best[chosen], best[frozenset()], strict=True))
    notes = list(remarks_on(trials.candidates, trials.days))
    if trials.opening == ("remote_depot", None):
        notes += [_UNLIMITED] * any(limits_drones(day.instance) for day in trials.days)
    mean_s = rows[chosen]["mean_got_s"]
    return SiteChoice(
        open=rows[chosen]["open"],
        mean_got_s=None if math.isnan(mean_s) else mean_s,
        unserved=rows[chosen]["unserved"],
        exhaustive=exhaustive,
        steps=steps,
        days=pd.DataFrame([_day_row(*day) for day in days]),
        tried=pd.DataFrame(tried),
        notes=tuple(notes),
        instances={name: trials.instance(number, chosen) for number, name in enumerate(names)},
        results=dict(zip(names, best[chosen], strict=True)),
        left_out=rows[chosen]["left_out"],
        notices=tuple(_notices(days)),
    )


def _row(trials: Trials, sites: Sites, results: Sequence[Result]) -> dict[str, Any]:
    score = score_of(trials.days, sites, results)
    return {
        "sites": len(sites),
        "open": tuple(site for site in trials.candidates if site in sites),
        "unserved": trials.unserved(sites),
        "mean_got_s": math.nan if score.days_without_plan else score.mean_got_s,
        "left_out": sum(len(result.left_out) for result in results),
        "days_without_plan": score.days_without_plan,
    }


def _day_row(day: Demand, result: Result, before: Result) -> dict[str, Any]:
    got_s, before_s = (math.nan if r.got_s is None else r.got_s for r in (result, before))
    same = undelivered(result) == undelivered(before)
    return {
        "day": day.name,
        "status": result.status,
        "got_s": got_s,
        "unserved": len(result.unserved),
        "before_got_s": before_s,
        "before_unserved": len(before.unserved),
        "left_out": len(result.left_out),
        "before_left_out": len(before.left_out),
        "same_parcels": same,
        "saving_s": before_s - got_s if same else math.nan,
        "done_at": time_of_day(got_s, timetable_of(day.instance.start)),
    }


def _notices(days: Sequence[tuple[Demand, Result, Result]]) -> Iterator[str]:
    """Each once, with its days unless it holds for all."""
    names = defaultdict(list)
    for day, result, before in days:
        longest, timetable = (before.got_s or 0, "With no site"), timetable_of(day.instance.start)
        for notice in notices_for(day.instance, result, timetable, longest):
            names[notice].append(day.name)
    for notice, some in names.items():
        yield notice if len(some) == len(days) else f"{', '.join(some)}: {notice}"

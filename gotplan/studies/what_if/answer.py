"""From the scenarios' results to the tables of a `WhatIf`."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from gotplan.reports.timetable import Timetable
from gotplan.studies.common.solver import undelivered, why_no_plan
from gotplan.studies.common.times import notices_for, time_of_day
from gotplan.studies.what_if import fleets
from gotplan.studies.what_if.result import OTHER_PARCELS, WhatIf
from gotplan.studies.what_if.scenarios import BASE, Scenario
from gotplan.studies.what_if.sweeps import COUNTS
from instances.data.result import Result

_EFFECT = ["status", "got_s", "unserved", "same_parcels", "gained", "lost", "left_out", "done_at"]


def answers(
    shown: Sequence[Scenario],
    ranked: Sequence[Scenario],
    results: Mapping[str, Result],
    timetable: Timetable,
    deadline_s: float | None,
) -> WhatIf:
    """The tables of the scenarios; the first of `shown` is the instance as given."""
    instance, every = shown[0].instance, [*shown, *ranked]
    rows = {s.name: _row(s, results[s.name], results[BASE], timetable) for s in every}
    kinds = {node.id: node.kind for node in instance.nodes}
    zones = [
        {"zone": s.lifted, "cost_s": 0.0 - rows[s.name]["change_s"], **rows[s.name]}
        for s in ranked
        if s.lifted
    ]
    sites = [
        {"site": s.closed, "kind": kinds[s.closed], "saving_s": rows[s.name]["change_s"]}
        | rows[s.name]
        for s in ranked
        if s.closed
    ]
    small = [] if deadline_s is None else _against_deadline(shown, results, deadline_s, rows)
    cells = [{**s.setting, **rows[s.name]} for s in shown if s.setting and len(s.setting) > 1]
    figures = next((list(s.setting) for s in shown if s.setting and len(s.setting) > 1), [])
    outcome = [column for column in rows[BASE] if column not in ("figure", "value")]
    longest = max((results[s.name].got_s or 0.0, s.name) for s in every)
    return WhatIf(
        scenarios=pd.DataFrame([rows[scenario.name] for scenario in shown]),
        zones=_ranking(zones, ["zone", "cost_s"], lifting=True),
        sites=_ranking(sites, ["site", "kind", "saving_s"], lifting=False),
        instances={scenario.name: scenario.instance for scenario in every},
        results=results,
        grid=pd.DataFrame(cells, columns=[*figures, *outcome]).astype(
            dict.fromkeys(figures, float)
        ),
        fleets=pd.DataFrame(
            small, columns=["scenario", *fleets.SIZES, "status", "got_s", "done_at", "unserved"]
        ),
        deadline_s=deadline_s,
        notices=tuple(notices_for(instance, results[BASE], timetable, longest)),
        _timetable=timetable,
    )


def _against_deadline(
    shown: Sequence[Scenario],
    results: Mapping[str, Result],
    deadline_s: float,
    rows: Mapping[str, dict[str, Any]],
) -> list[dict[str, Any]]:
    """Mark the rows that meet it, and give those of the smallest fleets, if fleets were varied."""
    groups = list(fleets.in_time(shown, results, deadline_s))
    met = {scenario.name for group in groups for scenario in group}
    for scenario in shown:
        rows[scenario.name]["meets_deadline"] = scenario.name in met
    swept = {s.name for s in shown if (s.setting or {}).keys() & COUNTS}
    if any(s.setting and s.setting.keys() <= set(COUNTS) for s in shown):
        swept.add(BASE)  # it is one more fleet in the same conditions
    small = (s for group in groups for s in fleets.smallest(group) if s.name in swept)
    return [rows[scenario.name] | fleets.sizes_of(scenario.instance) for scenario in small]


def _row(scenario: Scenario, result: Result, base: Result, timetable: Timetable) -> dict[str, Any]:
    missed, before = undelivered(result), undelivered(base)
    gained, lost = len(before - missed), len(missed - before)
    got_s, base_s = _number(result.got_s), _number(base.got_s)
    change_s = got_s - base_s if missed == before else math.nan
    counts = [f"{n:,} {word}" for n, word in ((gained, "more"), (lost, "fewer")) if n]
    differs = OTHER_PARCELS.format(" and ".join(counts)) * bool(counts and base.plan)
    setting = list((scenario.setting or {}).items())
    figure, value = setting[0] if len(setting) == 1 else (None, None)
    return {
        "scenario": scenario.name,
        "status": result.status,
        "got_s": got_s,
        "change_s": change_s,
        "change_pct": 100 * change_s / base_s if base_s else math.nan,
        "cvt_s": _number(result.cvt_s),
        "by_drone": sum(way.mode == "drone" for way in result.assignment.values()),
        "unserved": len(result.unserved),
        "same_parcels": missed == before,
        "gained": gained,
        "lost": lost,
        "figure": figure,
        "value": _number(value),
        "note": "; ".join(filter(None, [why_no_plan(result) or differs, scenario.note])),
        "left_out": len(result.left_out),
        "done_at": time_of_day(got_s, timetable),
        "meets_deadline": None,
    }


def _number(value: float | None) -> float:
    return math.nan if value is None else value


def _ranking(rows: list[dict[str, Any]], heads: list[str], lifting: bool) -> pd.DataFrame:
    """The most important first: by having a plan at all, then by parcels, and only then by GOT."""

    def outcome(row: dict[str, Any]) -> tuple[bool, int, float]:
        change_s, missed = row["change_s"], row["unserved"] + row["left_out"]
        return math.isnan(row["got_s"]), missed, 0 if math.isnan(change_s) else change_s

    ordered = sorted(rows, key=outcome, reverse=not lifting)
    return pd.DataFrame(ordered, columns=[*heads, *_EFFECT, "scenario", "note"])

"""`WhatIf`: the tables of a what-if study."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from gotplan.studies.common.changes import figure_of
from gotplan.studies.what_if.scenarios import BASE, Scenario
from instances.data.instance import Instance
from instances.data.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NOTHING_S = 0.05
_EFFECT = ["status", "got_s", "unserved", "same_parcels", "gained", "lost"]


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

    def __repr__(self) -> str:
        return repr(self.scenarios[["scenario", "got_s", "change_s", "unserved", "same_parcels"]])

    def plot(self) -> Figure:
        """GOT by scenario, a line for each sweep, and the zones and sites that matter most."""
        from gotplan.studies.what_if.figures import what_if_figure

        return what_if_figure(self.scenarios, self.zones[~costs_nothing(self.zones)], self.sites)

    def plot_maps(self, *scenarios: str) -> Figure:
        """Plans side by side; by default, that of the first scenario and that of the instance."""
        from gotplan.studies.what_if.figures import maps_figure

        names = scenarios or [*self.scenarios["scenario"][1:2], BASE]
        return maps_figure(names, self.instances, self.results)


def answers(
    shown: Sequence[Scenario], ranked: Sequence[Scenario], results: Mapping[str, Result]
) -> WhatIf:
    """The tables of the scenarios; the first of `shown` is the instance as given."""
    instance, every = shown[0].instance, [*shown, *ranked]
    rows = {s.name: _row(s, results[s.name], results[BASE], instance) for s in every}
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
    return WhatIf(
        scenarios=pd.DataFrame([rows[scenario.name] for scenario in shown]),
        zones=_ranking(zones, ["zone", "cost_s"], lifting=True),
        sites=_ranking(sites, ["site", "kind", "saving_s"], lifting=False),
        instances={scenario.name: scenario.instance for scenario in every},
        results=results,
    )


def costs_nothing(zones: pd.DataFrame) -> pd.Series[bool]:
    """Which zones of a ranking change neither the parcels nor GOT."""
    return (zones["cost_s"].abs() < _NOTHING_S) & zones["same_parcels"].astype(bool)


def _row(scenario: Scenario, result: Result, base: Result, given: Instance) -> dict[str, Any]:
    served, before = _served(scenario.instance, result), _served(given, base)
    gained, lost = len(served - before), len(before - served)
    got_s, base_s = _number(result.got_s), _number(base.got_s)
    change_s = got_s - base_s if served == before else math.nan
    counts = [f"{n:,} {word}" for n, word in ((gained, "more"), (lost, "fewer")) if n]
    differs = f"serves different parcels ({' and '.join(counts)}), so GOT is not comparable"
    return {
        "scenario": scenario.name,
        "status": result.status,
        "got_s": got_s,
        "change_s": change_s,
        "change_pct": 100 * change_s / base_s if base_s else math.nan,
        "cvt_s": _number(result.cvt_s),
        "by_drone": sum(way.mode == "drone" for way in result.assignment.values()),
        "unserved": len(given.parcels) - len(served),
        "same_parcels": served == before,
        "gained": gained,
        "lost": lost,
        "figure": scenario.figure,
        "value": _number(
            figure_of(scenario.instance, scenario.figure) if scenario.figure else None
        ),
        "note": "; ".join(filter(None, [differs if counts else "", scenario.note])),
    }


def _served(instance: Instance, result: Result) -> set[str]:
    return {parcel.id for parcel in instance.parcels} - result.unserved.keys()


def _number(value: float | None) -> float:
    return math.nan if value is None else value


def _ranking(rows: list[dict[str, Any]], heads: list[str], lifting: bool) -> pd.DataFrame:
    """The most important first: by having a plan at all, then by parcels, and only then by GOT."""

    def outcome(row: dict[str, Any]) -> tuple[bool, int, float]:
        change_s = row["change_s"]
        return math.isnan(row["got_s"]), row["unserved"], 0 if math.isnan(change_s) else change_s

    ordered = sorted(rows, key=outcome, reverse=not lifting)
    return pd.DataFrame(ordered, columns=[*heads, *_EFFECT, "scenario", "note"])

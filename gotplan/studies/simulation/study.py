"""`simulate`: plans under uncertain times and wind, on the same random days."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from gotplan import api
from gotplan.studies.simulation.replay import ROUNDING_S, Replay, percentile
from gotplan.studies.simulation.sampling import Sampler, Uncertainty
from instances.common.arrays import Floats
from instances.common.errors import InputError, PlanError
from instances.data.plan import Plan
from instances.data.result import Result
from instances.data.validation import validated
from instances.problem import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Plans = api.PlanLike | Iterable[api.PlanLike] | Mapping[str, api.PlanLike]

_FLIGHTS = ["plan", "parcel", "site", "planned_air_s", "p95_air_s", "range_s", "over_range"]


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

    def __repr__(self) -> str:
        return repr(self.summary)

    def plot(self) -> Figure:
        """Each plan's chance of being done by any time."""
        from gotplan.studies.simulation.figures import distribution_figure

        return distribution_figure(self.draws, self.settings["deadline_s"])


def simulate(
    instance: api.InstanceLike,
    plans: Plans,
    *,
    draws: int = 10_000,
    seed: int = 0,
    deadline_s: float | None = None,
    drive_cv: float = 0.15,
    flight_cv: float = 0.05,
    service_cv: float = 0.25,
    correlation: float = 0.5,
    wind_ms: float = 0.0,
    wind_cv: float = 0.3,
    wind_from: float | None = None,
) -> Simulation:
    """The distribution of each plan's GOT. A `_cv` is a standard deviation as a share of the mean.

    Args:
        plans: a plan or a result, a list of them, or a mapping from names to them.
        deadline_s: seconds from the start.
        correlation: the share of a road's variation that all roads have in common on a day.
        wind_ms: the mean speed of the wind, which is steady through a day.
        wind_from: degrees clockwise from north; by default each day has its own direction.
    """
    spreads = {"drive_cv": drive_cv, "flight_cv": flight_cv, "service_cv": service_cv}
    wind = {"wind_ms": wind_ms, "wind_cv": wind_cv, "wind_from": wind_from}
    others = {"draws": draws, "seed": seed, "deadline_s": deadline_s, "correlation": correlation}
    given = validated(Uncertainty, others | spreads | wind, "simulate")
    problem, sampler = api.prepare(instance), Sampler(given)
    gots, rows, flights = {}, [], []
    for name, plan in _named(plans).items():
        result = _evaluated(problem, plan, name)
        replay = Replay(problem, plan, sampler)
        gots[name] = replay.got_s(result.timeline)
        row = {"plan": name, "planned_s": result.got_s, **_spread(gots[name], given.deadline_s)}
        rows.append(row | {"over_range": replay.over_range.mean()})
        flights += [{"plan": name, **flight} for flight in replay.flights]
    flights.sort(key=lambda flight: (-flight["over_range"], -flight["p95_air_s"]))
    return Simulation(
        summary=pd.DataFrame(rows).assign(**_paired(np.array(list(gots.values())))),
        flights=pd.DataFrame(flights, columns=_FLIGHTS),
        draws=pd.DataFrame(gots),
        settings=given.model_dump(),
    )


def _named(plans: Any) -> dict[str, Plan]:
    """Files go by their stems, or their paths where those are alike; others by their numbers."""
    if isinstance(plans, Mapping) and "route" not in plans:
        named = {str(name): plan for name, plan in plans.items()}
    else:
        single = isinstance(plans, Plan | Result | Mapping | str | PathLike)
        listed, named = [plans] if single else list(plans), {}
        stems = Counter(Path(plan).stem for plan in listed if isinstance(plan, str | PathLike))
        for number, plan in enumerate(listed, start=1):
            name = f"plan {number}"
            if isinstance(plan, str | PathLike):
                name = Path(plan).stem if stems[Path(plan).stem] == 1 else str(plan)
            named[f"{name} #{number}" if name in named else name] = plan
    if not named:
        raise InputError("plans: give at least one")
    return {name: api.as_plan(plan) for name, plan in named.items()}


def _evaluated(problem: Problem, plan: Plan, name: str) -> Result:
    try:
        return api.evaluate(problem, plan)
    except PlanError as error:
        raise PlanError(f"{name}: {violation}" for violation in error.violations) from None


def _spread(got_s: Floats, deadline_s: float | None) -> dict[str, float]:
    mean_s, sd_s = _moments(got_s[np.isfinite(got_s)])
    return {
        "mean_s": mean_s,
        "sd_s": sd_s,
        **{f"p{percent}_s": percentile(got_s, percent) for percent in (5, 50, 95)},
        "on_time": math.nan if deadline_s is None else (got_s <= deadline_s + ROUNDING_S).mean(),
        "grounded": np.isinf(got_s).mean(),
    }


def _paired(got_s: Floats) -> dict[str, Any]:
    """How often each plan is the fastest, and its mean difference from the first, day by day."""
    wins = got_s <= got_s.min(axis=0) + ROUNDING_S
    flown = got_s[:, np.isfinite(got_s).all(axis=0)]
    means, deviations = np.transpose([_moments(days - flown[0]) for days in flown])
    return {
        "fastest": (wins / wins.sum(axis=0)).mean(axis=1),
        "difference_s": means,
        "difference_se_s": deviations / math.sqrt(max(flown.shape[1], 1)),
    }


def _moments(values: Floats) -> tuple[float, float]:
    if not len(values):
        return math.nan, math.nan
    offsets = values - values[0]  # so that equal values have exactly their own mean
    return values[0] + offsets.mean(), offsets.std(ddof=1) if len(values) > 1 else math.nan

"""`simulate`: plans under uncertain times and wind, on the same random days."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from gotplan import api
from gotplan.reports.timetable import StartLike, Timetable, timetable_of
from gotplan.studies.common.times import Deadline, deadline_seconds, notices_for, time_of_day
from gotplan.studies.simulation.flights import Weather
from gotplan.studies.simulation.plans import Plans, evaluated
from gotplan.studies.simulation.replay import Replay, percentile
from gotplan.studies.simulation.result import Simulation as Simulation
from gotplan.studies.simulation.sampling import Sampler, Uncertainty
from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.data.records import Wind
from instances.data.result import Result
from instances.data.validation import validated
from instances.evaluation.rules import checked
from instances.evaluation.timing import solution_times
from instances.problem import TOLERANCE, Problem

_FLIGHTS = ["plan", "parcel", "site", "planned_air_s", "p95_air_s", "range_s", "over_range"]
_PARCELS = [
    *("plan", "parcel", "mode", "stop", "earliest_s", "latest_s", "planned_s", "p95_s", "late")
]


class _AsPlanned(float):
    """The default wind: the instance's own, which is 0 unless it has one."""


AS_PLANNED = _AsPlanned()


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
    wind_ms: float = AS_PLANNED,
    wind_cv: float = 0.3,
    wind_from: float | None = None,
    wind_sd_deg: float | None = None,
    deadline: Deadline = None,
    start: StartLike = None,
    partial: bool = False,
) -> Simulation:
    """The distribution of each plan's GOT. A `_cv` is a standard deviation as a share of the mean.

    Args:
        plans: a plan or a result, a list of them, or a mapping from names to them.
        deadline_s: seconds from the start.
        correlation: the share of a road's variation that all roads have in common on a day.
        wind_ms: the mean speed of the wind, which is steady through a day; if not given, the
            instance's.
        wind_from: degrees clockwise from north; by default the instance's, or else any.
        wind_sd_deg: the direction's standard deviation; by default 0 round `wind_from`, and
            `wind_cv` radians round the instance's.
        deadline: in place of `deadline_s`, a time such as `"16:30"`.
        start: when the trucks leave; by default, the instance's `start`.
        partial: accept a bare plan that leaves parcels out. A result's `left_out` is enough.
    """
    if deadline is not None and deadline_s is not None:
        raise InputError("simulate: give deadline or deadline_s, not both")
    problem = api.prepare(instance)
    timetable = timetable_of(start, problem.instance.start)
    due_s = deadline_seconds(deadline_s if deadline is None else deadline, timetable)
    spreads = {"drive_cv": drive_cv, "flight_cv": flight_cv, "service_cv": service_cv}
    wind = {"wind_ms": wind_ms, "wind_cv": wind_cv, "wind_from": wind_from}
    others = {"draws": draws, "seed": seed, "deadline_s": due_s, "correlation": correlation}
    asked = others | spreads | wind | {"wind_sd_deg": wind_sd_deg or 0}
    given = validated(Uncertainty, asked, "simulate")
    if planned := problem.instance.wind:
        given = _round_the_forecast(given, planned, wind_ms is AS_PLANNED, wind_sd_deg is None)
    return _simulated(problem, evaluated(problem, plans, partial), given, timetable)


def _round_the_forecast(given: Uncertainty, wind: Wind, speed: bool, spread: bool) -> Uncertainty:
    """With the instance's wind for what was not given."""
    update = {"wind_ms": wind.speed_ms} if speed else {}
    if given.wind_from is None and wind.speed_ms:
        update["wind_from"] = wind.from_deg
        if spread:  # the forecast errs about as much across the wind as along it
            update["wind_sd_deg"] = math.degrees(given.wind_cv)
    return given.model_copy(update=update)


def _simulated(
    problem: Problem, results: Mapping[str, Result], given: Uncertainty, timetable: Timetable
) -> Simulation:
    weather = Weather(problem, sampler := Sampler(given))
    gots, rows, flights, parcels, notices = {}, [], [], [], []
    first = next(iter(results.values()))
    for name, result in results.items():
        times = solution_times(problem, checked(problem, api.as_plan(result), partial=True))
        replay = Replay(problem, times, sampler, weather)
        gots[name], spread = replay.got_s, _spread(replay.got_s, given.deadline_s)
        rows.append(
            {"plan": name, "planned_s": result.got_s, **spread}
            | {"over_range": replay.over_range.mean(), "any_late": (replay.late > 0).mean()}
            | {"mean_late": replay.late.mean(), "left_out": len(result.left_out)}
            | {"same_parcels": result.left_out.keys() == first.left_out.keys()}
        )
        flights += [{"plan": name, **flight} for flight in replay.flights]
        parcels += [{"plan": name, **parcel} for parcel in replay.parcels]
        slow = spread["p95_s"] if math.isfinite(spread["p95_s"]) else 0, "On one day in twenty"
        notices += notices_for(problem.instance, result, timetable, slow)
    flights.sort(key=lambda flight: (-flight["over_range"], -flight["p95_air_s"]))
    parcels.sort(key=lambda parcel: -parcel["late"])
    summary, draws = pd.DataFrame(rows), pd.DataFrame(gots)
    summary = summary.join(_paired(draws[summary["plan"][summary["same_parcels"]]]), on="plan")
    start: Any = timetable.given
    return Simulation(
        summary=_with_times_of_day(summary, timetable),
        flights=pd.DataFrame(flights, columns=_FLIGHTS),
        draws=draws,
        settings=given.model_dump() | {"start": start and start.isoformat()},
        parcels=_with_times_of_day(pd.DataFrame(parcels, columns=_PARCELS), timetable),
        notices=tuple(dict.fromkeys(notices)),
    )


def _with_times_of_day(frame: pd.DataFrame, timetable: Timetable) -> pd.DataFrame:
    for name in ("planned", "p95"):
        frame[f"{name}_at"] = [time_of_day(seconds, timetable) for seconds in frame[f"{name}_s"]]
    return frame


def _spread(got_s: Floats, deadline_s: float | None) -> dict[str, float]:
    mean_s, sd_s = _moments(got_s[np.isfinite(got_s)])
    return {
        "mean_s": mean_s,
        "sd_s": sd_s,
        **{f"p{percent}_s": percentile(got_s, percent) for percent in (5, 50, 95)},
        "on_time": math.nan if deadline_s is None else (got_s <= deadline_s + TOLERANCE).mean(),
        "grounded": np.isinf(got_s).mean(),
    }


def _paired(draws: pd.DataFrame) -> pd.DataFrame:
    """How often each plan is the fastest, and its mean difference from the first, day by day."""
    got_s = draws.to_numpy().T
    wins = got_s <= got_s.min(axis=0) + TOLERANCE
    flown = got_s[:, np.isfinite(got_s).all(axis=0)]
    means, deviations = np.transpose([_moments(days - flown[0]) for days in flown])
    columns = {
        "fastest": (wins / wins.sum(axis=0)).mean(axis=1),
        "difference_s": means,
        "difference_se_s": deviations / math.sqrt(max(flown.shape[1], 1)),
    }
    return pd.DataFrame(columns, index=draws.columns)


def _moments(values: Floats) -> tuple[float, float]:
    if not len(values):
        return math.nan, math.nan
    offsets = values - values[0]  # so that equal values have exactly their own mean
    return values[0] + offsets.mean(), offsets.std(ddof=1) if len(values) > 1 else math.nan

"""The studies' speed: 3 of 20 sites over 10 days, 10,000 draws, and a grid of fleets."""

import os
import random
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import gotplan
from benchmarks.common import parser, print_machine, print_table
from instances.data.instance import Instance

_CUSTOMERS_PER_PARCEL = 3


def days_of_demand(
    preset: str, parcels: int, days: int, candidates: int, seed: int
) -> tuple[list[Instance], list[str]]:
    """Days on one network without remote depots, and candidates among its nodes on the road."""
    area_km2 = {"region": 1000, "town": 62.5}[preset] * parcels**0.5
    shape = {"area_km2": area_km2, "remote_depots": 0, "hubs": max(1, parcels // 6)}
    whole = gotplan.generate(_CUSTOMERS_PER_PARCEL * parcels, preset=preset, seed=seed, **shape)
    on_road, rng = gotplan.prepare(whole).network.on_road, random.Random(seed)
    nodes = [n.id for n, on in zip(whole.nodes, on_road, strict=True) if on and n.kind != "depot"]
    instances = [
        whole.replace(name=f"day {day + 1}", parcels=rng.sample(whole.parcels, parcels))
        for day in range(days)
    ]
    return instances, rng.sample(nodes, candidates)


def timed(call: Callable[[], Any]) -> tuple[Any, float, float]:
    """The call's value, its wall time, and its CPU time with that of its worker processes."""
    wall, cpu = time.perf_counter(), sum(os.times()[:4])
    value = call()
    return value, time.perf_counter() - wall, sum(os.times()[:4]) - cpu


def site_row(preset: str, tiny: bool, seed: int) -> list[object]:
    parcels, days, candidates, count = (8, 2, 4, 2) if tiny else (50, 10, 20, 3)
    instances, sites = days_of_demand(preset, parcels, days, candidates, seed)
    choose = partial(gotplan.choose_sites, instances, sites, count, workers=1 if tiny else None)
    choice, *seconds = timed(choose)
    study = f"site: {count} of {candidates} over {days} days of {parcels} parcels, {preset}"
    before, after = choice.steps.iloc[0], choice.steps.iloc[-1]
    outcome = (
        f"{len(choice.tried)} sets; unserved {before.unserved} to {after.unserved}; "
        f"mean GOT {before.mean_got_s:,.0f} to {after.mean_got_s:,.0f} s"
    )
    return [study, *seconds, 300, outcome]


def simulation_row(preset: str, tiny: bool, seed: int) -> list[object]:
    parcels, draws = (10, 100) if tiny else (100, 10_000)
    windows = {"window_s": 7200} if preset == "day" else {}
    problem = gotplan.prepare(gotplan.generate(parcels, preset=preset, seed=seed, **windows))
    result = gotplan.solve(problem, iterations=5)
    study, *seconds = timed(partial(gotplan.simulate, problem, result, draws=draws, wind_ms=4))
    row = study.summary.iloc[0]
    outcome = f"{len(study.flights)} flights; GOT {row.planned_s:,.0f} s, 95% by {row.p95_s:,.0f} s"
    return [f"simulate: {draws:,} draws of {parcels} parcels, {preset}", *seconds, 2, outcome]


def grid_row(tiny: bool, seed: int) -> list[object]:
    parcels, trucks, drones = (10, [2, 3], [1]) if tiny else (100, [2, 3, 4], [0, 1, 2])
    instance = gotplan.generate(parcels, preset="day", seed=seed, window_s=7200)
    vary = {"truck.count": trucks, "truck.drones": drones}
    sweep = partial(gotplan.what_if, instance, vary=vary, grid=True, partial=True, iterations=2)
    study, *seconds = timed(partial(sweep, workers=1 if tiny else None))
    outcome = f"GOT {study.grid['got_s'].max():,.0f} to {study.grid['got_s'].min():,.0f} s"
    return [f"what-if: {len(study.grid)} fleets, {parcels} parcels, day", *seconds, "-", outcome]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--presets", default="region,town", help="the kinds of instance")
    options.add_argument("--seed", type=int, default=0, help="the seed of the instances")
    arguments = options.parse_args()
    rows = [
        measure(preset, arguments.tiny, arguments.seed)
        for measure in (simulation_row, site_row)
        for preset in arguments.presets.split(",")
    ]
    rows += [simulation_row("day", arguments.tiny, arguments.seed)]
    rows += [grid_row(arguments.tiny, arguments.seed)]
    print_table(["Study", "Wall (s)", "CPU (s)", "Target (s)", "Outcome"], rows, "Studies")
    print_machine()


if __name__ == "__main__":
    main()

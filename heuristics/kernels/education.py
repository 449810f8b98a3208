"""Building, mutating and improving a plan by ruin and recreate."""

import math
from typing import NamedTuple

import numpy as np

from heuristics.kernels.compiling import kernel
from heuristics.kernels.journal import commit, roll_back
from heuristics.kernels.recreate import InsertionWeights, load, recreate
from heuristics.kernels.rng import below, uniform
from heuristics.kernels.ruin import empty, open_site, ruin
from heuristics.kernels.tour import NONE, Tour, retime, store, times
from instances.common.arrays import Bools, Ints

TIE_WEIGHT = 1e-6
"""Of two plans with the same GOT, the one whose truck is back sooner is better."""


class Schedule(NamedTuple):
    """An annealing's length, its temperatures in seconds, and its objective."""

    steps: int
    hot: float
    cold: float
    truck_weight: float
    """It minimises GOT plus this times the truck's time, which leads it across GOT's plateaus."""
    most_removed: int


class PlanBuffer(NamedTuple):
    """Room for the plan that a kernel gives back. The kernel returns its number of stops."""

    order: Ints
    choice: Ints


@kernel
def complete(tour: Tour, order: Ints, choice: Ints, early_flights: Ints, buffer: PlanBuffer) -> int:
    """Make a plan that keeps the rules out of parts. Parcels that find no option stay `NONE`.

    The depot of each of `early_flights` is moved early in the route and offered many parcels:
    the step between GOT's deep basins that small changes do not make.
    """
    load(tour, order, choice)
    for option in early_flights:
        site = tour.options[option].stop
        weights = InsertionWeights(1.0, 0.0, 2 * uniform(tour.rng), NONE)
        empty(tour, site, 0.0)
        commit(tour)
        open_site(tour, option, 5 + below(tour.rng, 60), weights)
        commit(tour)
    recreate(tour, InsertionWeights(1.0, 0.0, 0.0, NONE), np.inf)
    return store(tour, buffer.order, buffer.choice)


@kernel
def anneal(
    tour: Tour,
    order: Ints,
    choice: Ints,
    focus: Ints,
    schedule: Schedule,
    halt: Bools,
    buffer: PlanBuffer,
) -> int:
    """The best plan met while ruining and recreating around the parcels in `focus`."""
    load(tour, order, choice)
    rng, weight = tour.rng, schedule.truck_weight
    size, missing = store(tour, buffer.order, buffer.choice), tour.totals[0].waiting
    got, truck = times(tour)
    current, best = got + weight * truck, got + TIE_WEIGHT * truck
    temperature = schedule.hot
    cooling = (schedule.cold / schedule.hot) ** (1 / max(schedule.steps, 1))
    for step in range(schedule.steps):
        if halt[0]:
            break
        if step % 1024 == 0:
            retime(tour)  # before rounding errors add up
        temperature *= cooling
        ceiling = current - temperature * math.log(1 - uniform(rng))
        seed = focus[below(rng, len(focus))]
        weights = ruin(tour, seed, 1 + below(rng, schedule.most_removed), weight)
        failed = recreate(tour, weights, np.inf if missing else ceiling)
        got, truck = times(tour)
        if failed > missing or (failed == missing and got + weight * truck > ceiling):
            roll_back(tour)
            continue
        commit(tour)
        if failed < missing or got + TIE_WEIGHT * truck < best * (1 - 1e-12):
            best, size = got + TIE_WEIGHT * truck, store(tour, buffer.order, buffer.choice)
        current, missing = got + weight * truck, failed
    return size

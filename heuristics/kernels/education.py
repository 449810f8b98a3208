"""Building, mutating and improving a plan by ruin and recreate."""

import math
from typing import NamedTuple

import numpy as np

from heuristics.compiling import kernel
from heuristics.kernels.chance import below, uniform
from heuristics.kernels.journal import commit, roll_back
from heuristics.kernels.recreate import Taste, load, recreate
from heuristics.kernels.ruin import empty, open_site, ruin
from heuristics.kernels.tour import NONE, Tour, retime, store, times
from instances.arrays import Bools, Ints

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


class Draft(NamedTuple):
    """Room for the plan that a kernel gives back. The kernel returns its number of stops."""

    order: Ints
    choice: Ints


@kernel
def complete(tour: Tour, order: Ints, choice: Ints, rushed: Ints, draft: Draft) -> int:
    """Make a plan that keeps the rules out of parts. Parcels that find no option stay `NONE`.

    The depot of each option in `rushed` is moved early in the route and offered many parcels:
    the step between GOT's deep basins that small changes do not make.
    """
    load(tour, order, choice)
    for option in rushed:
        site = tour.options[option].stop
        taste = Taste(1.0, 0.0, 2 * uniform(tour.dice), NONE)
        empty(tour, site, 0.0)
        commit(tour)
        open_site(tour, option, 5 + below(tour.dice, 60), taste)
        commit(tour)
    recreate(tour, Taste(1.0, 0.0, 0.0, NONE), np.inf)
    return store(tour, draft.order, draft.choice)


@kernel
def anneal(
    tour: Tour,
    order: Ints,
    choice: Ints,
    focus: Ints,
    schedule: Schedule,
    halt: Bools,
    draft: Draft,
) -> int:
    """The best plan met while ruining and recreating around the parcels in `focus`."""
    load(tour, order, choice)
    dice, weight = tour.dice, schedule.truck_weight
    size, missing = store(tour, draft.order, draft.choice), tour.totals[0].waiting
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
        ceiling = current - temperature * math.log(1 - uniform(dice))
        seed = focus[below(dice, len(focus))]
        taste = ruin(tour, seed, 1 + below(dice, schedule.most_removed), weight)
        failed = recreate(tour, taste, np.inf if missing else ceiling)
        got, truck = times(tour)
        if failed > missing or (failed == missing and got + weight * truck > ceiling):
            roll_back(tour)
            continue
        commit(tour)
        if failed < missing or got + TIE_WEIGHT * truck < best * (1 - 1e-12):
            best, size = got + TIE_WEIGHT * truck, store(tour, draft.order, draft.choice)
        current, missing = got + weight * truck, failed
    return size

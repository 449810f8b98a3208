"""Building, mutating and improving a plan by ruin and recreate."""

import math
from typing import NamedTuple

import numpy as np

from heuristics.kernels.balancing import balance
from heuristics.kernels.clock import objective, retime
from heuristics.kernels.compiling import FLEET, WINDOWS, kernel, pasted
from heuristics.kernels.exchange import exchange_tails
from heuristics.kernels.genes import PlanBuffer, describe, load, store, violation_of
from heuristics.kernels.insertion import InsertionWeights
from heuristics.kernels.journal import commit, roll_back
from heuristics.kernels.layout import NO, NONE, YES, Genes, Tour
from heuristics.kernels.recreate import insert_by_due_time, recreate
from heuristics.kernels.rng import below, log_uniform, uniform
from heuristics.kernels.ruin import empty, open_site, remove_anywhere, ruin, troubled_parcel
from instances.common.arrays import Bools, Ints

TIE_WEIGHT = 1e-6
"""Of two plans with the same GOT, the one with less work for the trucks is better."""

_ESTIMATED_SHARE = 0.7
_TROUBLED_SHARE = 0.25  # of steps go where a parcel is late, too heavy or left out, while any is
_EXCHANGE_SHARE = 0.2


class Schedule(NamedTuple):
    """An annealing's length, its temperatures in seconds, and how it searches."""

    steps: int
    hot: float
    cold: float
    truck_weight: float
    most_removed: int
    goes_on: bool = False
    """Whether another annealing follows. It then gives its last plan, not its best."""
    far_share: float = 0.0
    """The share of steps that also ruin a place anywhere, so that work can pass between areas."""


@kernel
def complete(tour: Tour, parts: Genes, early_flights: Ints, buffer: PlanBuffer) -> int:
    """Make a plan out of parts. Parcels that find no option stay `NONE`.

    The depot of each of `early_flights` is moved early in a route and offered many parcels: the
    step between GOT's deep basins that small changes do not make.
    """
    load(tour, parts, tour.totals[0].strict != 0 if FLEET else NO)
    for option in early_flights:
        weights = InsertionWeights(1.0, 0.0, 2 * uniform(tour.rng), NONE)
        empty(tour, tour.options[option].stop, 0.0)
        commit(tour)
        open_site(tour, option, 5 + below(tour.rng, 60), weights)
        commit(tour)
    if FLEET:
        tour.totals[0].troubled = 0
    if WINDOWS and tour.totals[0].by_due_time:
        insert_by_due_time(tour)
    recreate(tour, InsertionWeights(1.0, 0.0, 0.0, NONE), np.inf, YES)
    commit(tour)
    describe(tour, buffer)
    return store(tour, buffer)


@kernel
def anneal(
    tour: Tour, genes: Genes, focus: Ints, schedule: Schedule, halt: Bools, buffer: PlanBuffer
) -> int:
    """The best plan met while ruining and recreating around the parcels in `focus`."""
    load(tour, genes, NO)
    totals, size, best = tour.totals[0], store(tour, buffer), _rank(tour)
    current, violation = objective(tour, schedule.truck_weight), best[0]
    temperature, steps = schedule.hot, max(schedule.steps, 1)
    cooling = (schedule.cold / schedule.hot) ** (1 / steps)
    least_penalty = totals.penalty / 4 if FLEET else 0.0
    for step in range(schedule.steps):
        if halt[0]:
            break
        if step % 1024 == 0:
            retime(tour)  # before rounding errors add up
        seed = focus[below(tour.rng, len(focus))]
        if FLEET:  # the price of lateness and overload rises while there is any, and else falls
            change = max(10 / steps, 0.001) * (1 if violation else -0.3)
            penalty = min(
                max(totals.penalty * math.exp(change), least_penalty), totals.most_penalty
            )
            current, totals.penalty = current + (penalty - totals.penalty) * violation, penalty
            totals.troubled = violation + totals.waiting > 0 and uniform(tour.rng) < _TROUBLED_SHARE
            if totals.troubled:
                seed = troubled_parcel(tour, focus)
        temperature *= cooling
        ceiling = current - temperature * math.log(1 - uniform(tour.rng))
        if not _try_step(tour, seed, schedule, ceiling):
            roll_back(tour)
            continue
        commit(tour)
        rank = _rank(tour)
        current, violation = objective(tour, schedule.truck_weight), rank[0]
        if not schedule.goes_on and _is_better(rank, best):
            best, size = rank, store(tour, buffer)
    if schedule.goes_on:
        size = store(tour, buffer)
    found = buffer.genes
    load(tour, Genes(found.order[:size], found.choice, found.drone, found.turn), NO)
    describe(tour, buffer)
    return size


def _rank(tour: Tour) -> tuple[float, int, float]:
    violation, totals = violation_of(tour), tour.totals[0]
    return violation, totals.waiting, totals.got + TIE_WEIGHT * totals.work


def _is_better(rank: tuple[float, int, float], best: tuple[float, int, float]) -> bool:
    if rank[0] != best[0]:
        return rank[0] < best[0]
    return rank[1] < best[1] or (rank[1] == best[1] and rank[2] < best[2] * (1 - 1e-12))


@pasted
def _try_step(tour: Tour, seed: int, schedule: Schedule, ceiling: float) -> bool:
    """Change the plan around a parcel. Whether fewer parcels wait, or the objective allows it."""
    totals, weight = tour.totals[0], schedule.truck_weight
    missing, count = totals.waiting, 1 + below(tour.rng, schedule.most_removed)
    if FLEET:
        may_exchange = len(tour.routes) > 1 and len(tour.lists) == 1  # no visit orders
        if may_exchange and uniform(tour.rng) < _EXCHANGE_SHARE:
            return exchange_tails(tour, tour.parcels[seed].home, weight, ceiling)
        totals.estimating = not WINDOWS and uniform(tour.rng) < _ESTIMATED_SHARE
        count = log_uniform(tour.rng, schedule.most_removed) + below(tour.rng, 3)
        if uniform(tour.rng) < schedule.far_share:
            remove_anywhere(tour, schedule.most_removed)
    failed = recreate(tour, ruin(tour, seed, count, weight), np.inf if missing else ceiling, NO)
    if FLEET and not WINDOWS:
        if failed <= missing and totals.estimating:
            balance(tour)
        totals.estimating = 0
    cost = objective(tour, weight)
    return bool(cost < np.inf if failed < missing else failed == missing and cost <= ceiling)

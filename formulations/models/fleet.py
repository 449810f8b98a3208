"""The fleet's rules as far as they need no order of stops or of flights. Times are in seconds.

Each family is added only where the problem has its rule. `turns.py` and `schedule.py` complete
them, or else the branch and cut does.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo

from formulations.models.common import Model, options_at, total
from formulations.models.scope import MARGIN, Scope, costs_at, start_windows
from instances.evaluation.work import in_handover_order
from instances.problem import RETURN, START, Problem


def add_longest(model: Model, problem: Problem, scope: Scope, trip: Callable[[int], Any]) -> None:
    """longest(i) ≥ the longest trip from i, where flights can wait for a drone or for a window."""
    options = problem.options
    waits = problem.shares_drones[options.stop] | (start_windows(problem)[0] > 0)
    sites = np.unique(options.stop[waits & options.drone & scope.options]).tolist()
    model.longest = pyo.Var(sites, bounds=(0, scope.ceiling_s))
    model.longest_trip = pyo.Constraint(sites, rule=lambda m, i: m.longest[i] >= trip(i))


def add_idling(model: Model, problem: Problem, scope: Scope) -> None:
    """idle(o): how long the truck waits for a parcel's window to open."""
    opens = start_windows(problem)[0]
    early = np.flatnonzero(~problem.options.drone & scope.options & (opens > 0)).tolist()
    model.idle = pyo.Var(early, bounds=lambda _, option: (0, float(opens[option])))


def add_drone_work(model: Model, problem: Problem) -> None:
    """drones(i) · longest(i) ≥ Σ trip · assign: the busiest drone flies at least the mean."""

    def at_least_the_mean(m: Model, stop: int) -> Any:
        share = problem.options.trip_s / problem.fleet.drones[stop]
        return m.longest[stop] >= weighted(m.assign, share, options_at(problem, stop, True))

    sites = [stop for stop in model.longest if problem.shares_drones[stop]]
    model.drone_work = pyo.Constraint(sites, rule=at_least_the_mean)


def add_total_load(model: Model, problem: Problem) -> None:
    """Σ weight · assign away from the depot ≤ capacity · the trucks that leave."""
    carried = np.flatnonzero(problem.options.stop > RETURN).tolist()
    load = weighted(model.assign, problem.demand.weight_kg[problem.options.parcel], carried)
    trucks = model.trucks_out if problem.fleet.trucks > 1 else model.visit[START]
    model.total_load = pyo.Constraint(expr=load <= (problem.fleet.capacity_kg + MARGIN) * trucks)


def add_arrival_limits(model: Model, problem: Problem, scope: Scope) -> None:
    """earliest · visit ≤ arrival ≤ latest · visit, and departure + the way home ≤ CVT."""
    stops = range(RETURN + 1, problem.n_stops)
    earliest, latest = scope.earliest_s.tolist(), scope.latest_s.tolist()
    model.arrives_after = pyo.Constraint(
        stops, rule=lambda m, i: m.arrival[i] >= earliest[i] * m.visit[i]
    )
    model.arrives_by = pyo.Constraint(
        stops, rule=lambda m, i: m.arrival[i] <= latest[i] * m.visit[i]
    )

    def back(i: int) -> Any:
        return model.arrival[i] + model.wait[i] + float(scope.homeward_s[i]) * model.visit[i]

    model.way_home = pyo.Constraint(stops, rule=lambda m, i: back(i) <= m.arrival[RETURN])
    model.home_by = pyo.Constraint(stops, rule=lambda m, i: back(i) <= scope.ceiling_s * m.visit[i])


def add_windows(model: Model, problem: Problem, scope: Scope) -> None:
    """Each hand-over from the truck begins in its window, and so can each flight on its own."""
    (opens, closes), ceiling = start_windows(problem), scope.ceiling_s
    model.window_opens, model.window_closes = (pyo.Constraint(model.options) for _ in range(2))

    def add(option: int, stop: int, start: Any, end: Any) -> None:
        taken, done = model.assign[option], opens[option] + problem.options.trip_s[option]
        if opens[option] > 0:
            model.window_opens[option] = end >= float(done) * taken
        if closes[option] < ceiling:
            unless = ceiling * (model.visit[stop] - taken)
            model.window_closes[option] = start <= float(closes[option]) * taken + unless

    for stop in model.stops:
        for option, ready in handovers(model, problem, stop):
            begin = ready + idling(model, [option])
            if scope.options[option]:
                add(option, stop, begin, begin)
        free = drones_free(model, problem, stop)
        for option in options_at(problem, stop, True):
            if scope.options[option]:
                add(option, stop, free, model.finish[stop])


def handovers(model: Model, problem: Problem, stop: int) -> Iterator[tuple[int, Any]]:
    """The stop's options by truck, in their turn, each with the time at which that comes."""
    now = model.arrival[stop]
    for option in in_handover_order(problem, options_at(problem, stop, False)):
        yield option, now
        now = now + idling(model, [option])
        now = now + float(problem.stops.service_s[stop]) * model.assign[option]


def drones_free(model: Model, problem: Problem, stop: int) -> Any:
    """When the stop's drones are loaded."""
    trucked = options_at(problem, stop, False)
    ground = costs_at(problem, stop, total(model.assign, trucked), model.launches[stop], 0)
    return model.arrival[stop] + idling(model, trucked) + sum(ground)


def idling(model: Model, options: list[int]) -> Any:
    """The truck's wait for these options' windows."""
    return total(model.idle, [option for option in options if option in model.idle])


def weighted(terms: Any, weights: Any, indices: list[int]) -> Any:
    """The sum of an indexed component over `indices`, each term times its weight."""
    return pyo.quicksum(float(weights[index]) * terms[index] for index in indices)

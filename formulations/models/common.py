"""The variables and constraints that both Pyomo models have. Times are in seconds."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from formulations.models.scope import Scope, costs_at
from instances.common.arrays import Bools, Ints
from instances.problem import RETURN, START, Problem

Model = Any
"""A `pyomo.environ.ConcreteModel`. Pyomo has no type annotations."""
Check = Callable[[], None]
"""Called now and then while a model is built; it raises to break off."""


def new_model(problem: Problem, scope: Scope, arcs: Bools) -> Model:
    """The decisions, and the objective: minimise GOT."""
    model = pyo.ConcreteModel(name="gotplan")
    model.stops = pyo.Set(initialize=range(problem.n_stops))
    model.options = pyo.Set(initialize=range(len(scope.options)))
    model.arcs = pyo.Set(dimen=2, initialize=list(map(tuple, np.argwhere(arcs).tolist())))
    model.assign = pyo.Var(
        model.options, domain=pyo.Binary, bounds=lambda _, option: (0, int(scope.options[option]))
    )
    model.visit = pyo.Var(
        model.stops, domain=pyo.Binary, bounds=lambda _, stop: (int(stop <= RETURN), 1)
    )
    model.drive = pyo.Var(model.arcs, domain=pyo.Binary)
    model.launches = pyo.Var(
        model.stops,
        domain=pyo.NonNegativeIntegers,
        bounds=lambda _, stop: (0, int(problem.stops.cap[stop])),
    )
    model.arrival = pyo.Var(model.stops, domain=pyo.NonNegativeReals)
    model.got = pyo.Var(domain=pyo.NonNegativeReals)
    model.objective = pyo.Objective(expr=model.got)
    return model


def options_at(problem: Problem, stop: int, drone: bool) -> list[int]:
    """The stop's options by drone, or those by truck."""
    options = problem.options
    return list(np.flatnonzero((options.stop == stop) & (options.drone == drone)).tolist())


def add_assignment(model: Model, problem: Problem, most_left_out: int = 0) -> None:
    """Σ assign over a parcel's pool + left_out = 1, and launches(i) = Σ assign over i's flights."""
    parcels = range(problem.n_parcels)
    if most_left_out:
        model.left_out = pyo.Var(parcels, domain=pyo.Binary)
        model.n_left_out = pyo.Var(domain=pyo.NonNegativeIntegers, bounds=(0, most_left_out))
        model.count_left_out = pyo.Constraint(
            expr=model.n_left_out == total(model.left_out, parcels)
        )
    served = [1 - model.left_out[k] if most_left_out else 1 for k in parcels]
    model.one_option = pyo.Constraint(
        parcels, rule=lambda m, k: total(m.assign, problem.pool(k)) == served[k]
    )
    model.count_launches = pyo.Constraint(
        model.stops,
        rule=lambda m, i: m.launches[i] == total(m.assign, options_at(problem, i, True)),
    )


def add_stops(model: Model, problem: Problem, options: Ints) -> None:
    """assign ≤ visit for `options`, and visit ≤ Σ assign: stops are exactly the nodes with work."""
    stop = problem.options.stop.tolist()
    model.work_needs_stop = pyo.Constraint(
        [option for option in options.tolist() if stop[option] > RETURN],
        rule=lambda m, option: m.assign[option] <= m.visit[stop[option]],
    )
    model.stop_needs_work = pyo.Constraint(
        range(RETURN + 1, problem.n_stops),
        rule=lambda m, i: m.visit[i] <= _trucked(m, problem, i) + m.launches[i],
    )


def add_route(model: Model, trucks: int = 1) -> None:
    """One arc leaves and one enters each visited stop; at the depot, one for each truck out."""
    passes = dict(model.visit.items())
    if trucks > 1:
        model.trucks_out = pyo.Var(domain=pyo.NonNegativeIntegers, bounds=(0, trucks))
        model.some_route = pyo.Constraint(
            [START, RETURN], rule=lambda m, i: m.trucks_out >= m.visit[i]
        )
        passes[START] = passes[RETURN] = model.trucks_out
    leaving: dict[int, list[tuple[int, int]]] = {i: [] for i in model.stops if i != RETURN}
    entering: dict[int, list[tuple[int, int]]] = {i: [] for i in model.stops if i != START}
    for arc in model.arcs:
        leaving[arc[0]].append(arc)
        entering[arc[1]].append(arc)
    model.leave = pyo.Constraint(
        list(leaving), rule=lambda m, i: total(m.drive, leaving[i]) - passes[i] == 0
    )
    model.enter = pyo.Constraint(
        list(entering), rule=lambda m, i: total(m.drive, entering[i]) - passes[i] == 0
    )


def add_operations_time(
    model: Model,
    problem: Problem,
    longest: Callable[[int], Any],
    idle: Callable[[int], Any] = lambda stop: 0,
) -> None:
    """CVT = Σ drives + Σ waits, and GOT ≥ arrival + wait + tail at every depot.

    With several trucks, that sum is at most trucks · CVT.
    """
    costs = [
        costs_at(problem, i, _trucked(model, problem, i), model.launches[i], longest(i))
        for i in model.stops
    ]
    model.wait = pyo.Expression(model.stops, rule=lambda _, i: idle(i) + costs[i][0])
    model.finish = pyo.Expression(
        model.stops, rule=lambda m, i: m.arrival[i] + idle(i) + sum(costs[i])
    )
    model.arrival[START].setub(0)
    driving = pyo.quicksum(float(problem.drive_s[arc]) * model.drive[arc] for arc in model.arcs)
    waiting = total(model.wait, [stop for stop in model.stops if stop != RETURN])
    on_the_road = cvt = model.arrival[RETURN]
    if problem.fleet.trucks > 1:
        model.on_the_road = on_the_road = pyo.Var(domain=pyo.NonNegativeReals)
        model.truck_work = pyo.Constraint(expr=on_the_road <= problem.fleet.trucks * cvt)
    model.truck_time = pyo.Constraint(expr=driving + waiting - on_the_road == 0)
    model.last_home = pyo.Constraint(
        np.flatnonzero(problem.stops.is_depot).tolist(), rule=lambda m, i: m.finish[i] <= m.got
    )


def total(terms: Any, indices: Any) -> Any:
    """The sum of an indexed component over `indices`."""
    return pyo.quicksum(terms[index] for index in indices)


def _trucked(model: Model, problem: Problem, stop: int) -> Any:
    return total(model.assign, options_at(problem, stop, False))

"""Big-M times, positions and loads along the routes. They complete a model without any cuts."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from formulations.models.common import Check, Model
from formulations.models.fleet import weighted
from formulations.models.maxima import Maxima
from formulations.models.scope import MARGIN, Scope, ordered_pairs
from instances.problem import RETURN, START, Problem


def add_times(
    model: Model, problem: Problem, scope: Scope, check: Check, without_idling: bool = False
) -> None:
    """arrival(j) ≥ arrival(i) + wait(i) + drive time(i, j) − M·(1 − drive(i, j)).

    `without_idling` adds the reverse, so that the variables are the plan's true times.
    """
    ceiling = scope.ceiling_s
    model.departure = pyo.Var(model.stops, bounds=(0, ceiling))
    model.depart = pyo.Constraint(
        model.stops, rule=lambda m, i: m.departure[i] == m.arrival[i] + m.wait[i]
    )

    def idle(i: int, j: int) -> Any:
        return model.arrival[j] - model.departure[i] - float(problem.drive_s[i, j])

    def unused(i: int, j: int) -> Any:
        return (ceiling + float(problem.drive_s[i, j])) * (1 - model.drive[i, j])

    _add_each(model, "propagate", model.arcs, lambda *a: idle(*a) >= -unused(*a), check)
    if without_idling:
        arcs = [arc for arc in model.arcs if arc[1] != RETURN or problem.fleet.trucks == 1]
        _add_each(model, "drive_on", arcs, lambda *a: idle(*a) <= unused(*a), check)


def add_positions(model: Model, problem: Problem, check: Check) -> None:
    """position(j) ≥ position(i) + 1 if j follows i directly, or must by a visit order.

    Times alone would allow a cycle, or a wrong order, among stops that take no time.
    """
    count = problem.n_stops
    model.position = pyo.Var(range(RETURN + 1, count), bounds=(1, count))

    def follows(i: int, j: int, unless: Any) -> Any:
        return model.position[j] >= model.position[i] + 1 - count * unless

    def no_cycle(i: int, j: int) -> Any:
        return follows(i, j, unless=1 - model.drive[i, j])

    def in_order(i: int, j: int) -> Any:
        return follows(i, j, unless=2 - model.visit[i] - model.visit[j])

    _add_each(model, "no_cycle", _between_stops(model), no_cycle, check)
    _add_each(model, "visit_order", ordered_pairs(problem), in_order, check)


def add_last_truck(model: Model, problem: Problem, scope: Scope) -> None:
    """CVT = the latest arrival of several trucks."""
    arrivals = (
        (model.departure[i] + float(problem.drive_s[i, j]), model.drive[i, j])
        for i, j in model.arcs
        if j == RETURN
    )
    Maxima(model, "last_truck", scope.ceiling_s).add(model.arrival[RETURN], arrivals)


def add_loads(model: Model, problem: Problem, check: Check) -> None:
    """delivered(j) ≥ delivered(i) + the weight at j if j follows i, and at most the capacity."""
    capacity, stops = problem.fleet.capacity_kg + MARGIN, range(RETURN + 1, problem.n_stops)
    weight, stop = problem.demand.weight_kg[problem.options.parcel], problem.options.stop
    model.unloaded, model.delivered = (pyo.Var(stops, bounds=(0, capacity)) for _ in range(2))
    model.unload = pyo.Constraint(
        stops,
        rule=lambda m, i: (
            m.unloaded[i] == weighted(m.assign, weight, np.flatnonzero(stop == i).tolist())
        ),
    )
    model.own_load = pyo.Constraint(stops, rule=lambda m, i: m.delivered[i] >= m.unloaded[i])

    def carried_on(i: int, j: int) -> Any:
        before = model.delivered[i] - capacity * (1 - model.drive[i, j])
        return model.delivered[j] >= before + model.unloaded[j]

    _add_each(model, "carry_on", _between_stops(model), carried_on, check)


def add_same_truck(model: Model, problem: Problem, check: Check) -> None:
    """truck(i) is the first stop of i's route, and the same for the stops of one visit order."""
    count = problem.n_stops
    model.truck = pyo.Var(range(RETURN + 1, count), bounds=(0, count))
    model.same_truck = pyo.ConstraintList()

    def same(one: Any, other: Any, unless: Any) -> None:
        check()
        model.same_truck.add(one - other <= count * unless)
        model.same_truck.add(other - one <= count * unless)

    for i, j in model.arcs:
        if j != RETURN:
            same(j if i == START else model.truck[i], model.truck[j], 1 - model.drive[i, j])
    for i, j in ordered_pairs(problem):
        same(model.truck[i], model.truck[j], 2 - model.visit[i] - model.visit[j])


def _between_stops(model: Model) -> list[tuple[int, int]]:
    return [arc for arc in model.arcs if min(arc) > RETURN]


def _add_each(model: Model, name: str, pairs: Any, rule: Callable[..., Any], check: Check) -> None:
    """A constraint for each pair. Not a Pyomo rule, in which breaking off would log an error."""
    constraint = pyo.Constraint(pairs)
    model.add_component(name, constraint)
    for pair in pairs:
        check()
        constraint[pair] = rule(*pair)

"""Big-M times and positions along the route. They make a model complete without any cuts."""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from formulations.models.common import Check, Model
from formulations.models.scope import Scope, ordered_pairs
from instances.problem import RETURN, Problem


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
        _add_each(model, "drive_on", model.arcs, lambda *a: idle(*a) <= unused(*a), check)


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

    _add_each(model, "no_cycle", [arc for arc in model.arcs if min(arc) > RETURN], no_cycle, check)
    _add_each(model, "visit_order", ordered_pairs(problem), in_order, check)


def _add_each(model: Model, name: str, pairs: Any, rule: Callable[..., Any], check: Check) -> None:
    """A constraint for each pair. Not a Pyomo rule, in which breaking off would log an error."""
    constraint = pyo.Constraint(pairs)
    model.add_component(name, constraint)
    for pair in pairs:
        check()
        constraint[pair] = rule(*pair)

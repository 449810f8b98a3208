"""`milp`'s model: trip levels in place of big-M constants, and a route left to cuts."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from formulations.models import common, fleet, schedule, turns
from formulations.models.common import Check, Model
from formulations.models.scope import Scope, remote_depots, tight_scope
from instances.common.arrays import Bools, Floats, Ints
from instances.problem import RETURN, Problem


class Levels(NamedTuple):
    """A launch site's distinct trips, from the shortest up."""

    trip_s: Floats
    options: Ints
    """The site's flights."""
    level: Ints
    """Each flight's place in `trip_s`."""


def trip_levels(problem: Problem, scope: Scope) -> dict[int, Levels]:
    """The levels of each stop that can launch."""
    options, levels = problem.options, {}
    flights = np.flatnonzero(options.drone & scope.options)
    for stop in np.unique(options.stop[flights]).tolist():
        own = flights[options.stop[flights] == stop]
        trips, level = np.unique(options.trip_s[own], return_inverse=True)
        levels[stop] = Levels(trips, own, level)
    return levels


def core_model(problem: Problem, scope: Scope, arcs: Bools, check: Check) -> Model:
    """The model over `arcs` that cuts complete: nothing yet ties its arcs into one timed route."""
    levels = trip_levels(problem, scope)
    model = common.new_model(problem, scope, arcs)
    common.add_assignment(model, problem, scope.most_left_out)
    common.add_stops(model, problem, np.flatnonzero(~problem.options.drone))
    check()
    _add_levels(model, levels)
    check()
    common.add_route(model, problem.fleet.trucks)
    if problem.is_plain:
        common.add_operations_time(model, problem, partial(_longest, model, levels))
    else:
        _add_fleet(model, problem, scope, partial(_longest, model, levels))
    _add_depot_windows(model, problem, scope)
    check()
    return model


def _add_fleet(model: Model, problem: Problem, scope: Scope, trip: Callable[[int], Any]) -> None:
    """The operations time with waits for drones and for windows, and the fleet's own limits."""
    fleet.add_longest(model, problem, scope, trip)
    fleet.add_idling(model, problem, scope)
    common.add_operations_time(
        model,
        problem,
        longest=lambda stop: model.longest[stop] if stop in model.longest else trip(stop),
        idle=lambda stop: fleet.idling(model, common.options_at(problem, stop, False)),
    )
    if problem.shares_drones.any():
        fleet.add_drone_work(model, problem)
    if problem.capacity_binds:
        fleet.add_total_load(model, problem)
    if problem.has_windows or problem.fleet.trucks > 1:
        fleet.add_arrival_limits(model, problem, scope)
    if problem.has_windows:
        fleet.add_windows(model, problem, scope)


def complete_model(problem: Problem, ceiling_s: float, most_left_out: int, check: Check) -> Model:
    """The model for any solver: each of its solutions is a plan, with that plan's true times."""
    scope = tight_scope(problem, ceiling_s, most_left_out)
    model, levels = core_model(problem, scope, scope.arcs, check), trip_levels(problem, scope)
    _add_true_levels(model, levels)
    schedule.add_times(model, problem, scope, check, without_idling=True)
    schedule.add_positions(model, problem, check)
    if problem.has_windows:
        turns.add_true_idling(model, problem, scope)
    if problem.has_windows or problem.shares_drones.any():
        turns.add_true_longest(model, problem, scope, partial(_longest, model, levels), check)
    if problem.fleet.trucks > 1:
        schedule.add_last_truck(model, problem, scope)
        if problem.capacity_binds:
            schedule.add_loads(model, problem, check)
        if problem.visit_order:
            schedule.add_same_truck(model, problem, check)
    return model


def _add_levels(model: Model, levels: dict[int, Levels]) -> None:
    """assign ≤ reach(its level) ≤ reach(the level below) ≤ … ≤ visit."""
    steps = [(stop, step) for stop, site in levels.items() for step in range(len(site.trip_s))]
    step_of = {
        option: (stop, step)
        for stop, site in levels.items()
        for option, step in zip(site.options.tolist(), site.level.tolist(), strict=True)
    }
    model.reach = pyo.Var(steps, domain=pyo.Binary)
    model.levels_in_order = pyo.Constraint(
        steps,
        rule=lambda m, i, step: m.reach[i, step] <= (m.reach[i, step - 1] if step else m.visit[i]),
    )
    model.flight_needs_level = pyo.Constraint(
        list(step_of), rule=lambda m, option: m.assign[option] <= m.reach[step_of[option]]
    )


def _longest(model: Model, levels: dict[int, Levels], stop: int) -> Any:
    """The longest trip: the sum of the increments of the levels reached."""
    rises = np.diff(levels[stop].trip_s, prepend=0).tolist() if stop in levels else []
    return pyo.quicksum(rise * model.reach[stop, step] for step, rise in enumerate(rises))


def _add_true_levels(model: Model, levels: dict[int, Levels]) -> None:
    """reach(level) − reach(the level above) ≤ Σ assign at that level: the top one is flown."""

    def flown(m: Model, stop: int, step: int) -> Any:
        site = levels[stop]
        above = m.reach[stop, step + 1] if step + 1 < len(site.trip_s) else 0
        flights = site.options[site.level == step].tolist()
        return m.reach[stop, step] - above <= common.total(m.assign, flights)

    model.level_needs_flight = pyo.Constraint(model.reach.index_set(), rule=flown)


def _add_depot_windows(model: Model, problem: Problem, scope: Scope) -> None:
    """earliest · visit ≤ arrival, and finish ≤ ceiling · visit, at remote depots."""
    depots = remote_depots(problem).tolist()
    model.not_before = pyo.Constraint(
        [RETURN, *depots], rule=lambda m, i: m.arrival[i] >= float(scope.earliest_s[i]) * m.visit[i]
    )
    model.not_after = pyo.Constraint(
        depots, rule=lambda m, i: m.finish[i] <= scope.ceiling_s * m.visit[i]
    )

"""Cuts on how many launches fit, since only whole drones fly and GOT must beat the best plan."""

from collections.abc import Iterator

import numpy as np

from formulations.models.scope import Scope, costs_at
from formulations.solvers.branch_and_cut.layout import Layout
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import VIOLATION, ZERO, Point, Row
from instances.common.arrays import Floats
from instances.problem import Problem


def launches_that_fit(problem: Problem, stop: int, trip_s: Floats, within_s: float) -> Floats:
    """The most drones that a stop can load and have home in time, for each longest trip."""
    each = sum(costs_at(problem, stop, 0, 1, 0.0))
    spare = within_s - sum(costs_at(problem, stop, 0, 0, trip_s))
    fit = np.floor(spare / each + 1e-9) if each else np.where(spare >= 0, np.inf, 0)
    return np.asarray(np.clip(fit, 0, problem.stops.cap[stop]))


def binding_capacities(lp: Relaxation, scope: Scope, cutoff_s: float) -> dict[int, Floats]:
    """The launches that fit at each level, for the sites where not all flights fit."""
    binding = {}
    for stop, site in lp.layout.levels.items():
        within = min(cutoff_s, scope.ceiling_s) - scope.earliest_s[stop]
        fit = launches_that_fit(lp.problem, stop, site.trip_s, within)
        if fit[-1] < len(site.options):
            binding[stop] = fit
    return binding


def capacity_cuts(layout: Layout, point: Point, capacities: dict[int, Floats]) -> Iterator[Row]:
    """For a level t and a set F of one site's flights, with top(l) = reach(l) − reach(l + 1):

    Σ_F assign ≤ Σ_{l ≥ t} fit(l) · top(l) + Σ_{f in F below t} (reach(level of f) − reach(t)).
    """
    for stop, fit in capacities.items():
        if point.values[layout.launches[stop]] <= ZERO:
            continue
        site = layout.levels[stop]
        reach, assign = point.values[layout.reach[stop]], point.assign[site.options]
        room = np.cumsum((fit * -np.diff(reach, append=0))[::-1])[::-1]
        excess = np.maximum(assign - np.maximum(reach[site.level] - reach[:, None], 0), 0)
        violation = excess.sum(axis=1) - room
        level = int(np.argmax(violation))
        if violation[level] > VIOLATION:
            chosen = (excess[level] > ZERO) | (site.level >= level)
            below = site.level[chosen & (site.level < level)]
            on_reach = np.bincount(below, minlength=len(fit)).astype(np.float64)
            on_reach[level:] = np.diff(fit[level:], prepend=len(below))
            columns = np.append(layout.reach[stop], layout.assign[site.options[chosen]])
            yield Row(columns, np.append(on_reach, -np.ones(chosen.sum())), 0)

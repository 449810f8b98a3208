"""What a plan can use if its GOT is to stay under a ceiling: the constants of every model."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from instances.common.arrays import Bools, Floats, Ints
from instances.evaluation.costs import stop_cost, workload
from instances.problem import RETURN, START, Problem

MARGIN = 1e-4
"""The seconds or kilograms by which a model lets a window or a capacity be passed.

The evaluator's 1e-6 is so near solvers' own tolerances that HiGHS's presolve then loses plans
that keep a limit exactly.
"""
_ROUNDING = 1 + 1e-9


@dataclass(frozen=True)
class Scope:
    """No plan with a GOT of at most `ceiling_s` needs anything outside it."""

    ceiling_s: float
    arcs: Bools
    """Whether the truck may go from each stop straight to each other one."""
    options: Bools
    least_wait_s: Floats
    """The truck's shortest wait at each stop, if it stops there; 0 at both ends."""
    earliest_s: Floats
    """The earliest arrival at each stop."""
    homeward_s: Floats
    """The least time from leaving each stop to being back at the depot."""
    ready_s: Floats
    """The earliest departure from each stop."""
    latest_s: Floats
    """The latest arrival at each stop."""
    most_left_out: int = 0


def full_scope(problem: Problem, ceiling_s: float) -> Scope:
    """Every arc and option that does not by itself pass the ceiling."""
    ceiling = ceiling_s * _ROUNDING
    arcs = problem.drive_s <= ceiling
    np.fill_diagonal(arcs, False)
    arcs[:, START] = arcs[RETURN] = False
    wait, tail = lone_costs(problem)
    zero, least, latest = (
        np.zeros(problem.n_stops),
        least_waits(problem),
        np.full(len(arcs), ceiling),
    )
    return Scope(ceiling, arcs, wait + tail <= ceiling, least, zero, zero, least, latest)


def tight_scope(problem: Problem, ceiling_s: float, most_left_out: int = 0) -> Scope:
    """Also without what breaks a visit order or a cap, or passes the ceiling on the best path."""
    full, options = full_scope(problem, ceiling_s), problem.options
    if not problem.is_plain and most_left_out == 0:
        full = replace(full, least_wait_s=np.maximum(full.least_wait_s, _forced_waits(problem)))
    arcs = full.arcs.copy()
    for first, second in ordered_pairs(problem):
        arcs[second, first] = False
    legs = np.where(arcs, full.least_wait_s[:, None] + problem.drive_s, np.inf)
    # Paths through other stops count, since a drive matrix need not obey the triangle inequality.
    graph = csgraph_from_dense(legs, null_value=np.inf)
    earliest, home = dijkstra(graph, indices=START), dijkstra(graph.T, indices=RETURN)
    arcs &= earliest[:, None] + legs + home <= full.ceiling_s
    wait, tail = lone_costs(problem)
    homeward = home - full.least_wait_s
    onward = np.maximum(tail, homeward[options.stop])
    in_time = earliest[options.stop] + wait + onward <= full.ceiling_s
    allowed = in_time & (~options.drone | (problem.stops.cap[options.stop] > 0))
    earliest, homeward = np.minimum([earliest, homeward], full.ceiling_s)
    least, latest = full.least_wait_s, np.maximum(full.ceiling_s - home, 0)
    times = (least, earliest, homeward, earliest + least, latest)
    scope = Scope(full.ceiling_s, arcs, allowed, *times, most_left_out)
    return _within_windows(problem, scope) if problem.has_windows else scope


def _within_windows(problem: Problem, scope: Scope) -> Scope:
    """Also without what is late, or opens too late, even as the only work of its stop."""
    options, stop = problem.options, problem.options.stop
    departure, finish = lone_ends(problem, scope.earliest_s)
    loading = (np.add(*lone_costs(problem)) - options.trip_s) * options.drone
    due = start_windows(problem)[1] - loading
    allowed = scope.options & (scope.earliest_s[stop] <= due)
    allowed &= np.maximum(finish, departure + scope.homeward_s[stop]) <= scope.ceiling_s
    ready, latest = np.full(problem.n_stops, scope.ceiling_s), np.zeros(problem.n_stops)
    np.minimum.at(ready, stop[allowed], departure[allowed])
    np.maximum.at(latest, stop[allowed], due[allowed])
    ready[START], latest[RETURN] = 0, scope.ceiling_s  # these two need no work
    if scope.most_left_out == 0:
        choices = np.bincount(options.parcel, allowed, problem.n_parcels)
        forced = allowed & (choices[options.parcel] == 1)
        np.maximum.at(ready, stop[forced], departure[forced])
        np.minimum.at(latest, stop[forced], due[forced])
    latest = np.minimum(latest, scope.latest_s)
    arcs = scope.arcs & (ready[:, None] + problem.drive_s <= latest)
    return replace(scope, arcs=arcs, options=allowed, ready_s=ready, latest_s=latest)


def ordered_pairs(problem: Problem) -> list[tuple[int, int]]:
    """The pairs of stops that come in this order if a plan visits both."""
    pairs = (combinations(order.tolist(), 2) for order in problem.visit_order)
    return sorted({pair for listed in pairs for pair in listed})


def remote_depots(problem: Problem) -> Ints:
    """The stops along the way whose drones fly on without the truck."""
    stops: Ints = np.unique(problem.options.stop[problem.options.drone])
    return np.extract((stops > RETURN) & (problem.stops.is_depot[stops] == 1), stops)


def lone_costs(problem: Problem) -> tuple[Floats, Floats]:
    """The wait and the tail of each option's stop if that option is its only work."""
    options = problem.options
    return costs_at(problem, options.stop, 1 - options.drone, 1 * options.drone, options.trip_s)


def start_windows(problem: Problem) -> tuple[Floats, Floats]:
    """When each option's hand-over from the truck, or its trip, may start: first and last."""
    options, demand = problem.options, problem.demand
    until_handover = options.one_way_s + problem.fleet.preflight_s * options.drone
    opens = np.maximum(demand.earliest_s[options.parcel] - until_handover, 0)
    return opens, demand.latest_s[options.parcel] + MARGIN - until_handover


def lone_ends(problem: Problem, arrival_s: Floats) -> tuple[Floats, Floats]:
    """When the truck leaves each option's stop, and when all is done there, if it has no other."""
    options, stops, (wait, tail) = problem.options, problem.stops, lone_costs(problem)
    lasts = np.where(options.drone, options.trip_s, stops.service_s[options.stop])
    arrival = arrival_s[options.stop]
    finish = np.maximum(arrival + wait + tail, start_windows(problem)[0] + lasts)
    flies_on = options.drone & (stops.is_depot[options.stop] == 1)
    return np.where(flies_on, arrival + wait, finish), finish


def costs_at(
    problem: Problem, stop: int | Ints, trucked: Any, flown: Any, longest_s: Any
) -> tuple[Any, Any]:
    """The wait and the tail of some work at one stop or at an array of them."""
    stops = problem.stops
    times = (stops.service_s[stop], stops.transshipment_s[stop], stops.is_depot[stop])
    service, transshipment, is_depot = (t if t.ndim else t.item() for t in times)
    return stop_cost(service, transshipment, is_depot, trucked, flown, longest_s)


def least_waits(problem: Problem) -> Floats:
    """The shortest wait at each stop along the way, which must have some work."""
    least = np.full(problem.n_stops, np.inf)
    np.minimum.at(least, problem.options.stop, lone_costs(problem)[0])
    least[[START, RETURN]] = 0
    return least


def _forced_waits(problem: Problem) -> Floats:
    """The wait at each stop along the way for the parcels that have no other option."""
    first = problem.options.first
    waits = workload(problem, first[:-1][np.diff(first) == 1]).wait_s
    waits[[START, RETURN]] = 0
    return waits


def horizon_s(problem: Problem) -> float:
    """A GOT that no plan exceeds: the last opening, then all longest drives and worst costs."""
    worst = np.zeros(problem.n_parcels)
    np.maximum.at(worst, problem.options.parcel, np.add(*lone_costs(problem)))
    opening = problem.demand.earliest_s.max(initial=0)
    return float(opening + problem.drive_s.max(axis=1).sum() + worst.sum())

"""Which drone flies what and when, and the true waits for windows, in the complete model."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import permutations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from formulations.models.common import Check, Model, options_at, total
from formulations.models.fleet import drones_free, handovers, weighted
from formulations.models.maxima import Maxima, Term
from formulations.models.scope import Scope, start_windows
from instances.problem import Problem

Sites = dict[int, list[int]]
"""Some stops' flights."""


def add_true_idling(model: Model, problem: Problem, scope: Scope) -> None:
    """idle = max(0, the window's opening − the parcel's turn)."""
    opens, maxima = start_windows(problem)[0], Maxima(model, "true_idle", scope.ceiling_s)
    for stop in model.stops:
        for option, ready in handovers(model, problem, stop):
            if option in model.idle:
                early = (float(opens[option]) - ready, model.assign[option])
                maxima.add(model.idle[option], [(0, 1), early])


def add_true_longest(
    model: Model, problem: Problem, scope: Scope, trip: Callable[[int], Any], check: Check
) -> None:
    """longest = the time from the end of loading until the last drone is home."""
    (opens, closes), options = start_windows(problem), problem.options
    sites = {
        i: [o for o in options_at(problem, i, True) if scope.options[o]] for i in model.longest
    }
    has_window = (opens > 0) | (closes < scope.ceiling_s)
    shared = {i: flights for i, flights in sites.items() if problem.shares_drones[i]}
    in_turn = {i: flights for i, flights in shared.items() if has_window[flights].any()}
    _add_carriers(model, problem, {i: shared[i] for i in shared if i not in in_turn})
    _add_turns(model, problem, in_turn, check)
    _add_trip_times(model, problem, scope, in_turn, check)

    def ends(stop: int) -> Iterator[Term]:
        free = drones_free(model, problem, stop)
        yield trip(stop), 1
        if stop in shared and stop not in in_turn:
            for drone in range(problem.fleet.drones[stop]):
                own = [o for o in sites[stop] if (o, drone) in model.carries]
                yield sum(float(options.trip_s[o]) * model.carries[o, drone] for o in own), 1
            return
        for option in sites[stop]:
            start = model.trip_start[options.parcel[option]] if stop in in_turn else opens[option]
            if stop in in_turn or opens[option] > 0:
                yield float(options.trip_s[option]) - free + start, model.assign[option]

    maxima = Maxima(model, "true_longest", scope.ceiling_s)
    for stop in sites:
        check()
        maxima.add(model.longest[stop], ends(stop))


def hands_in(model: Model, problem: Problem) -> list[list[list[int]]]:
    """For each stop that shares drones, each one's flights in the model's current values."""
    if model.component("carries") is None:
        return []
    options, stops = problem.options, defaultdict[int, dict[int, list[int]]](dict)
    for option, drone in chosen(model.carries):
        stops[options.stop[option]].setdefault(drone, []).append(option)
    choice, follower = (
        {options.parcel[o]: o for o in chosen(model.assign)},
        dict(chosen(model.then)),
    )
    for option in chosen(model.flies_first):
        hand = stops[options.stop[option]][option] = [option]
        while (parcel := follower.pop(options.parcel[hand[-1]], None)) in choice:
            hand.append(choice[parcel])
    return [list(hands.values()) for hands in stops.values()]


def chosen(binaries: Any) -> list[Any]:
    """The indices at which an indexed binary is 1."""
    return [index for index, binary in binaries.items() if (binary.value or 0) > 0.5]


def _add_carriers(model: Model, problem: Problem, sites: Sites) -> None:
    """Σ carries(o, drone) = assign(o). Drones are alike, so the k-th longest takes one of k."""
    drones = {
        option: range(min(rank + 1, problem.fleet.drones[stop]))
        for stop, flights in sites.items()
        for rank, option in enumerate(sorted(flights, key=lambda o: -problem.options.trip_s[o]))
    }
    model.carries = pyo.Var([(o, d) for o in drones for d in drones[o]], domain=pyo.Binary)
    model.one_drone = pyo.Constraint(
        list(drones), rule=lambda m, o: sum(m.carries[o, d] for d in drones[o]) == m.assign[o]
    )


def _add_turns(model: Model, problem: Problem, sites: Sites, check: Check) -> None:
    """Each flight is a drone's first, or then(p, q) puts it right after another from its site."""
    pools, stop = _pools(problem, sites), problem.options.stop
    parcels = (problem.options.parcel[flights].tolist() for flights in sites.values())
    pairs = sorted({pair for here in parcels for pair in permutations(here, 2)})
    model.flies_first = pyo.Var([o for pool in pools.values() for o in pool], domain=pyo.Binary)
    model.then, model.site = pyo.Var(pairs, domain=pyo.Binary), pyo.Var(list(pools))
    model.enough_drones = pyo.Constraint(
        list(sites),
        rule=lambda m, i: total(m.flies_first, sites[i]) <= int(problem.fleet.drones[i]),
    )
    model.turns = rows = pyo.ConstraintList()
    for p, pool in pools.items():
        check()
        flies, others = total(model.assign, pool), [q for q in pools if (p, q) in model.then]
        before = total(model.flies_first, pool) + total(model.then, [(q, p) for q in others])
        rows.add(before == flies)
        rows.add(total(model.then, [(p, q) for q in others]) <= flies)
        rows.add(model.site[p] == weighted(model.assign, stop, pool))
        for option in pool:
            rows.add(model.flies_first[option] <= model.assign[option])
        for q in others:
            apart = problem.n_stops * (1 - model.then[p, q] - model.then[q, p])
            rows.add(model.site[p] - model.site[q] <= apart)
    # Times alone would allow a cycle of trips that take no time.
    instant = [p for p, pool in pools.items() if problem.options.trip_s[pool].min() < 1]
    model.turn = pyo.Var(instant, bounds=(1, len(instant)))
    for p, q in permutations(instant, 2):
        if (p, q) in model.then:
            rows.add(model.turn[q] >= model.turn[p] + 1 - len(instant) * (1 - model.then[p, q]))


def _add_trip_times(
    model: Model, problem: Problem, scope: Scope, sites: Sites, check: Check
) -> None:
    """A trip starts once its drone is free and its window allows, and before that closes."""
    (opens, closes), pools = start_windows(problem), _pools(problem, sites)
    options, ceiling = problem.options, scope.ceiling_s
    model.trip_start = pyo.Var(list(pools), bounds=(0, ceiling))
    model.trip_end = pyo.Var(list(pools), bounds=(0, ceiling))
    model.trip_lasts = pyo.Constraint(
        list(pools),
        rule=lambda m, p: (
            m.trip_end[p] == m.trip_start[p] + weighted(m.assign, options.trip_s, pools[p])
        ),
    )
    model.trip_in_time = pyo.Constraint(
        list(pools),
        rule=lambda m, p: (
            m.trip_start[p] <= weighted(m.assign, np.minimum(closes, ceiling), pools[p])
        ),
    )
    free = {stop: drones_free(model, problem, stop) for stop in sites}
    maxima = Maxima(model, "true_trip_start", ceiling)
    for p, pool in pools.items():
        check()
        terms = [(weighted(model.assign, opens, pool), 1)]
        terms += [(free[options.stop[o]], model.flies_first[o]) for o in pool]
        terms += [(model.trip_end[q], model.then[q, p]) for q in pools if (q, p) in model.then]
        maxima.add(model.trip_start[p], terms)


def _pools(problem: Problem, sites: Sites) -> dict[int, list[int]]:
    """Each parcel's flights from these sites."""
    pools = defaultdict(list)
    for option in sorted(option for flights in sites.values() for option in flights):
        pools[int(problem.options.parcel[option])].append(option)
    return dict(pools)

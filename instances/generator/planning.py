"""A sensible plan for a generated instance without windows, made in seconds with no search."""

import numpy as np

from instances.common.arrays import Floats, Ints
from instances.common.errors import InputError
from instances.evaluation.costs import Workload, workload
from instances.problem import RETURN, START, Problem, Solution, joined

_DETOUR = 1.5  # about a tour's length over the sum of its stops' drives to their nearest neighbours
_DRONES_DAY = 0.8  # the share of a truck's estimated day for which the depot's drones fly
_ROUNDS = 6  # of drawing the sectors, each with the efforts that the last one's tours showed
_INSTANT_S = 1e-6


def quick_plan(problem: Problem) -> Solution:
    """Each truck serves a sector round the depot, whose drones take the nearest parcels."""
    choice = _by_truck_or_nearest_site(problem)
    day_s = _effort_s(problem, workload(problem, choice)).sum() / problem.fleet.trucks
    _fly_from_depot(problem, choice, _DRONES_DAY * day_s)
    work = workload(problem, choice)
    effort_s, plans = _effort_s(problem, work), []
    for _ in range(_ROUNDS if problem.fleet.trucks > 1 else 1):
        sectors = _sectors(problem, choice, work.visited, effort_s[work.visited])
        routes = [_tour(problem.drive_s, stops) for stops in sectors]
        days_s = [_driving_s(problem, route) + work.wait_s[route].sum() for route in routes]
        plans.append((max(days_s), joined(routes)))
        for route, day_s in zip(routes, days_s, strict=True):
            effort_s[route] *= day_s / max(effort_s[route].sum(), _INSTANT_S)
    return Solution(min(plans, key=lambda plan: plan[0])[1], choice)


def _driving_s(problem: Problem, route: Ints) -> float:
    return float(problem.drive_s[np.append(START, route), np.append(route, RETURN)].sum())


def _by_truck_or_nearest_site(problem: Problem) -> Ints:
    options, room = problem.options, problem.stops.cap.copy()
    weight, load = problem.demand.weight_kg, np.zeros(problem.n_stops)
    choice = options.first[:-1].copy()  # the truck comes first in a pool
    flown = np.flatnonzero(options.drone[choice])
    for parcel in flown[np.argsort(np.diff(options.first)[flown], kind="stable")]:
        pool = np.array(problem.pool(parcel))
        stops = options.stop[pool]
        fits = (stops <= RETURN) | (load[stops] + weight[parcel] <= problem.fleet.capacity_kg)
        if not len(pool := pool[fits & (room[stops] > 0)]):
            raise _no_plan("allow more launches at a stop, or put fewer parcels off the road")
        choice[parcel] = pool[options.trip_s[pool].argmin()]
        room[options.stop[choice[parcel]]] -= 1
        load[options.stop[choice[parcel]]] += weight[parcel]
    return choice


def _fly_from_depot(problem: Problem, choice: Ints, budget_s: float) -> None:
    options = problem.options
    flights = np.flatnonzero(options.drone & (options.stop == START))
    drones = max(problem.fleet.drones[START], 1)
    busy_s = problem.stops.transshipment_s[START] + options.trip_s[flights] / drones
    chosen = choice[options.parcel[flights]] == flights
    budget_s -= busy_s[chosen].sum()
    for number in np.argsort(busy_s, kind="stable"):
        parcel = options.parcel[flights[number]]
        if not chosen[number] and (budget_s := budget_s - busy_s[number]) >= 0:
            choice[parcel] = flights[number]


def _effort_s(problem: Problem, work: Workload) -> Floats:
    """About how much of a truck's day each stop takes."""
    effort_s, places = np.zeros(problem.n_stops), np.append(work.visited, START)
    for stop in places[:-1]:
        nearest_s = np.partition(problem.drive_s[stop, places], 1)[1]
        effort_s[stop] = work.wait_s[stop] + _DETOUR * nearest_s
    return effort_s


def _sectors(problem: Problem, choice: Ints, stops: Ints, effort: Floats) -> list[Ints]:
    """Each truck's stops: a sweep that shares out the effort as evenly as the capacity allows."""
    fleet, load = problem.fleet, np.zeros(problem.n_stops)
    np.add.at(load, problem.options.stop[choice], problem.demand.weight_kg)
    load = load[stops]
    places = problem.positions[problem.stops.node]
    x, y = (places[stops] - places[START]).T
    sweep = np.argsort(np.arctan2(y, x).round(9), kind="stable")
    heaviest_first = np.argsort(-load, kind="stable")
    # Ever more of the heaviest stops are placed first, which is what makes a tight load fit.
    for first in (0, len(stops) // 10, len(stops) // 2, len(stops)):
        measure = (load if first else effort)[sweep] + 1e-9
        sector = np.empty(len(stops), dtype=np.int64)
        sector[sweep] = (measure.cumsum() - measure / 2) * fleet.trucks / max(measure.sum(), 1e-9)
        order = dict.fromkeys([*heaviest_first[:first].tolist(), *sweep.tolist()])
        if (truck := _loaded(list(order), sector, load, problem)) is not None:
            return [stops[truck == number] for number in range(fleet.trucks)]
    raise _no_plan(f"the parcels weigh {load.sum():,.0f} kg; give more trucks or more capacity")


def _loaded(order: list[int], sector: Ints, load: Floats, problem: Problem) -> Ints | None:
    """Each stop's truck: its sector's, or else the nearest sector's that has room."""
    trucks = problem.fleet.trucks
    room, truck = np.full(trucks, problem.fleet.capacity_kg), sector.copy()
    for stop in order:
        if not len(free := np.flatnonzero(room >= load[stop])):
            return None
        apart = np.abs(free - sector[stop])
        truck[stop] = free[np.minimum(apart, trucks - apart).argmin()]
        room[truck[stop]] -= load[stop]
    return truck


def _tour(drive_s: Floats, stops: Ints) -> Ints:
    """Nearest neighbour, then 2-opt. Generated roads take the same time in both directions."""
    tour = np.concatenate([[START], stops, [RETURN]])
    for place in range(1, len(stops)):
        nearest = place + drive_s[tour[place - 1], tour[place:-1]].argmin()
        tour[[place, nearest]] = tour[[nearest, place]]
    improved = True
    while improved:
        improved, legs = False, drive_s[tour[:-1], tour[1:]]
        for place in range(1, len(stops)):
            joins = (
                drive_s[tour[place - 1], tour[place:-1]] + drive_s[tour[place], tour[place + 1 :]]
            )
            gains = legs[place - 1] + legs[place:] - joins
            if gains.max() > _INSTANT_S:
                end = place + gains.argmax() + 1
                tour[place:end] = tour[place:end][::-1].copy()
                improved, legs = True, drive_s[tour[:-1], tour[1:]]
    return tour[1:-1]


def _no_plan(advice: str) -> InputError:
    return InputError(f"options: found no plan to lay the windows round: {advice}")

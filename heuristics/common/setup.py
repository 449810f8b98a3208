"""A problem as the kernels' arrays."""

from typing import Any

import numpy as np

from heuristics.kernels.compiling import Variant
from heuristics.kernels.layout import NONE, Records, Tour, new_records
from instances.common.arrays import Floats, Ints, frozen
from instances.evaluation.segments import delivery
from instances.problem import RETURN, START, Problem

_SPARE_CHANGES = 256  # for balancing drones


def variant_for(problem: Problem, partial: bool) -> Variant:
    """The leanest kernels that keep all the problem's rules."""
    if problem.has_windows:
        return Variant.WINDOWS
    return Variant.PLAIN if problem.is_plain and not partial else Variant.FLEET


def blank_tour(problem: Problem, near: Any, variant: Variant) -> Tour:
    """A tour without a plan."""
    options, parcels = problem.options, problem.n_parcels
    # The problem's stop that each of the tour's stands for: separators are copies of the start.
    place = np.append(np.arange(problem.n_stops), np.full(problem.fleet.trucks - 1, START))
    due = np.where(options.drone, 0, problem.demand.latest_s[options.parcel])
    offers = np.lexsort((options.trip_s, due, options.drone, options.stop))
    home = options.stop[np.lexsort((options.trip_s, options.parcel))[options.first[:-1]]]
    first_local, next_local = np.full(len(place), NONE), np.empty(parcels, dtype=np.int64)
    for parcel, stop in enumerate(home):
        next_local[parcel], first_local[stop] = first_local[stop], parcel
    lists = np.concatenate([[NONE], *(np.append(order, NONE) for order in problem.visit_order)])
    stops = _stops(problem, variant, place, options.stop[offers], lists, first_local)
    depots = np.flatnonzero(stops["is_depot"])
    drive = problem.drive_s
    return Tour(
        drive=drive if len(place) == len(drive) else frozen(drive[np.ix_(place, place)]),
        near=near[place],
        stops=stops,
        options=_options(problem, variant),
        offers=offers,
        lists=lists,
        parcels=new_records(
            "parcels",
            variant,
            parcels,
            first_option=options.first[:-1],
            last_option=options.first[1:],
            home=home,
            by_due_time=np.argsort(
                np.minimum(problem.demand.latest_s, 1e12) + problem.demand.earliest_s
            ),
            next_local=next_local,
        ),
        depots=new_records("depots", variant, len(depots) + 1, stop=np.append(depots, START)),
        waiting=np.empty(parcels + 1, dtype=np.int64),
        changes=new_records("changes", variant, 2 * parcels + _SPARE_CHANGES),
        totals=new_records(
            "totals",
            variant,
            1,
            depots=len(depots),
            capacity=problem.fleet.capacity_kg,
            seconds_per_kg=_seconds_per_kg(problem, near),
        ),
        rng=np.zeros(1, dtype=np.uint64),
        routes=new_records("routes", variant, problem.fleet.trucks),
        flights=new_records("flights", variant, parcels + _shared_drones(problem).sum()),
    )


def _shared_drones(problem: Problem) -> Ints:
    return np.where(problem.shares_drones, problem.fleet.drones, 0)


def _stops(
    problem: Problem,
    variant: Variant,
    place: Ints,
    offered_at: Ints,
    lists: Ints,
    first_local: Ints,
) -> Records:
    stops, numbers = problem.stops, np.arange(len(place))
    drones = np.pad(_shared_drones(problem), (0, problem.fleet.trucks - 1))
    return new_records(
        "stops",
        variant,
        len(place),
        service=stops.service_s[place],
        transshipment=stops.transshipment_s[place],
        is_depot=stops.is_depot[place],
        cap=stops.cap[place],
        listed=np.isin(numbers, lists),
        first_offer=np.searchsorted(offered_at, numbers),
        last_offer=np.searchsorted(offered_at, numbers + 1),
        first_local=first_local,
        is_separator=place != numbers,
        drones=drones,
        first_drone=problem.n_parcels + np.cumsum(drones) - drones,
    )


def _options(problem: Problem, variant: Variant) -> Records:
    options, demand = problem.options, problem.demand
    window: Any = (demand.earliest_s[options.parcel], demand.latest_s[options.parcel])
    duration: Any = np.where(options.drone, options.trip_s, problem.stops.service_s[options.stop])
    until_handover: Any = (problem.fleet.preflight_s + options.one_way_s) * options.drone
    return new_records(
        "options",
        variant,
        len(options.stop),
        stop=options.stop,
        parcel=options.parcel,
        drone=options.drone,
        trip=options.trip_s,
        weight=demand.weight_kg[options.parcel] * (options.stop > RETURN),
        work=np.column_stack(np.broadcast_arrays(*delivery(duration, until_handover, *window))),
    )


def _seconds_per_kg(problem: Problem, near: Any) -> float:
    """At this rate, a parcel of overload weighs about as much as a stop's time."""
    weights: Floats = problem.demand.weight_kg
    if not weights.any():
        return 1.0
    stop_s = problem.drive_s[np.arange(len(near)), near[:, -1]] / 2 + problem.stops.service_s
    return max(float(np.median(stop_s) / weights[weights > 0].mean()), 1.0)

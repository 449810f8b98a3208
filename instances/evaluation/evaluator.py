"""The one evaluator: it checks a plan and has the last word on its cost."""

import math
from collections import Counter, defaultdict
from itertools import pairwise

from instances.data.plan import Plan
from instances.data.result import Delivery, Passes, Result, Visit
from instances.evaluation.costs import Times, Workload, route_times, workload
from instances.evaluation.rules import checked
from instances.geography.network import Leg
from instances.problem import START, Problem, Solution


def evaluate(problem: Problem, plan: Plan) -> Result:
    """The plan's cost and timeline. Raises `PlanError` with every rule that it breaks."""
    solution = checked(problem, plan)
    work = workload(problem, solution.choice)
    times = route_times(problem.drive_s, work.wait_s, work.tail_s, solution.order)
    node = problem.stops.node.tolist()
    legs = [
        problem.network.leg(node[start], node[end], problem.drive_s[start, end])
        for start, end in pairwise([START, *times.route])
    ]
    timeline = _timeline(problem, solution, work, times, legs)
    truck_m = sum(leg.length_m for leg in legs)
    roads = problem.instance.roads
    return Result(
        name=problem.instance.name,
        got_s=times.got_s,
        cvt_s=times.cvt_s,
        truck_m=None if math.isnan(truck_m) else truck_m,
        drone_m=2 * problem.options.length_m[solution.choice].sum(),
        route=plan.route,
        assignment={parcel: plan.assignment[parcel] for parcel in problem.parcel_ids},
        unserved=dict(problem.unserved),
        timeline=timeline,
        deliveries=_deliveries(problem, solution, times, timeline),
        passes=tuple(
            Passes(road=road, from_=roads[road].from_, to=roads[road].to, count=count)
            for road, count in Counter(road for leg in legs for road in leg.roads).items()
        ),
    )


def _timeline(
    problem: Problem, solution: Solution, work: Workload, times: Times, legs: list[Leg]
) -> tuple[Visit, ...]:
    nodes, options = problem.instance.nodes, problem.options
    parcels: dict[tuple[int, bool], list[str]] = defaultdict(list)
    for parcel, option in zip(problem.parcel_ids, solution.choice, strict=True):
        parcels[options.stop[option], options.drone[option]].append(parcel)
    return tuple(
        Visit(
            stop=problem.stop_ids[stop],
            kind=nodes[problem.stops.node[stop]].kind,
            arrival_s=arrival,
            wait_s=work.wait_s[stop],
            departure_s=departure,
            takeoff_s=finish - work.longest_s[stop] if work.flown[stop] else None,
            last_drone_home_s=finish if work.flown[stop] else None,
            by_truck=tuple(parcels[stop, False]),
            by_drone=tuple(parcels[stop, True]),
            path=tuple(nodes[node].id for node in leg.nodes),
            roads=tuple(leg.roads),
        )
        for stop, arrival, departure, finish, leg in zip(*times, legs, strict=True)
    )


def _deliveries(
    problem: Problem, solution: Solution, times: Times, timeline: tuple[Visit, ...]
) -> dict[str, Delivery]:
    options = problem.options
    option_of = dict(zip(problem.parcel_ids, solution.choice, strict=True))
    deliveries = {}
    for stop, visit in zip(times.route, timeline, strict=True):
        for turn, parcel in enumerate(visit.by_truck, start=1):
            delivered = visit.arrival_s + turn * problem.stops.service_s[stop]
            deliveries[parcel] = Delivery(delivered_s=delivered)
        for parcel in visit.by_drone:
            option = option_of[parcel]
            home = visit.takeoff_s + options.trip_s[option]
            deliveries[parcel] = Delivery(
                delivered_s=home - options.one_way_s[option],
                flight_m=options.length_m[option],
                drone_home_s=home,
            )
    return {parcel: deliveries[parcel] for parcel in problem.parcel_ids}

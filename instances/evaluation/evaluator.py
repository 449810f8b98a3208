"""The one evaluator: it checks a plan and has the last word on its cost."""

import math
from collections import Counter
from collections.abc import Container, Iterator
from itertools import pairwise

from instances.common.errors import PlanError
from instances.data.plan import Plan
from instances.data.result import Delivery, Passes, Result, TruckUse, Visit
from instances.evaluation.naming import to_plan
from instances.evaluation.obstacles import left_out_reasons
from instances.evaluation.rules import checked
from instances.evaluation.slack import latest_arrivals
from instances.evaluation.timing import Handover, StopTimes, Times, loads_kg, solution_times
from instances.evaluation.work import Work, stay_of
from instances.geography.network import Leg
from instances.problem import LEFT_OUT, RETURN, START, Problem

Tour = list[tuple[StopTimes, Leg]]
"""A truck's stops from depot to depot, each with the way there."""


def evaluate(problem: Problem, plan: Plan, partial: bool = False) -> Result:
    """The plan's cost and timeline. Raises `PlanError` with every rule that it breaks."""
    solution = checked(problem, plan, partial)
    times, whole = solution_times(problem, solution), to_plan(problem, solution)
    tours = list(_tours(problem, times))
    legs = [leg for tour in tours for _, leg in tour]
    handovers = sorted(handover for stop in times.stops for handover in stop.handovers)
    roads = problem.instance.roads
    return Result(
        name=problem.instance.name,
        got_s=times.got_s,
        cvt_s=times.cvt_s,
        truck_m=_length_m(legs),
        drone_m=2 * problem.options.length_m[solution.choice[solution.choice != LEFT_OUT]].sum(),
        route=whole.route,
        routes=whole.routes,
        assignment=whole.assignment,
        unserved=dict(problem.unserved),
        left_out=left_out_reasons(problem, solution, times),
        timeline=tuple(
            _visit(problem, truck, stop, leg)
            for truck, tour in enumerate(tours, start=1)
            for stop, leg in tour
        ),
        deliveries={_parcel_id(problem, h.option): _delivery(problem, h) for h in handovers},
        passes=tuple(
            Passes(road=road, from_=roads[road].from_, to=roads[road].to, count=count)
            for road, count in Counter(road for leg in legs for road in leg.roads).items()
        ),
        trucks=tuple(_trucks(problem, times, tours)),
        depot_drones=_depot_drones(problem, times),
        notes=tuple(_notes(plan, whole)),
    )


def evaluate_stored(
    problem: Problem, plan: Plan, left_out: Container[str], partial: bool
) -> Result:
    """A result's plan may lack the parcels that its solver `left_out`, but none added since."""
    result = evaluate(problem, plan, partial=True)
    if not partial and (missing := [p for p in result.left_out if p not in left_out]):
        *others, last = (f'parcel "{parcel}" is not assigned' for parcel in missing)
        raise PlanError([*others, f"{last}; --partial accepts a plan that leaves parcels out"])
    return result


def _tours(problem: Problem, times: Times) -> Iterator[Tour]:
    """The start's work stands with the first truck, and the return's with the last one back."""
    node, last_back = problem.stops.node.tolist(), times.back_s.index(times.cvt_s)
    for truck, (route, back) in enumerate(zip(times.routes, times.back_s, strict=True)):
        start, end = (
            StopTimes(stop, Work([], [], []), now, now, now, [])
            for stop, now in ((START, 0.0), (RETURN, back))
        )
        stops = [
            times.start if truck == 0 else start,
            *route,
            times.end if truck == last_back else end,
        ]
        yield [
            (b, problem.network.leg(node[a.stop], node[b.stop], problem.drive_s[a.stop, b.stop]))
            for a, b in pairwise([start, *stops])
        ]


def _length_m(legs: list[Leg]) -> float | None:
    return None if math.isnan(length := sum(leg.length_m for leg in legs)) else length


def _parcel_id(problem: Problem, option: int) -> str:
    return problem.parcel_ids[int(problem.options.parcel[option])]


def _visit(problem: Problem, truck: int, times: StopTimes, leg: Leg) -> Visit:
    nodes, out_s = problem.instance.nodes, problem.options.one_way_s
    flown = times.handovers[len(times.work.trucked) :]
    wait, idle = times.departure_s - times.arrival_s, 0.0
    if any(handover.idle_s for handover in times.handovers):
        idle = max(wait - stay_of(problem, times.stop, times.work)[0].duration, 0.0)
    return Visit(
        stop=problem.stop_ids[times.stop],
        kind=nodes[problem.stops.node[times.stop]].kind,
        arrival_s=times.arrival_s,
        wait_s=wait,
        departure_s=times.departure_s,
        takeoff_s=min((h.begin_s - out_s[h.option] for h in flown), default=None),
        last_drone_home_s=times.finish_s if flown else None,
        by_truck=tuple(_parcel_id(problem, option) for option in times.work.trucked),
        by_drone=tuple(_parcel_id(problem, option) for option in times.work.flights),
        path=tuple(nodes[node].id for node in leg.nodes),
        roads=tuple(leg.roads),
        truck=truck,
        idle_s=idle,
    )


def _delivery(problem: Problem, handover: Handover) -> Delivery:
    option, begin, idle, done = handover
    if not problem.options.drone[option]:
        return Delivery(delivered_s=done, handover_s=begin, idle_s=idle)
    return Delivery(
        delivered_s=done - problem.back_s[option],
        flight_m=problem.options.length_m[option],
        drone_home_s=done,
        takeoff_s=begin - problem.options.one_way_s[option],
        handover_s=begin,
        idle_s=idle,
    )


def _drones_in_use(stop: StopTimes) -> int:
    return sum(map(bool, stop.work.drones))


def _trucks(problem: Problem, times: Times, tours: list[Tour]) -> Iterator[TruckUse]:
    latest, loads = latest_arrivals(problem, times, times.got_s), loads_kg(problem, times)
    for truck, tour in enumerate(tours):
        stops = [stop for stop, _ in tour]
        own = (_drones_in_use(stop) for stop in stops if not problem.stops.is_depot[stop.stop])
        yield TruckUse(
            back_s=times.back_s[truck],
            drive_s=sum(problem.drive_s[a.stop, b.stop] for a, b in pairwise(stops)),
            length_m=_length_m([leg for _, leg in tour]),
            load_kg=loads[truck],
            drones=max(own, default=0),
            slack_s=max(round(latest[truck][0], 6), 0.0),
        )


def _depot_drones(problem: Problem, times: Times) -> dict[str, int]:
    """Drones that are home from the start by the time of the return's loading fly again."""
    depots = [stop for stop in times.stops[:-1] if problem.stops.is_depot[stop.stop]]
    needed = {problem.stop_ids[stop.stop]: _drones_in_use(stop) for stop in depots}
    flown = times.start.handovers[len(times.start.work.trucked) :]
    home = sum(handover.done_s <= times.end.departure_s for handover in flown)
    needed[problem.stop_ids[RETURN]] += max(_drones_in_use(times.end) - home, 0)
    return {site: count for site, count in needed.items() if count}


def _notes(given: Plan, whole: Plan) -> Iterator[str]:
    dealt = (
        way.stop
        for p, way in whole.assignment.items()
        if way.drone and not given.assignment[p].drone
    )
    if sites := ", ".join(f'"{site}"' for site in dict.fromkeys(dealt)):
        yield (
            f"the plan does not say which drone flies what from {sites}, so the checker dealt the "
            "flights to the drones; another deal may be faster"
        )

"""The rules that a plan must keep. Each check yields a sentence for each breach."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from instances.common.errors import PlanError
from instances.data.plan import Assignment, Plan
from instances.data.records import Parcel
from instances.problem import RETURN, START, Problem, Solution


def checked(problem: Problem, plan: Plan) -> Solution:
    """The plan in the problem's indices, or a `PlanError` with every rule that it breaks."""
    choice = [
        option_for(problem, parcel, plan.assignment[name]) if name in plan.assignment else None
        for parcel, name in enumerate(problem.parcel_ids)
    ]
    violations = [
        *_each_parcel_takes_one_option(problem, plan, choice),
        *_route_runs_from_depot_to_depot(problem, plan),
        *_stops_are_the_nodes_with_work(problem, plan),
        *_launches_are_within_caps(problem, [option for option in choice if option is not None]),
        *_visit_orders_are_kept(problem, plan),
    ]
    if violations:
        raise PlanError(violations)
    order = [problem.stop_index[node] for node in plan.route[1:-1]]
    return Solution(np.array(order, dtype=np.int64), np.array(choice, dtype=np.int64))


def option_for(problem: Problem, parcel: int, assignment: Assignment) -> int | None:
    """The option of the parcel's pool that an assignment names, if there is one."""
    stop = problem.stop_index.get(assignment.stop, -1)
    if assignment.on_return:
        stop = RETURN if stop == START else -1
    pool, options = problem.pool(parcel), problem.options
    for option in pool.start + np.flatnonzero(options.stop[pool.start : pool.stop] == stop):
        if options.drone[option] == (assignment.mode == "drone"):
            return int(option)
    return None


def _each_parcel_takes_one_option(
    problem: Problem, plan: Plan, choice: list[int | None]
) -> Iterator[str]:
    parcels = {parcel.id: parcel for parcel in problem.instance.parcels}
    for name in plan.assignment:
        if name not in parcels:
            yield f'parcel "{name}" is not in the instance'
        elif name in problem.unserved:
            yield f'parcel "{name}" cannot be served: {problem.unserved[name]}'
    for name, option in zip(problem.parcel_ids, choice, strict=True):
        if (given := plan.assignment.get(name)) is None:
            yield f'parcel "{name}" is not assigned'
        elif option is None:
            way = "by truck at" if given.mode == "truck" else "by drone from"
            cause = _why_not_in_pool(problem, parcels[name], given)
            yield f'parcel "{name}" cannot go {way} "{given.stop}": {cause}'


def _why_not_in_pool(problem: Problem, parcel: Parcel, given: Assignment) -> str:
    if given.on_return and (given.mode == "truck" or given.stop != problem.stop_ids[RETURN]):
        return "on_return is only for a drone from the depot"
    if parcel.mode not in (None, given.mode):
        return f"its mode is forced to {parcel.mode}"
    if parcel.site is not None and (given.mode, given.stop) != ("drone", parcel.site):
        return f'it must fly from "{parcel.site}"'
    if given.mode == "truck":
        elsewhere = given.stop != parcel.node
        return f'it is addressed to "{parcel.node}"' if elsewhere else "that is off the road"
    if not parcel.drone:
        return "it may not fly"
    if given.stop not in problem.launch_sites:
        return "that is not a launch site"
    if given.stop == parcel.node:
        return "a site never flies to its own node"
    if parcel.node == problem.stop_ids[START] and parcel.mode is None:
        return "it is handed over at the depot"
    return "no such flight is in range and clear of the no-fly zones"


def _route_runs_from_depot_to_depot(problem: Problem, plan: Plan) -> Iterator[str]:
    depot = problem.stop_ids[START]
    if len(plan.route) < 2 or plan.route[0] != depot or plan.route[-1] != depot:
        yield f'the route must start and end at the depot "{depot}"'
    if depot in plan.route[1:-1]:
        yield f'the depot "{depot}" may only be the first and the last stop'


def _stops_are_the_nodes_with_work(problem: Problem, plan: Plan) -> Iterator[str]:
    depot = problem.stop_ids[START]
    known = {node.id for node in problem.instance.nodes}
    visits = Counter(node for node in plan.route if node != depot)
    working = dict.fromkeys(given.stop for given in plan.assignment.values())
    for node, count in visits.items():
        if node not in known:
            yield f'the route has the unknown node "{node}"'
        elif node not in working:
            yield f'the route stops at "{node}", which has no work'
        if count > 1:
            yield f'the route stops at "{node}" {count} times; each stop comes once'
    for node in working:
        if node != depot and node not in visits:
            yield f'"{node}" has work but is missing from the route'


def _launches_are_within_caps(problem: Problem, choice: list[int]) -> Iterator[str]:
    options, cap = problem.options, problem.stops.cap
    flown = np.bincount(options.stop[choice][options.drone[choice]], minlength=problem.n_stops)
    for stop in np.flatnonzero(flown > cap).tolist():
        when = {START: " at the start", RETURN: " on the return"}.get(stop, "")
        yield (
            f'"{problem.stop_ids[stop]}" launches {flown[stop]} drones{when}, '
            f"over its max_launches of {cap[stop]}"
        )


def _visit_orders_are_kept(problem: Problem, plan: Plan) -> Iterator[str]:
    depot = problem.stop_ids[START]
    position = {node: number for number, node in enumerate(plan.route) if node != depot}
    for number, order in enumerate(problem.instance.visit_order):
        for first, second in pairwise(node for node in order if node in position):
            if position[first] > position[second]:
                yield f'visit_order[{number}] needs "{first}" before "{second}"'

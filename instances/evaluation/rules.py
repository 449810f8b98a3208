"""The rules that a plan must keep. Each check yields a sentence for each breach."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from instances.common.errors import PlanError
from instances.common.wording import kilograms, time_span
from instances.data.plan import Assignment, Plan
from instances.data.records import Parcel
from instances.evaluation.naming import to_plan
from instances.evaluation.timing import Times, late_parcels, loads_kg, solution_times
from instances.problem import (
    LEFT_OUT,
    RETURN,
    START,
    TOLERANCE,
    UNLIMITED,
    Problem,
    Solution,
    joined,
)


def checked(problem: Problem, plan: Plan, partial: bool = False) -> Solution:
    """The plan in the problem's indices, or a `PlanError` with every rule that it breaks.

    Its flights are all dealt to drones. Windows and loads are checked once the rest is in order.
    """
    _refuse(*_plan_is_for_this_instance(problem, plan))
    choice = [
        option_for(problem, parcel, plan.assignment[name]) if name in plan.assignment else None
        for parcel, name in enumerate(problem.parcel_ids)
    ]
    _refuse(
        *_each_parcel_takes_one_option(problem, plan, choice, partial),
        *_routes_run_from_depot_to_depot(problem, plan),
        *_stops_are_the_nodes_with_work(problem, plan),
        *_launches_are_within_caps(problem, [option for option in choice if option is not None]),
        *_drones_exist(problem, plan),
        *_visit_orders_are_kept(problem, plan),
    )
    given = [plan.assignment.get(name) for name in problem.parcel_ids]
    solution = Solution(
        joined([[problem.stop_index[node] for node in route[1:-1]] for route in plan.truck_routes]),
        np.array([LEFT_OUT if option is None else option for option in choice], dtype=np.int64),
        np.array([((way and way.drone) or 0) - 1 for way in given], dtype=np.int64),
        np.array([((way and way.turn) or 0) - 1 for way in given], dtype=np.int64),
    )
    times = solution_times(problem, solution)
    _refuse(*_loads_are_within_capacity(problem, times), *_windows_are_kept(problem, times))
    return _as_dealt(problem, solution, times)


def is_plan(problem: Problem, solution: Solution, partial: bool = False) -> bool:
    """Whether a solution keeps every rule."""
    try:
        checked(problem, to_plan(problem, solution), partial)
    except PlanError:
        return False
    return True


def _refuse(*violations: str) -> None:
    if violations:
        raise PlanError(violations)


def _as_dealt(problem: Problem, solution: Solution, times: Times) -> Solution:
    drone, turn = np.full((2, problem.n_parcels), -1)
    for stop in times.stops:
        for number, flights in enumerate(stop.work.drones):
            parcels = problem.options.parcel[flights]
            drone[parcels], turn[parcels] = number, np.arange(len(flights))
    return Solution(solution.order, solution.choice, drone, turn)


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


def _plan_is_for_this_instance(problem: Problem, plan: Plan) -> Iterator[str]:
    """One sentence, in place of one for each parcel and stop."""
    instance, named = problem.instance, {n for route in plan.truck_routes for n in route}
    strange = plan.assignment.keys() - {parcel.id for parcel in instance.parcels}
    elsewhere = named - {node.id for node in instance.nodes}
    for what, unknown, every in (
        ("parcels", strange, plan.assignment),
        ("stops", elsewhere, named),
    ):
        if len(unknown) >= max(len(every) / 2, 2):
            yield (
                f"the plan seems to be for another instance: {len(unknown)} of its {len(every)} "
                f'{what}, such as "{min(unknown)}", are not in "{instance.name or "this one"}"'
            )
            return


def _each_parcel_takes_one_option(
    problem: Problem, plan: Plan, choice: list[int | None], partial: bool
) -> Iterator[str]:
    parcels = {parcel.id: parcel for parcel in problem.instance.parcels}
    for name in plan.assignment:
        if name not in parcels:
            yield f'parcel "{name}" is not in the instance'
        elif name in problem.unserved:
            yield f'parcel "{name}" cannot be served: {problem.unserved[name]}'
    for name, option in zip(problem.parcel_ids, choice, strict=True):
        if (given := plan.assignment.get(name)) is None:
            if not partial:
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
    barred = problem.barred.get((parcel.id, given.stop, given.on_return))
    if given.mode == "truck":
        if given.stop != parcel.node:
            return f'it is addressed to "{parcel.node}"'
        return barred or "that is off the road"
    if not parcel.drone:
        return "it may not fly"
    if given.stop not in problem.launch_sites:
        return "that is not a launch site"
    if given.stop == parcel.node:
        return "a site never flies to its own node"
    if parcel.node == problem.stop_ids[START] and parcel.mode is None:
        return "it is handed over at the depot"
    return barred or "no such flight is in range and clear of the no-fly zones"


def _routes_run_from_depot_to_depot(problem: Problem, plan: Plan) -> Iterator[str]:
    depot, routes, trucks = problem.stop_ids[START], plan.truck_routes, problem.fleet.trucks
    if len(routes) > trucks:
        yield f"the plan has routes for {len(routes)} trucks, but truck.count is {trucks}"
    for number, route in enumerate(routes, start=1):
        whose = f"truck {number}: " if len(routes) > 1 else ""
        if len(route) < 2 or route[0] != depot or route[-1] != depot:
            yield f'{whose}the route must start and end at the depot "{depot}"'
        if depot in route[1:-1]:
            yield f'{whose}the depot "{depot}" may only be the first and the last stop'


def _stops_are_the_nodes_with_work(problem: Problem, plan: Plan) -> Iterator[str]:
    depot = problem.stop_ids[START]
    known = {node.id for node in problem.instance.nodes}
    visits = Counter(node for route in plan.truck_routes for node in route if node != depot)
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


def _drones_exist(problem: Problem, plan: Plan) -> Iterator[str]:
    """Where drones are unlimited, each flight has its own, whatever the plan says."""
    flights: dict[str, dict[str, Assignment]] = defaultdict(dict)
    for name, given in plan.assignment.items():
        if given.mode == "drone":
            flights[given.stop][name] = given
        elif given.drone or given.turn:
            yield f'parcel "{name}" goes by truck, so it has no drone and no turn'
    for site, here in flights.items():
        stop = problem.stop_index.get(site)
        if stop is None or (count := problem.fleet.drones[stop]) == UNLIMITED:
            continue
        some_are_dealt = any(given.drone or given.turn for given in here.values())
        taken: dict[tuple[int, int], str] = {}
        for name, given in here.items():
            if given.drone and given.drone > count:
                yield f'parcel "{name}" is on drone {given.drone}, but "{site}" has only {count}'
            elif not (given.drone and given.turn):
                if some_are_dealt:
                    yield (
                        f'parcel "{name}" lacks its drone or its turn; give both for all flights '
                        f'from "{site}", or for none'
                    )
            elif (other := taken.setdefault((given.drone, given.turn), name)) != name:
                yield (
                    f'parcels "{other}" and "{name}" are both turn {given.turn} of drone '
                    f'{given.drone} at "{site}"'
                )


def _visit_orders_are_kept(problem: Problem, plan: Plan) -> Iterator[str]:
    position = {
        node: (truck, number)
        for truck, route in enumerate(plan.truck_routes)
        for number, node in enumerate(route)
        if node != problem.stop_ids[START]
    }
    for number, order in enumerate(problem.instance.visit_order):
        for first, second in pairwise(node for node in order if node in position):
            if position[first][0] != position[second][0]:
                yield f'visit_order[{number}] needs "{first}" and "{second}" on one truck'
            elif position[first] > position[second]:
                yield f'visit_order[{number}] needs "{first}" before "{second}"'


def _loads_are_within_capacity(problem: Problem, times: Times) -> Iterator[str]:
    capacity = problem.fleet.capacity_kg
    for number, load in enumerate(loads_kg(problem, times), start=1):
        if load > capacity + TOLERANCE:
            yield (
                f"truck {number} carries {kilograms(load)}, which is {kilograms(load - capacity)} "
                f"over its capacity_kg of {capacity:g}"
            )


def _windows_are_kept(problem: Problem, times: Times) -> Iterator[str]:
    for parcel, late in late_parcels(problem, times).items():
        latest = problem.demand.latest_s[parcel]
        yield (
            f'parcel "{problem.parcel_ids[parcel]}" is {time_span(late)} late: its hand-over '
            f"begins at {latest + late:,.2f} s, and its latest_s is {latest:,.2f}"
        )

"""The optimum by enumeration, costed from the model's text and not by the package's own rule."""

import math
from functools import cache
from itertools import combinations, permutations, product

from instances.problem import RETURN, START


def brute_force(problem):
    """The least GOT, or None if no plan keeps the rules."""
    return _least_got(problem, range(problem.n_parcels), _stop_rule(problem))


def brute_force_partial(problem):
    """The fewest parcels that must be left out, and the least GOT with so many."""
    rule = _stop_rule(problem)
    for count in range(problem.n_parcels + 1):
        subsets = combinations(range(problem.n_parcels), problem.n_parcels - count)
        costs = [cost for s in subsets if (cost := _least_got(problem, s, rule)) is not None]
        if costs:
            break
    return count, min(costs)


def _least_got(problem, parcels, rule):
    costs = (
        cost
        for choice in product(*map(problem.pool, parcels))
        for cost in _costs_of_all_routes(problem, choice, rule)
    )
    best = min(costs, default=math.inf)
    return None if best == math.inf else best


def _splits(items, parts):
    """Every way to give the items to so many vehicles, each with an order."""
    return {
        tuple(sorted(order[a:b] for a, b in zip((0, *cuts), (*cuts, len(order)), strict=True)))
        for order in permutations(items)
        for cuts in product(range(len(order) + 1), repeat=parts - 1)
        if list(cuts) == sorted(cuts)
    }


def _parcel(problem, option):
    name = problem.parcel_ids[problem.options.parcel[option]]
    return next(parcel for parcel in problem.instance.parcels if parcel.id == name)


def _costs_of_all_routes(problem, choice, rule):
    instance, options = problem.instance, problem.options
    work = {START: (), RETURN: ()}
    for option in choice:
        work[options.stop[option]] = (*work.get(options.stop[option], ()), option)
    for routes in _splits(work.keys() - {START, RETURN}, instance.truck.count):
        place = {problem.stop_ids[s]: (t, n) for t, r in enumerate(routes) for n, s in enumerate(r)}
        if any(
            place[first] > place[second] or place[first][0] != place[second][0]
            for listed in instance.visit_order
            for first, second in combinations([node for node in listed if node in place], 2)
        ):
            continue
        loads = (sum(_parcel(problem, o).weight_kg for s in r for o in work[s]) for r in routes)
        if instance.truck.capacity_kg is not None and max(loads) > instance.truck.capacity_kg:
            continue
        got, cvt = rule(START, work[START], 0)[1], 0
        for route in routes:
            now, last = 0, START
            for stop in route:
                now, finish = rule(stop, work[stop], now + problem.drive_s[last, stop])
                got, last = max(got, finish), stop
            cvt = max(cvt, now + problem.drive_s[last, RETURN])
        yield max(got, rule(RETURN, work[RETURN], cvt)[1])


def _stop_rule(problem):
    instance, options = problem.instance, problem.options
    nodes = {node.id: node for node in instance.nodes}

    def in_turn(jobs, now):
        """When the last of (option, time until the hand-over, whole time) ends; never, if late."""
        for option, until, whole in jobs:
            parcel = _parcel(problem, option)
            now = max(now, parcel.earliest_s - until)
            if parcel.latest_s is not None and now + until > parcel.latest_s + 1e-6:
                return math.inf
            now += whole
        return now

    def flight(option):
        return (
            option,
            instance.drone.preflight_s + options.one_way_s[option],
            options.trip_s[option],
        )

    def window_end(option):
        latest = _parcel(problem, option).latest_s
        return math.inf if latest is None else latest

    @cache
    def rule(stop, here, arrival):
        """The truck's departure and the last drone home, with the best deal of the flights."""
        node = nodes[problem.stop_ids[stop]]
        service = instance.service_s if node.service_s is None else node.service_s
        loading = instance.transshipment_s if node.transshipment_s is None else node.transshipment_s
        owner = node if node.kind in ("depot", "remote_depot") else instance.truck
        flights = [flight(option) for option in here if options.drone[option]]
        if owner.max_launches is not None and len(flights) > owner.max_launches:
            return math.inf, math.inf
        now = arrival
        if stop != START:
            trucked = sorted((o for o in here if not options.drone[o]), key=window_end)
            now = in_turn([(option, 0, service) for option in trucked], now)
            now += len(flights) * service * (owner is node)
        deals = [[[each] for each in flights]]
        if owner.drones is not None and owner.drones < len(flights):
            deals = _splits(flights, owner.drones)
        free = now + len(flights) * loading
        home = min(max((in_turn(hand, free) for hand in deal), default=free) for deal in deals)
        return now if owner is node else home, home

    return rule

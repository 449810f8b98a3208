"""The optimum by enumeration, costed from the model's table and not by the package's own rule."""

from itertools import combinations, permutations, product

from instances.problem import RETURN, START


def brute_force(problem):
    """The least GOT, or None if no plan keeps the rules."""
    costs = (
        cost
        for choice in product(*map(problem.pool, range(problem.n_parcels)))
        for cost in _costs_of_all_orders(problem, choice)
    )
    return min(costs, default=None)


def _costs_of_all_orders(problem, choice):
    instance, options = problem.instance, problem.options
    nodes = {node.id: node for node in instance.nodes}
    wait, tail = {}, {}
    for stop in {START, RETURN, *(options.stop[option] for option in choice)}:
        node = nodes[problem.stop_ids[stop]]
        here = [option for option in choice if options.stop[option] == stop]
        trips = [options.trip_s[option] for option in here if options.drone[option]]
        service = instance.service_s if node.service_s is None else node.service_s
        loading = instance.transshipment_s if node.transshipment_s is None else node.transshipment_s
        launch = len(trips) * loading + max(trips, default=0)
        cap = node.max_launches
        if stop == START:
            wait[stop], tail[stop] = 0, launch
        elif node.kind in ("depot", "remote_depot"):
            wait[stop], tail[stop] = len(here) * service, launch
        else:
            wait[stop], tail[stop] = (len(here) - len(trips)) * service + launch, 0
            cap = instance.truck.max_launches
        if cap is not None and len(trips) > cap:
            return
    for order in permutations(wait.keys() - {START, RETURN}):
        place = {problem.stop_ids[stop]: number for number, stop in enumerate(order)}
        if any(
            place[first] > place[second]
            for listed in instance.visit_order
            for first, second in combinations([node for node in listed if node in place], 2)
        ):
            continue
        now, got, last = 0, tail[START], START
        for stop in (*order, RETURN):
            now += problem.drive_s[last, stop] + wait[stop]
            got, last = max(got, now + tail[stop]), stop
        yield got

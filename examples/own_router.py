"""An inner router of one's own: move single stops for as long as that lowers GOT.

python examples/own_router.py
gotplan solve paper --router examples/own_router.py:relocate
"""

import gotplan


def relocate(task: gotplan.RoutingTask) -> list[int]:
    """Improve the starting order, keeping the visit orders, until no move helps or time is up."""
    order = task.stops.tolist()
    while not task.halt[0]:
        allowed = (moved for moved in relocations(order) if keeps_visit_orders(task, moved))
        best = min(allowed, key=task.got, default=order)
        if task.got(best) >= task.got(order):
            break
        order = best
    return order


def relocations(order: list[int]) -> list[list[int]]:
    """Every order with one stop somewhere else."""
    rests = [(stop, [other for other in order if other != stop]) for stop in order]
    return [[*rest[:at], stop, *rest[at:]] for stop, rest in rests for at in range(len(order))]


def keeps_visit_orders(task: gotplan.RoutingTask, order: list[int]) -> bool:
    return all(order.index(first) < order.index(second) for first, second in task.before)


if __name__ == "__main__":
    for router in (relocate, "local"):
        result = gotplan.solve("paper", router=router, iterations=5)
        print("{router}: {router_calls} calls, {cache_hits} cache hits".format_map(result.stats))
        print(f"  GOT {result.got_s:,.2f} s by {' '.join(result.route)}")

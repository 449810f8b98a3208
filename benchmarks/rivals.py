"""Other routing solvers as methods, for instances whose parcels all go by truck."""

import numpy as np

from instances.common.arrays import Ints
from instances.problem import RETURN, Problem, Solution, joined
from instances.run import Outcome, Run

_TICKS = 10_000  # in a second
_HORIZON = 10**10


def pyvrp_search(problem: Problem, run: Run) -> Outcome:
    """PyVRP with its default parameters."""
    with run.off_the_clock():
        import pyvrp

    stops, matrix = _tour(problem)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in stops],
        clients=[pyvrp.Client(location) for location in range(1, len(stops))],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(1)],
        distance_matrices=[matrix],
        duration_matrices=[np.zeros_like(matrix)],
    )
    stop = pyvrp.stop.MaxRuntime(run.remaining())
    (route,) = pyvrp.solve(data, stop, seed=run.seed, collect_stats=False).best.routes()
    return _outcome(problem, stops[[visit.idx + 1 for visit in route if visit.is_client()]])


def ortools_search(problem: Problem, run: Run) -> Outcome:
    """OR-Tools' guided local search. Several trucks or windows add the cost of the global span."""
    with run.off_the_clock():
        from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    stops, matrix = _tour(problem, 1 if problem.is_plain else _TICKS)
    manager = pywrapcp.RoutingIndexManager(len(stops), problem.fleet.trucks, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(legs := model.RegisterTransitMatrix(matrix.tolist()))
    search, first = pywrapcp.DefaultRoutingSearchParameters(), "PATH_CHEAPEST_ARC"
    if not problem.is_plain:
        model.AddDimension(legs, _HORIZON * problem.has_windows, _HORIZON, True, "time")
        (clock := model.GetDimensionOrDie("time")).SetGlobalSpanCostCoefficient(100)
    if problem.has_windows:
        first, demand = "PARALLEL_CHEAPEST_INSERTION", problem.demand
        nodes = np.searchsorted(stops, problem.options.stop[problem.options.first[:-1]])
        for node, *window in zip(nodes.tolist(), demand.earliest_s, demand.latest_s, strict=True):
            ticks = (round(min(seconds * _TICKS, _HORIZON)) for seconds in window)
            clock.CumulVar(manager.NodeToIndex(node)).SetRange(*ticks)
            # Optional at a high price, or it seldom finds a first tour that keeps tight windows.
            model.AddDisjunction([manager.NodeToIndex(node)], 100 * _HORIZON)
    search.first_solution_strategy = getattr(routing_enums_pb2.FirstSolutionStrategy, first)
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.time_limit.FromMilliseconds(int(1000 * run.remaining()))
    if (found := model.SolveWithParameters(search)) is None:
        return Outcome()
    routes: list[list[int]] = [[] for _ in range(problem.fleet.trucks)]
    for truck, route in enumerate(routes):
        current = model.Start(truck)
        while not model.IsEnd(current := found.Value(model.NextVar(current))):
            route.append(stops[manager.IndexToNode(current)])
    is_whole = sum(map(len, routes)) == problem.n_parcels
    return _outcome(problem, joined(routes)) if is_whole else Outcome()


def lkh_search(problem: Problem, run: Run) -> Outcome:
    """One run of LKH, through elkai. It takes as long as it takes."""
    with run.off_the_clock():
        import elkai

        stops, matrix = _tour(problem)
        distances = elkai.DistanceMatrix(matrix.tolist())
    return _outcome(problem, stops[distances.solve_tsp(runs=1)[1:-1]])


def _tour(problem: Problem, scale: int = 1) -> tuple[Ints, Ints]:
    """The depot and the customers, and the integer distances between them."""
    stops = np.delete(np.arange(problem.n_stops), RETURN)
    return stops, np.rint(scale * problem.drive_s[np.ix_(stops, stops)]).astype(np.int64)


def _outcome(problem: Problem, order: Ints) -> Outcome:
    return Outcome(Solution(order, problem.options.first[:-1]))

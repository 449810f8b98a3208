"""Other routing solvers as methods, for instances that are plain travelling-salesman tours."""

import numpy as np

from instances.common.arrays import Ints
from instances.problem import RETURN, Problem, Solution
from instances.run import Outcome, Run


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
    """OR-Tools' guided local search, from its cheapest-arc tour."""
    with run.off_the_clock():
        from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    stops, matrix = _tour(problem)
    manager = pywrapcp.RoutingIndexManager(len(stops), 1, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(matrix.tolist()))
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.time_limit.FromMilliseconds(int(1000 * run.remaining()))
    found, order, current = model.SolveWithParameters(search), [], model.Start(0)
    while not model.IsEnd(current := found.Value(model.NextVar(current))):
        order.append(manager.IndexToNode(current))
    return _outcome(problem, stops[order])


def _tour(problem: Problem) -> tuple[Ints, Ints]:
    """The depot and the customers, and the integer distances between them."""
    stops = np.delete(np.arange(problem.n_stops), RETURN)
    return stops, np.rint(problem.drive_s[np.ix_(stops, stops)]).astype(np.int64)


def _outcome(problem: Problem, order: Ints) -> Outcome:
    return Outcome(Solution(order, problem.options.first[:-1]))

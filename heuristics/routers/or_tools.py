"""`ortools`: OR-Tools' routing solver, with the tails, windows and visit orders in its model."""

import math
from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from heuristics.routers.task import RoutingTask
from instances.common.arrays import Ints
from instances.problem import RETURN, START

_TICKS = 1e9  # its costs are integers: the starting order's GOT is this many ticks
_GOT_WEIGHT = 10  # against the arcs' costs, which break ties and guide the search
# Limits on counts, unlike one on time, repeat exactly.
_SOLUTIONS = 12
_FAILURES = 40  # for each stop


def route(task: RoutingTask) -> Ints:
    """The best order that guided local search finds from the starting order."""
    got = task.got(task.stops)
    if len(task.stops) < 2 or got == 0 or task.budget_s == 0:
        return task.stops
    stops = np.concatenate([[START, RETURN], task.stops])
    manager = pywrapcp.RoutingIndexManager(len(stops), 1, [START], [RETURN])
    model = pywrapcp.RoutingModel(manager)
    index = {
        stop: manager.NodeToIndex(node) for node, stop in enumerate(stops.tolist()) if node > 1
    }

    def ticks(seconds: Any) -> Any:
        return np.rint(np.minimum(seconds / got, 2) * _TICKS).astype(np.int64).tolist()

    # The wait belongs to the arc into a stop, so that the clock shows departures.
    arcs = model.RegisterTransitMatrix(
        ticks(task.drive_s[np.ix_(stops, stops)] + task.wait_s[stops])
    )
    model.SetArcCostEvaluatorOfAllVehicles(arcs)
    horizon = int(2 * _TICKS) * (len(stops) + 1)
    tails = {index[s]: ticks(task.tail_s[s]) for s in task.stops[task.tail_s[task.stops] > 0]}
    if tails or task.has_windows:
        tails |= {
            model.Start(0): ticks(task.tail_s[START]),
            model.End(0): ticks(task.tail_s[RETURN]),
        }
        truck = _minimise_got(model, arcs, horizon, tails, may_wait=task.has_windows)
        for stop, node in (index | {RETURN: model.End(0)}).items() if task.has_windows else ():
            earliest, latest = ticks(
                np.array([task.earliest_s[stop], task.latest_s[stop]]) + task.wait_s[stop]
            )
            truck.CumulVar(node).SetRange(earliest, latest + len(stops))  # each arc is rounded
    if len(task.before):
        _keep_visit_orders(model, [(index[first], index[second]) for first, second in task.before])
    orders = [task.stops]

    def note_solution() -> None:
        order, current = [], model.Start(0)
        while not model.IsEnd(current := model.NextVar(current).Value()):
            order.append(stops[manager.IndexToNode(current)])
        orders.append(np.array(order))
        if task.halt[0]:
            model.solver().FinishCurrentSearch()

    model.AddAtSolutionCallback(note_solution)
    # Guided search never stops by itself, even where no other order exists.
    model.AddSearchMonitor(model.solver().FailuresLimit(_FAILURES * len(stops)))
    parameters = _parameters(task)
    model.CloseModelWithParameters(parameters)
    if start := model.ReadAssignmentFromRoutes([list(index.values())], True):
        model.SolveFromAssignmentWithParameters(start, parameters)
    return min(orders, key=task.got)


def _minimise_got(
    model: Any, arcs: int, horizon: int, tails: dict[int, int], may_wait: bool
) -> Any:
    """A second clock ends no sooner than any departure plus its tail. Gives the truck's clock."""
    model.AddDimension(arcs, horizon * may_wait, horizon, True, "truck")
    model.AddDimension(arcs, horizon, horizon, True, "got")
    truck, got = model.GetDimensionOrDie("truck"), model.GetDimensionOrDie("got")
    end = got.CumulVar(model.End(0))
    for stop, tail in tails.items():
        model.solver().Add(end >= truck.CumulVar(stop) + tail)
    got.SetCumulVarSoftUpperBound(model.End(0), 0, _GOT_WEIGHT)
    model.AddVariableMinimizedByFinalizer(end)
    return truck


def _keep_visit_orders(model: Any, pairs: list[tuple[int, int]]) -> None:
    """Stops are counted, since the clock may stand still between two of them."""
    model.AddConstantDimension(1, model.Size() + 1, True, "rank")
    rank = model.GetDimensionOrDie("rank")
    for first, second in pairs:
        model.solver().Add(rank.CumulVar(first) < rank.CumulVar(second))


def _parameters(task: RoutingTask) -> Any:
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.local_search_metaheuristic = guided
    parameters.solution_limit = _SOLUTIONS + len(task.stops) // 2
    if math.isfinite(task.budget_s):
        parameters.time_limit.FromMicroseconds(max(int(task.budget_s * 1e6), 1000))
    return parameters

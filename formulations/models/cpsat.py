"""`cpsat`: a second opinion from OR-Tools. It shares no model and no reduction with the MILPs."""

import math
from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from formulations.models.routes import follow_route, route_arcs
from instances.common.arrays import Floats
from instances.evaluation.costs import stop_cost
from instances.problem import RETURN, START, Problem, Solution


class CpsatModel:
    """Times are whole ticks, rounded down: no plan costs more here, so the bound stays valid."""

    def __init__(
        self, problem: Problem, ceiling_s: float, precision_s: float, check: Callable[[], None]
    ) -> None:
        # A GOT sums a drive and a trip for each stop, and two times for each parcel at most.
        terms = 2 * (problem.n_stops + problem.n_parcels)
        self.tick_s = 2.0 ** math.floor(math.log2(precision_s / terms))
        self._problem, self._check = problem, check
        self._most = math.ceil(ceiling_s / self.tick_s)
        self.cp = cp_model.CpModel()
        self._assign = [self.cp.new_bool_var("") for _ in problem.options.stop]
        self._visit = [self.cp.new_bool_var("") for _ in problem.stop_ids]
        self._drive = {
            (i, j): self.cp.new_bool_var("")
            for i, j in np.ndindex(problem.drive_s.shape)
            if i not in (j, RETURN) and j != START
        }
        self._add_assignment()
        self._add_circuit()
        self._add_objective(*zip(*map(self._add_stop, range(problem.n_stops)), strict=True))
        self._add_visit_orders()

    def solution(self, value: Callable[[Any], int]) -> Solution | None:
        arcs = np.array([arc for arc, driven in self._drive.items() if value(driven)])
        return follow_route(arcs, np.flatnonzero([value(taken) for taken in self._assign]))

    def _ticks(self, seconds: Floats) -> Any:
        """Anything over the ceiling is as good as endless, and must not overflow."""
        return np.minimum(seconds // self.tick_s, self._most + 1).astype(np.int64)

    def _add_assignment(self) -> None:
        for parcel in range(self._problem.n_parcels):
            self.cp.add_exactly_one(self._assign[option] for option in self._problem.pool(parcel))

    def _add_circuit(self) -> None:
        """One circuit through the visited stops, closed from the return to the start."""
        arcs = [(i, j, driven) for (i, j), driven in self._drive.items()]
        skips = [
            (stop, stop, ~visited) for stop, visited in enumerate(self._visit) if stop > RETURN
        ]
        self.cp.add_circuit([*arcs, *skips, (RETURN, START, True)])

    def _add_stop(self, stop: int) -> tuple[Any, Any]:
        """A stop is visited if it has work, and keeps its cap. Gives its wait and its tail."""
        self._check()
        cp, options, stops = self.cp, self._problem.options, self._problem.stops
        here = np.flatnonzero(options.stop == stop)
        taken, trips = [self._assign[option] for option in here], self._ticks(options.trip_s[here])
        flown = sum(t for t, drone in zip(taken, options.drone[here], strict=True) if drone)
        cp.add(flown <= int(stops.cap[stop]))
        if stop > RETURN:
            cp.add_max_equality(self._visit[stop], taken)
        longest = cp.new_int_var_from_domain(cp_model.Domain.from_values([0, *trips.tolist()]), "")
        cp.add_max_equality(longest, [0, *(int(s) * t for s, t in zip(trips, taken, strict=True))])
        service, loading = (
            int(self._ticks(t[stop])) for t in (stops.service_s, stops.transshipment_s)
        )
        is_depot = int(stops.is_depot[stop])
        return stop_cost(service, loading, is_depot, sum(taken) - flown, flown, longest)

    def _add_objective(self, waits: tuple[Any, ...], tails: tuple[Any, ...]) -> None:
        """GOT is the latest of the depots' last drones; the return's comes after the truck."""
        cp, drive = self.cp, self._ticks(self._problem.drive_s).tolist()
        got = cp.new_int_var(0, self._most, "got")
        arrival = [
            cp.new_int_var(0, self._most * (stop != START), "") for stop in range(len(waits))
        ]
        driving = sum(drive[i][j] * driven for (i, j), driven in self._drive.items())
        cp.add(arrival[RETURN] == driving + sum(waits) - waits[RETURN])
        depots = np.flatnonzero(self._problem.stops.is_depot).tolist()
        for depot in depots:
            cp.add(arrival[depot] + waits[depot] + tails[depot] <= got)
        if max(depots) > RETURN:
            self._add_clock(arrival, waits, drive)
        cp.minimize(got)

    def _add_clock(self, arrival: list[Any], waits: tuple[Any, ...], drive: Any) -> None:
        departure = [self.cp.new_int_var(0, self._most, "") for _ in arrival]
        for stop, wait in enumerate(waits):
            self.cp.add(departure[stop] == arrival[stop] + wait)
        for (i, j), driven in self._drive.items():
            self._check()
            self.cp.add(arrival[j] == departure[i] + drive[i][j]).only_enforce_if(driven)

    def _add_visit_orders(self) -> None:
        """By places on the route, since stops that take no time share a time."""
        cp, problem = self.cp, self._problem
        if not problem.visit_order:
            return
        place = [
            cp.new_int_var(0, problem.n_stops * (s != START), "") for s in range(problem.n_stops)
        ]
        for (i, j), driven in self._drive.items():
            cp.add(place[j] == place[i] + 1).only_enforce_if(driven)
        for order in problem.visit_order:
            for i, j in combinations(order.tolist(), 2):
                cp.add(place[i] < place[j]).only_enforce_if([self._visit[i], self._visit[j]])

    def add_hint(self, solution: Solution) -> None:
        route, choice = route_arcs(solution), set(solution.choice.tolist())
        for arc, driven in self._drive.items():
            self.cp.add_hint(driven, arc in route)
        for option, taken in enumerate(self._assign):
            self.cp.add_hint(taken, option in choice)

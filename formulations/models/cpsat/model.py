"""The CP-SAT model: the assignment, the routes, and what passes along them."""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from formulations.models.cpsat.stops import Stop
from formulations.models.cpsat.ticks import Ticks
from formulations.models.routes import dealt, follow_routes, route_arcs
from instances.problem import RETURN, START, TOLERANCE, Problem, Solution

_WEIGHT_TICKS = 2**30  # in a truck's capacity


class CpsatModel:
    """It holds every plan under the ceiling, at no more than its cost, so its bound is valid."""

    def __init__(
        self,
        problem: Problem,
        ceiling_s: float,
        most_left_out: int,
        precision_s: float,
        check: Callable[[], None],
    ) -> None:
        # A GOT sums a drive and a trip for each stop, and three times for each parcel at most.
        self.ticks = Ticks.of(
            precision_s / (2 * problem.n_stops + 3 * problem.n_parcels), ceiling_s
        )
        self._problem, self._check = problem, check
        self.cp = cp = cp_model.CpModel()
        self._assign = [cp.new_bool_var("") for _ in problem.options.stop]
        self._visit = [cp.new_bool_var("") for _ in problem.stop_ids]
        self._drive = {
            (i, j): cp.new_bool_var("")
            for i, j in np.ndindex(problem.drive_s.shape)
            if i not in (j, RETURN) and j != START
        }
        self._arrival = self._at_each_stop(self.ticks.most)
        self._add_assignment(most_left_out)
        self._add_routes()
        self._stops = list(map(self._add_stop, range(problem.n_stops)))
        self._add_objective()
        if problem.has_windows or problem.fleet.trucks > 1 or problem.stops.is_depot[2:].any():
            self._add_clock()
        if problem.capacity_binds:
            self._add_loads()
        if problem.visit_order:
            self._add_visit_orders()

    def solution(self, value: Callable[[Any], int]) -> Solution | None:
        arcs = [arc for arc, driven in self._drive.items() if value(driven)]
        options = np.flatnonzero([value(taken) for taken in self._assign])
        found = follow_routes(self._problem, arcs, options)
        hands = (stop.hands(value) for stop in self._stops)
        return None if found is None else dealt(self._problem, found, hands)

    def add_hint(self, solution: Solution) -> None:
        route, choice = route_arcs(solution), set(solution.choice.tolist())
        for arc, driven in self._drive.items():
            self.cp.add_hint(driven, arc in route)
        for option, taken in enumerate(self._assign):
            self.cp.add_hint(taken, option in choice)

    def forbid(self, value: Callable[[Any], int]) -> None:
        """Rule out a solution's routes together with its assignment."""
        decisions = (*self._drive.values(), *self._assign)
        self.cp.add_bool_or([~each for each in decisions if value(each)])

    def _at_each_stop(self, most: int) -> list[Any]:
        """Numbers that are 0 at the start."""
        stops = range(self._problem.n_stops)
        return [self.cp.new_int_var(0, most * (stop != START), "") for stop in stops]

    def _add_assignment(self, most_left_out: int) -> None:
        add = self.cp.add_at_most_one if most_left_out else self.cp.add_exactly_one
        for parcel in range(self._problem.n_parcels):
            add(self._assign[option] for option in self._problem.pool(parcel))
        if most_left_out:
            self.cp.add(sum(self._assign) >= self._problem.n_parcels - most_left_out)

    def _add_routes(self) -> None:
        """Circuits from the depot through the visited stops: at most one for each truck."""
        cp, trucks = self.cp, self._problem.fleet.trucks
        arcs = [(i, j, driven) for (i, j), driven in self._drive.items()]
        skips = [(s, s, ~visited) for s, visited in enumerate(self._visit) if s > RETURN]
        if trucks == 1:
            cp.add_circuit([*arcs, *skips, (RETURN, START, True)])
            return
        # These circuits share one node, so the return is left with a circuit of its own.
        tours = [(i, START if j == RETURN else j, x) for i, j, x in arcs if max(i, j) > RETURN]
        cp.add_multiple_circuit([*tours, *skips, (START, RETURN, True), (RETURN, START, True)])
        leaving = [driven for i, _, driven in tours if i == START]
        cp.add(sum(leaving) <= trucks)
        cp.add_max_equality(1 - self._drive[START, RETURN], [0, *leaving])

    def _add_stop(self, number: int) -> Stop:
        """A stop is visited if it has work."""
        self._check()
        cp, arrival = self.cp, self._arrival[number]
        stop = Stop(cp, self._problem, self.ticks, number, self._assign, arrival)
        if number > RETURN:
            cp.add_max_equality(self._visit[number], [self._assign[o] for o in stop.options])
        return stop

    def _add_objective(self) -> None:
        """GOT is the latest of the depots' last drones; the return's comes after the trucks."""
        cp, problem, drive = self.cp, self._problem, self.ticks.down(self._problem.drive_s)
        got, cvt = cp.new_int_var(0, self.ticks.most, "got"), self._arrival[RETURN]
        driving = sum(drive[i][j] * driven for (i, j), driven in self._drive.items())
        total = driving + sum(stop.wait for stop in self._stops[RETURN + 1 :])
        cp.add(cvt == total if problem.fleet.trucks == 1 else problem.fleet.trucks * cvt >= total)
        for depot in np.flatnonzero(problem.stops.is_depot).tolist():
            cp.add(self._arrival[depot] + self._stops[depot].wait + self._stops[depot].tail <= got)
        cp.minimize(got)

    def _add_clock(self) -> None:
        cp, arrival, drive = self.cp, self._arrival, self.ticks.down(self._problem.drive_s)
        departure = self._at_each_stop(self.ticks.most)
        for number, stop in enumerate(self._stops):
            cp.add(departure[number] == arrival[number] + stop.wait)
        for (i, j), driven in self._drive.items():
            self._check()
            there = departure[i] + drive[i][j]
            cp.add(arrival[j] >= there if j == RETURN else arrival[j] == there).only_enforce_if(
                driven
            )

    def _add_loads(self) -> None:
        """The weight that a truck has delivered when it leaves each stop."""
        cp, problem = self.cp, self._problem
        capacity = problem.fleet.capacity_kg + TOLERANCE
        ticks = Ticks.of(capacity / _WEIGHT_TICKS, capacity)
        weight = ticks.down(problem.demand.weight_kg[problem.options.parcel])
        own = [sum(weight[o] * self._assign[o] for o in stop.options) for stop in self._stops]
        cp.add(sum(own[RETURN + 1 :]) <= problem.fleet.trucks * ticks.most)
        if problem.fleet.trucks > 1:
            before, after = self._at_each_stop(ticks.most), self._at_each_stop(ticks.most)
            for stop in range(RETURN + 1, problem.n_stops):
                cp.add(after[stop] == before[stop] + own[stop])
            self._along_arcs(lambda i, j: before[j] == after[i])

    def _add_visit_orders(self) -> None:
        """By places on the route, since stops that take no time share a time."""
        cp, problem = self.cp, self._problem
        place, first = self._at_each_stop(problem.n_stops), []
        self._along_arcs(lambda i, j: place[j] == place[i] + 1)
        if problem.fleet.trucks > 1:  # a truck is known by its first stop
            first = self._at_each_stop(problem.n_stops)
            self._along_arcs(lambda i, j: first[j] == (j if i == START else first[i]))
        for order in problem.visit_order:
            for i, j in combinations(order.tolist(), 2):
                both = [self._visit[i], self._visit[j]]
                cp.add(place[i] < place[j]).only_enforce_if(both)
                if first:
                    cp.add(first[i] == first[j]).only_enforce_if(both)

    def _along_arcs(self, rule: Callable[[int, int], Any]) -> None:
        """The rule holds for each arc that is driven, except into the return."""
        for (i, j), driven in self._drive.items():
            self._check()
            if j != RETURN:
                self.cp.add(rule(i, j)).only_enforce_if(driven)

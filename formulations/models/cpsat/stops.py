"""The work at one stop in the CP-SAT model: hand-overs, drones and windows."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from formulations.models.cpsat.ticks import Ticks
from instances.evaluation.costs import stop_cost
from instances.evaluation.work import durations, in_handover_order
from instances.problem import Problem


class Stop:
    """A stop's constraints, and its `wait` and `tail` as expressions."""

    def __init__(
        self, cp: Any, problem: Problem, ticks: Ticks, stop: int, assign: list[Any], arrival: Any
    ) -> None:
        self._cp, self._problem, self._ticks, self._assign = cp, problem, ticks, assign
        options, stops = problem.options, problem.stops
        here = np.flatnonzero(options.stop == stop)
        self.options: list[int] = here.tolist()
        self._flights: list[int] = here[options.drone[here]].tolist()
        self._trip = dict(zip(self.options, ticks.down(options.trip_s[here]), strict=True))
        self._drones: list[dict[int, Any]] = []
        self._start: dict[int, Any] = {}
        trucked = in_handover_order(problem, here[~options.drone[here]].tolist())
        handed, flown = (sum(assign[o] for o in group) for group in (trucked, self._flights))
        cp.add(flown <= int(stops.cap[stop]))
        service, loading = (
            ticks.down(stops.service_s[stop]),
            ticks.down(stops.transshipment_s[stop]),
        )
        work = (service, loading, int(stops.is_depot[stop]), handed, flown)
        idle = self._add_handovers(trucked, arrival, service)
        if problem.shares_drones[stop]:
            self._add_drones(int(problem.fleet.drones[stop]))
        wait, self.tail = stop_cost(*work, self._longest(arrival + idle + sum(stop_cost(*work, 0))))
        self.wait = idle + wait

    def hands(self, value: Callable[[Any], int]) -> list[list[int]]:
        """Each drone's flights in a solution, in their order."""
        hands = [[o for o, flies in drone.items() if value(flies)] for drone in self._drones]
        if not self._drones:
            return [[option] for option in self._flights if value(self._assign[option])]
        if self._start:
            return [sorted(h, key=lambda o: (value(self._start[o]), self._trip[o])) for h in hands]
        return hands

    def _window(self, option: int) -> tuple[int, int | None]:
        """The earliest and the latest start of a hand-over from the truck, or of a trip."""
        demand, parcel = self._problem.demand, self._problem.options.parcel[option]
        until_handover = durations(self._problem, option)[0]
        latest = demand.latest_s[parcel] - until_handover
        opens = self._ticks.down(demand.earliest_s[parcel] - until_handover)
        return opens, self._ticks.limit(latest) if math.isfinite(latest) else None

    def _add_handovers(self, trucked: list[int], arrival: Any, service: int) -> Any:
        """The truck's parcels in turn, each in its window. Gives the time that it stands idle."""
        now, idle = arrival, 0
        for option in trucked:
            taken, (opens, closes) = self._assign[option], self._window(option)
            if opens:
                early = self._cp.new_int_var(0, opens, "")
                self._cp.add_max_equality(early, [0, opens * taken - now])
                now, idle = now + early, idle + early
            if closes is not None:
                self._cp.add(now <= closes).only_enforce_if(taken)
            now = now + service * taken
        return idle

    def _add_drones(self, count: int) -> None:
        """Each flight has one drone. They are alike, so the k-th longest takes one of k."""
        flights = sorted(self._flights, key=lambda option: -self._trip[option])
        self._drones = [{o: self._cp.new_bool_var("") for o in flights[d:]} for d in range(count)]
        for option in flights:
            carriers = (drone[option] for drone in self._drones if option in drone)
            self._cp.add_exactly_one(~self._assign[option], *carriers)

    def _longest(self, free: Any) -> Any:
        """The time from the end of loading until the last drone is home."""
        cp, trip, windows = self._cp, self._trip, {o: self._window(o) for o in self._flights}
        totals = [trip[option] * self._assign[option] for option in self._flights]
        totals += [sum(trip[o] * flies for o, flies in drone.items()) for drone in self._drones]
        domain = cp_model.Domain(0, self._ticks.most)
        if self._drones and any(window != (0, None) for window in windows.values()):
            longest = cp.new_int_var_from_domain(domain, "")
            self._add_turns(windows, free, longest)
            for total in totals:
                cp.add(longest >= total)
            return longest
        held_up = []
        for option, (opens, closes) in windows.items():
            if opens:
                held_up.append((opens + trip[option]) * self._assign[option] - free)
            if closes is not None:
                cp.add(free <= closes).only_enforce_if(self._assign[option])
        if not (self._drones or held_up):
            domain = cp_model.Domain.from_values([0, *trip.values()])
        longest = cp.new_int_var_from_domain(domain, "")
        cp.add_max_equality(longest, [0, *totals, *held_up])
        return longest

    def _add_turns(
        self, windows: dict[int, tuple[int, int | None]], free: Any, longest: Any
    ) -> None:
        """Each trip starts in its window, and those of one drone do not overlap."""
        cp, trip = self._cp, self._trip
        for option, (opens, closes) in windows.items():
            last = self._ticks.most if closes is None else closes
            start = self._start[option] = cp.new_int_var(opens, max(opens, last), "")
            cp.add(start >= free).only_enforce_if(self._assign[option])
            cp.add(start + trip[option] <= free + longest).only_enforce_if(self._assign[option])
        for drone in self._drones:
            cp.add_no_overlap(
                cp.new_optional_fixed_size_interval_var(self._start[o], trip[o], flies, "")
                for o, flies in drone.items()
            )

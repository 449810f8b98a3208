"""One plan, driven and flown on every simulated day at once."""

from typing import Any

import numpy as np

from gotplan.studies.simulation.sampling import Sampler
from gotplan.studies.simulation.wind import stretch
from instances.common.arrays import Floats
from instances.data.plan import Plan
from instances.data.result import Visit
from instances.evaluation.costs import stop_cost
from instances.evaluation.rules import checked
from instances.geography.network import RoadNetwork
from instances.problem import RETURN, START, Problem

ROUNDING_S = 1e-6


class Replay:
    """The truck keeps its roads and each drone its path, whatever the day brings.

    Noise enters as differences from the planned times, so without it they stay exactly those.
    """

    def __init__(self, problem: Problem, plan: Plan, sampler: Sampler) -> None:
        self._problem, self._sampler = problem, sampler
        solution = checked(problem, plan)
        self._route = [START, *solution.order.tolist(), RETURN]
        self._option = dict(zip(problem.parcel_ids, solution.choice.tolist(), strict=True))
        self._stormy = sampler.wind_ms >= problem.instance.drone.speed_ms * (1 - 1e-9)
        self._wind = np.where(self._stormy, 0, sampler.wind)
        self.flights: list[dict[str, Any]] = []
        self.over_range = np.zeros(sampler.given.draws, dtype=np.bool_)
        """The days on which some flight exceeds the range."""

    def got_s(self, timeline: tuple[Visit, ...]) -> Floats:
        """GOT on each day; infinite where the plan has flights and the wind outruns the drones."""
        arrival, wait, got = np.zeros((3, self._sampler.given.draws))
        for last, stop, visit in zip([START, *self._route], self._route, timeline, strict=False):
            arrival = arrival + (wait + self._drive_s(last, stop, visit))
            wait, tail = self._stop_cost(stop, visit)
            got = np.maximum(got, arrival + wait + tail)
        return np.where(self._stormy & bool(self.flights), np.inf, got)

    def _drive_s(self, last: int, stop: int, visit: Visit) -> Any:
        planned_s, network = self._problem.drive_s[last, stop], self._problem.network
        if not isinstance(network, RoadNetwork):
            return planned_s * self._sampler.drive(*sorted(visit.path))
        delays = (
            network.road_time_s[road] * (self._sampler.drive(road) - 1) for road in visit.roads
        )
        return planned_s + sum(delays)

    def _stop_cost(self, stop: int, visit: Visit) -> tuple[Any, Any]:
        # The rule is linear in the counts, so a parcel that takes 1.2 times as long counts as 1.2.
        trucked = sum(map(self._sampler.handover, visit.by_truck))
        flown = sum(map(self._sampler.loading, visit.by_drone))
        longest_s: Any = 0.0
        for parcel in visit.by_drone:
            longest_s = np.maximum(longest_s, self._trip_s(parcel, visit.stop))
        stops = self._problem.stops
        figures = stops.service_s[stop], stops.transshipment_s[stop], stops.is_depot[stop]
        return stop_cost(*figures, trucked, flown, longest_s)

    def _trip_s(self, parcel: str, site: str) -> Any:
        problem, option = self._problem, self._option[parcel]
        options, drone = problem.options, problem.instance.drone
        air_s = planned_s = 2 * options.one_way_s[option]
        if self._sampler.given.wind_ms:
            path, crs = problem.flight_path(option), problem.instance.crs
            cruise_s = 2 * options.length_m[option] / drone.speed_ms
            air_s = air_s + cruise_s * (stretch(path, crs, drone.speed_ms, self._wind) - 1)
        air_s = air_s * self._sampler.flight(parcel)
        self._record(parcel, site, planned_s, np.where(self._stormy, np.inf, air_s))
        service_s = options.trip_s[option] - planned_s
        delay_s = (air_s - planned_s) + service_s * (self._sampler.handover(parcel) - 1)
        return options.trip_s[option] + delay_s

    def _record(self, parcel: str, site: str, planned_s: float, air_s: Floats) -> None:
        range_s = self._problem.instance.drone.range_s
        over = air_s > range_s + ROUNDING_S
        self.over_range |= over
        self.flights.append(
            {
                "parcel": parcel,
                "site": site,
                "planned_air_s": planned_s,
                "p95_air_s": percentile(air_s, 95),
                "range_s": range_s,
                "over_range": over.mean(),
            }
        )


def percentile(values: Floats, percent: float) -> float:
    """One of the values, never a point between two, since some may be infinite."""
    return float(np.percentile(values, percent, method="inverted_cdf"))

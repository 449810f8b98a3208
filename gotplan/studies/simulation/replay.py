"""One plan, driven and flown on every simulated day at once, by the evaluator's own clock."""

import math
from typing import Any

import numpy as np

from gotplan.studies.simulation.flights import Weather
from gotplan.studies.simulation.sampling import Sampler
from instances.common.arrays import Floats
from instances.evaluation.timing import Handover, Pace, StopTimes, Times, stop_times
from instances.geography.network import RoadNetwork
from instances.problem import RETURN, START, TOLERANCE, Problem


class Replay(Pace):
    """Trucks keep their roads, and drones their paths and turns, whatever the day brings.

    Noise enters as differences from the planned times, so without it they stay exactly those.
    """

    later: Any = staticmethod(np.maximum)

    def __init__(self, problem: Problem, times: Times, sampler: Sampler, weather: Weather) -> None:
        super().__init__(problem)
        self._sampler, self._weather = sampler, weather
        self._planned_s = {h.option: h.begin_s for stop in times.stops for h in stop.handovers}
        self.flights: list[dict[str, Any]] = []
        self.parcels: list[dict[str, Any]] = []
        self.over_range = np.zeros(sampler.given.draws, dtype=np.bool_)
        """The days on which some flight exceeds the range."""
        self.late = np.zeros(sampler.given.draws, dtype=np.int64)
        """How many parcels miss their windows on each day."""
        self._grounded = np.zeros(sampler.given.draws, dtype=np.bool_)
        got_s = self._run(times)
        self.got_s = np.where(self._grounded, np.inf, got_s)
        """GOT on each day; infinite where the plan has flights and the wind outruns the drones."""

    def _run(self, times: Times) -> Floats:
        zero = np.zeros(self._sampler.given.draws)
        got, cvt = self._at(times.start, zero).finish_s, zero
        for route in times.routes:
            last, now = START, zero
            for planned in route:
                visit = self._at(planned, now + self._drive_s(last, planned.stop))
                last, now = planned.stop, np.asarray(visit.departure_s)
                got = self.later(got, visit.finish_s)
            cvt = self.later(cvt, now + self._drive_s(last, RETURN))
        return np.asarray(self.later(got, self._at(times.end, cvt).finish_s))

    def _at(self, planned: StopTimes, arrival_s: Floats) -> StopTimes:
        return stop_times(self.problem, planned.stop, planned.work, arrival_s, self)

    def _drive_s(self, last: int, stop: int) -> Any:
        problem, network = self.problem, self.problem.network
        planned_s, ends = problem.drive_s[last, stop], (last, stop)
        if not isinstance(network, RoadNetwork):
            return planned_s * self._sampler.drive(*sorted(problem.stop_ids[end] for end in ends))
        tail, head = (int(problem.stops.node[end]) for end in ends)
        roads = network.leg(tail, head, planned_s).roads
        return planned_s + sum(network.road_time_s[r] * (self._sampler.drive(r) - 1) for r in roads)

    def loads(self, flights: list[int]) -> Any:
        # The rule is linear in the count, so a parcel that takes 1.2 times as long counts as 1.2.
        return sum(self._sampler.loading(self._parcel(option)) for option in flights)

    def durations(self, option: int) -> tuple[Any, Any]:
        problem, parcel = self.problem, self._parcel(option)
        until_handover, duration = super().durations(option)
        if not problem.options.drone[option]:
            return until_handover, duration * self._sampler.handover(parcel)
        out_delay, back_delay = self._flight_delays(option)
        before = out_delay + problem.fleet.preflight_s * (self._sampler.loading(parcel) - 1)
        service_s = duration - until_handover - problem.back_s[option]
        after = service_s * (self._sampler.handover(parcel) - 1) + back_delay
        return until_handover + before, duration + (before + after)

    def _flight_delays(self, option: int) -> tuple[Floats, Floats]:
        """On the ways out and back. In a storm, the trucks go on as if the flight were on time."""
        problem, flown = self.problem, self._weather.flown(option)
        out_s, back_s = problem.options.one_way_s[option], problem.back_s[option]
        self._grounded |= (stormy := np.isinf(flown.out_s))
        self.over_range |= flown.over_range
        self.flights.append(
            {
                "parcel": self._parcel(option),
                "site": problem.stop_ids[problem.options.stop[option]],
                "planned_air_s": out_s + back_s,
                "p95_air_s": percentile(flown.out_s + flown.back_s, 95),
                "range_s": flown.range_s,
                "over_range": flown.over_range.mean(),
            }
        )
        return np.where(stormy, 0, flown.out_s - out_s), np.where(stormy, 0, flown.back_s - back_s)

    def record(self, handover: Handover, handovers: list[Handover]) -> None:
        """Keep only a summary: all the days of all the parcels may not fit in memory."""
        options, demand, option = self.problem.options, self.problem.demand, handover.option
        begin_s = np.where(self._grounded & options.drone[option], np.inf, handover.begin_s)
        latest_s = float(demand.latest_s[options.parcel[option]])
        late = begin_s > latest_s + TOLERANCE
        self.late += late
        self.parcels.append(
            {
                "parcel": self._parcel(option),
                "mode": "drone" if options.drone[option] else "truck",
                "stop": self.problem.stop_ids[options.stop[option]],
                "earliest_s": demand.earliest_s[options.parcel[option]],
                "latest_s": latest_s if math.isfinite(latest_s) else math.nan,
                "planned_s": self._planned_s[option],
                "p95_s": percentile(begin_s, 95),
                "late": late.mean(),
            }
        )

    def _parcel(self, option: int) -> str:
        return self.problem.parcel_ids[int(self.problem.options.parcel[option])]


def percentile(values: Floats, percent: float) -> float:
    """One of the values, never a point between two, since some may be infinite."""
    return float(np.percentile(values, percent, method="inverted_cdf"))

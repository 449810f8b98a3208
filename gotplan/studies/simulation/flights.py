"""A flight on each simulated day: its two ways in that day's wind, and its range."""

from typing import NamedTuple

import numpy as np

from gotplan.studies.simulation.sampling import Sampler
from instances.common.arrays import Bools, Floats
from instances.geography.flying import FlightRule
from instances.preprocessing.flights import laden_drain, longest_flight_m
from instances.problem import TOLERANCE, Problem


class Flown(NamedTuple):
    """The ways out and back are infinite on a day whose wind is as fast as the drone."""

    out_s: Floats
    back_s: Floats
    over_range: Bools
    range_s: float
    """The longest time in the air with this parcel, if both ways grow alike."""


class Weather:
    """The days' winds, and what preprocessing's flight rule makes of them."""

    def __init__(self, problem: Problem, sampler: Sampler) -> None:
        self._problem, self._sampler, self._rule = problem, sampler, FlightRule(problem.instance)
        self._as_planned = np.allclose(sampler.wind, self._rule.wind, rtol=0, atol=1e-12)

    def flown(self, option: int) -> Flown:
        problem, options = self._problem, self._problem.options
        parcel, range_s = int(options.parcel[option]), problem.instance.drone.range_s
        planned = np.array([[options.one_way_s[option]], [problem.back_s[option]]])
        ways = planned
        if not self._as_planned:
            ways = self._rule.times(
                self._path(option), self._sampler.wind, options.length_m[option]
            )
        out_s, back_s = ways * self._sampler.flight(problem.parcel_ids[parcel])
        drain = laden_drain(problem.instance.drone, problem.demand.weight_kg[parcel])
        over = drain * out_s + back_s > range_s + TOLERANCE
        if drain != 1 and planned.any():
            range_s *= planned.sum() / (drain * planned[0, 0] + planned[1, 0])
        return Flown(out_s, back_s, over, range_s)

    def _path(self, option: int) -> Floats:
        """A listed flight is given its way round the zones only once wind or terrain needs it."""
        problem, path = self._problem, self._problem.flight_path(option)
        if problem.instance.flights is None or not self._rule.is_plain or np.isnan(path).any():
            return path
        longest_m = longest_flight_m(problem.instance.drone)
        bends = problem.airspace.shortest_flights(path[:1], path[-1:], longest_m).bends
        return np.vstack([path[0], *bends.get(0, ()), path[-1]])

"""The flight rule: how long the way out and the way back take, over terrain and in wind.

Each short step takes the longest of three times: its length at the ground speed, its rise at the
rate of climb, and its fall at the rate of descent. The sum's limit is computed in closed form.
"""

from typing import Any

import numpy as np

from instances.common.arrays import Floats, Ints
from instances.data.instance import Instance
from instances.data.records import Drone
from instances.geography.ground import Ground, Steps
from instances.geography.legs import Legs

_TABLE = 129  # ground speeds at which a leg is timed, where there are more winds than that


def vertical_s(drone: Drone) -> float:
    """The climb to the cruise altitude and the descent from it."""
    return drone.altitude_m / drone.climb_ms + drone.altitude_m / drone.descent_ms


def wind_vector(speed_ms: Any, from_deg: Any) -> Floats:
    """The air's speed to the east and to the north, as two rows, for one wind or many."""
    angle = np.radians(from_deg)
    return -np.array([speed_ms * np.sin(angle), speed_ms * np.cos(angle)]).reshape(2, -1)


class FlightRule:
    """An instance's drone, terrain and wind.

    Times come as two rows, out and back. They are infinite in a wind as fast as the drone, and
    else NaN for a flight that leaves the terrain's grid.
    """

    def __init__(self, instance: Instance) -> None:
        self._drone, self._crs, wind = instance.drone, instance.crs, instance.wind
        self.ground = Ground(instance.terrain, instance.crs) if instance.terrain else None
        self.wind = wind_vector(wind.speed_ms, wind.from_deg) if wind else np.zeros((2, 1))
        """The planned wind, as `wind_vector` gives it."""

    @property
    def is_plain(self) -> bool:
        """Whether a flight's length alone decides its time."""
        return self.ground is None and not self.wind.any()

    def times(
        self, path: Floats, winds: Floats | None = None, length_m: float | None = None
    ) -> Floats:
        """One polyline in each of `winds`, by default the planned one.

        It is stretched to `length_m`, as a listed flight needs. One without positions is taken to
        fly out against the wind, which is the worst case.
        """
        lengths = None if length_m is None else np.array([length_m])
        return self._timed(Legs.along(self._crs, path), lengths, winds)[:, 0]

    def planned_times(self, legs: Legs, length_m: Floats) -> Floats:
        """Many flights of these lengths, in the planned wind."""
        return self._timed(legs, length_m, None)[:, :, 0]

    def _timed(self, legs: Legs, length_m: Floats | None, winds: Floats | None) -> Floats:
        """By way, flight and wind."""
        winds = self.wind if winds is None else winds
        stormy = np.hypot(*winds) >= self._drone.speed_ms * (1 - 1e-9)
        if self.ground and not np.isnan(legs.length_m).any():
            legs = legs.straight_on_a_grid(self._crs)
        if length_m is not None:
            legs = _stretched(legs, length_m)
        paces = self._paces(legs.heading, np.where(stormy, 0, winds))
        seconds = paces * legs.length_m[:, None]
        for steps in self.ground.steps(legs) if self.ground else ():
            own = slice(steps.leg[0], steps.leg[-1] + 1)
            for way, sign in enumerate((1, -1)):
                seconds[way, own] += self._delays(steps, sign, seconds[way, own])
        order = np.argsort(legs.flight, kind="stable")
        total = _sums(seconds[:, order], legs.flight[order], axis=1) + vertical_s(self._drone)
        return np.where(stormy, np.inf, total)

    def _paces(self, heading: Floats, winds: Floats) -> Floats:
        """Seconds for a metre, by way, leg and wind. The drone steers into a cross wind."""
        tail = np.outer(np.sin(heading), winds[0]) + np.outer(np.cos(heading), winds[1])
        tail[np.isnan(heading)] = -np.hypot(*winds)
        ahead = np.sqrt(self._drone.speed_ms**2 - (winds**2).sum(axis=0) + tail**2)
        return np.asarray(1 / np.stack([ahead + tail, ahead - tail]))

    def _delays(self, steps: Steps, sign: int, level_s: Floats) -> Floats:
        """What slopes add to each leg, by wind, given its time on level ground."""
        if level_s.shape[1] > _TABLE:
            # A leg's delay depends on the wind only through that time, and smoothly.
            ends = np.maximum([level_s.min(axis=1), level_s.max(axis=1)], 1e-12)
            table = np.geomspace(ends[0], ends[1], _TABLE, axis=1)
            rows = zip(level_s, table, self._delays(steps, sign, table), strict=True)
            return np.array([np.interp(*row) for row in rows])
        leg = steps.leg - steps.leg[0]
        level, rise, spread = level_s[leg], sign * steps.rise_m[:, None], steps.spread_m[:, None]
        climb, descent = self._drone.climb_ms, self._drone.descent_ms
        delay = _mean_above_zero(rise / climb - level, spread / climb)
        delay += _mean_above_zero(-rise / descent - level, spread / descent)
        return _sums(delay * steps.share[:, None], leg, axis=0)


def _sums(values: Floats, group: Ints, axis: int) -> Floats:
    """For groups that are numbered in order, none of them empty."""
    return np.add.reduceat(values, np.searchsorted(group, np.arange(group[-1] + 1)), axis=axis)


def _mean_above_zero(middle: Floats, spread: Floats) -> Floats:
    """The mean of max(x, 0) as x runs evenly from middle − spread to middle + spread."""
    overlap = np.maximum(spread - np.abs(middle), 0)
    return np.asarray(np.maximum(middle, 0) + overlap**2 / (4 * spread + 1e-300))


def _stretched(legs: Legs, length_m: Floats) -> Legs:
    """Scaled to their flights' lengths. A flight that is drawn with no length has no heading."""
    drawn = np.bincount(legs.flight, legs.length_m)[legs.flight]
    even = 1 / np.bincount(legs.flight)[legs.flight]
    share = np.divide(legs.length_m, drawn, out=even, where=drawn > 0)
    heading = np.where(drawn > 0, legs.heading, np.nan)
    return legs._replace(length_m=share * length_m[legs.flight], heading=heading)

"""How much of the world a map shows, and at what scale."""

import math

import numpy as np

from gotplan.reports.drawing.scales import round_below
from gotplan.reports.geometry import Box
from instances.common.arrays import Floats

_DEGREE_M = 111_200
_MARGIN = 0.06
_NARROWEST_M = 200.0


def frame_of(points: Floats, on_globe: bool) -> tuple[Box, Floats]:
    """A box round the points, at most about twice as long as wide, and `Scene.metres` for it."""
    metres = unit_metres(points) if on_globe else np.ones(2)
    size_m = np.ptp(points, axis=0) * metres
    longest = max(size_m.max(), _NARROWEST_M)
    spare_m = np.maximum(size_m, 0.5 * longest) - size_m + 2 * _MARGIN * longest
    return widened((*points.min(axis=0), *points.max(axis=0)), spare_m / 2 / metres), metres


def unit_metres(points: Floats) -> Floats:
    """The length of a degree of longitude, and of latitude, among these points."""
    latitude = (points[:, 1].min() + points[:, 1].max()) / 2
    return np.array([_DEGREE_M * max(math.cos(math.radians(latitude)), 0.01), _DEGREE_M])


def longer_side_m(frame: Box, metres: Floats) -> float:
    """The greater of a frame's width and height."""
    return float((np.subtract(frame[2:], frame[:2]) * metres).max())


def widened(box: Box, by: Floats) -> Box:
    """A box with this much of x and of y added on each side."""
    return (box[0] - by[0], box[1] - by[1], box[2] + by[0], box[3] + by[1])


def scale_bar(width_m: float) -> tuple[float, str]:
    """A round length of up to a fifth of a map's width, and its label."""
    length = round_below(width_m / 5)
    return length, f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"

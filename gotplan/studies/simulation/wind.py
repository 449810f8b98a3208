"""How wind slows a flight out and back."""

import numpy as np

from instances.common.arrays import Floats


def stretch(path: Floats, crs: str | None, speed_ms: float, wind: Floats) -> Floats:
    """The factor on the cruise along `path` and back, in each wind that is slower than the drone.

    The drone holds its airspeed v and steers into the wind w to stay on its track. With c of the
    wind across a segment, both ways together take v·√(v² − c²) / (v² − w²) times as long. A path
    whose ends have no position is taken to lie along the wind, which is the worst case.
    """
    spare = speed_ms**2 - (wind**2).sum(axis=0)
    lengths, headings = _segments(path, crs)
    if not lengths.sum() > 0:
        return np.asarray(speed_ms**2 / spare)
    along = np.zeros(len(spare))
    for share, heading in zip(lengths / lengths.sum(), headings, strict=True):
        across = wind[0] * np.cos(heading) - wind[1] * np.sin(heading)
        along += share * np.sqrt(speed_ms**2 - across**2)
    return np.asarray(speed_ms * along / spare)


def _segments(path: Floats, crs: str | None) -> tuple[Floats, Floats]:
    """Each segment's length, and its heading in radians clockwise from north."""
    if crs is None:
        east, north = np.diff(path, axis=0).T
        return np.hypot(east, north), np.arctan2(east, north)
    from pyproj import Geod

    headings, _, lengths = Geod(ellps="WGS84").inv(*path[:-1].T, *path[1:].T)
    return np.asarray(lengths), np.radians(headings)

"""Positions and straight-line lengths, on the plane or on the globe."""

import numpy as np

from instances.common.arrays import Floats
from instances.data.instance import Instance

SHORTEST_DEGREE_M = (111_319, 110_574)
"""Of longitude at the equator, and of latitude."""

_EQUATOR_M = 6378137.0
_ECCENTRICITY_2 = 0.00669437999014  # WGS 84, squared


def node_positions(instance: Instance) -> Floats:
    """Each node's x and y, in the instance's coordinates; NaN where they are absent."""
    return np.array([(node.x, node.y) for node in instance.nodes], dtype=np.float64)


def straight_lengths(crs: str | None, starts: Floats, ends: Floats) -> Floats:
    """Metres from each start to its end: geodesic if there is a `crs`."""
    if crs is None or len(starts) == 0:
        return np.hypot(*(ends - starts).T)  # type: ignore[no-any-return]
    from pyproj import Geod

    return np.asarray(Geod(ellps="WGS84").inv(*starts.T, *ends.T)[2], dtype=np.float64)


def near_longitude(points: Floats, longitude: float | Floats) -> Floats:
    """The points with longitudes within 180° of this one, so that they may run on past ±180°."""
    turns = np.round((points[..., 0] - longitude) / 360)
    return np.stack([points[..., 0] - 360 * turns, points[..., 1]], axis=-1)


def units_per_metre(crs: str | None, latitude: float) -> Floats:
    """At least what a metre is in x and in y, at a latitude of up to 85°."""
    if crs is None:
        return np.ones(2)
    east_m, north_m = SHORTEST_DEGREE_M
    return np.array([1 / (east_m * np.cos(np.radians(min(abs(latitude), 85)))), 1 / north_m])


def geocentric(points: Floats) -> Floats:
    """Longitudes and latitudes as metres from the earth's centre, on three axes."""
    lon, lat = np.radians(points.T)
    normal = _EQUATOR_M / np.sqrt(1 - _ECCENTRICITY_2 * np.sin(lat) ** 2)
    from_axis, height = normal * np.cos(lat), normal * (1 - _ECCENTRICITY_2) * np.sin(lat)
    return np.column_stack([from_axis * np.cos(lon), from_axis * np.sin(lon), height])


def metric_points(crs: str | None, points: Floats) -> Floats:
    """Points for a spatial index: nearly as far apart as `straight_lengths`, never further."""
    return points if crs is None else geocentric(points)


class LocalPlane:
    """Metres east and north of the middle of some points. Without a `crs` it changes nothing.

    The projection is azimuthal equidistant: lengths are true to 0.1% within 490 km of the middle.
    """

    def __init__(self, crs: str | None, points: Floats) -> None:
        self._projection = None
        if crs is not None:
            from pyproj import Proj

            x, y, z = np.nansum(geocentric(points), axis=0)
            lon, lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
            self._projection = Proj(proj="aeqd", lon_0=float(lon), lat_0=float(lat), ellps="WGS84")

    def to_metres(self, points: Floats) -> Floats:
        """Rows of x and y on the plane, from the instance's coordinates."""
        return self._project(points, inverse=False)

    def from_metres(self, points: Floats) -> Floats:
        """Rows of x and y in the instance's coordinates, from the plane."""
        return self._project(points, inverse=True)

    def _project(self, points: Floats, inverse: bool) -> Floats:
        if self._projection is None:
            return points
        projected = np.column_stack(self._projection(points[:, 0], points[:, 1], inverse=inverse))
        return np.where(np.isnan(points), np.nan, projected)

"""Positions and straight-line lengths, on the plane or on the globe."""

import numpy as np

from instances.arrays import Floats
from instances.instance import Instance


def node_positions(instance: Instance) -> Floats:
    """Each node's x and y, in the instance's coordinates; NaN where they are absent."""
    return np.array([(node.x, node.y) for node in instance.nodes], dtype=np.float64)


def straight_lengths(crs: str | None, starts: Floats, ends: Floats) -> Floats:
    """Metres from each start to its end: geodesic if there is a `crs`."""
    if crs is None or len(starts) == 0:
        return np.hypot(*(ends - starts).T)  # type: ignore[no-any-return]
    from pyproj import Geod

    return np.asarray(Geod(ellps="WGS84").inv(*starts.T, *ends.T)[2], dtype=np.float64)

"""What the edge between two positions in degrees may mean. Every likely reading is covered."""

from collections.abc import Sequence

import numpy as np
from pyproj import Geod

from instances.common.arrays import Floats
from instances.geography.coordinates import near_longitude
from instances.importers.zones.records import Area, Circle, Line, Shape

GEOD = Geod(ellps="WGS84")

_STRAIGHT_M = 2000  # a geodesic this short is straight in degrees too, to 0.2 m
_REGION = (60, 90)  # degrees of longitude and latitude: no larger zone is plainly a local one
_POLAR = 60


def readings(shape: Shape) -> list[Shape]:
    """The shapes that a file in degrees may mean. Their longitudes may run on past ±180°."""
    if isinstance(shape, Circle):
        return [shape]
    closed = isinstance(shape, Area)
    lines = list(shape.rings) if isinstance(shape, Area) else [shape.points]
    if not lines or not all(map(len, lines)) or any((abs(p) > (540, 90)).any() for p in lines):
        return [shape]  # drawing says what is wrong with it
    found = _round_the_globe(lines, closed)
    if shape.geodesic:
        curved = [_geodesics(line, closed) for line in found[0]]
        found += [curved] * (sum(map(len, curved)) > sum(map(len, found[0])))
    if isinstance(shape, Area):
        return [Area(rings, shape.slack_m) for rings in found]
    return [Line(points) for (points,) in found]


def _round_the_globe(lines: list[Floats], closed: bool) -> list[list[Floats]]:
    """An edge from 179° to −179° crosses the antimeridian, unless the shape may span the globe."""
    first = lines[0]
    lon = np.unwrap(np.append(first[:, 0], first[: 1 * closed, 0]), period=360)
    outline = np.column_stack([lon[: len(first)], first[:, 1]])
    if closed and abs(lon[-1] - lon[0]) > 180:  # it goes once round the globe
        if not _POLAR < np.abs(first[:, 1]).min() <= np.abs(first[:, 1]).max() < 90:
            return [lines]
        pole = np.copysign(90, first[0, 1])
        cap = np.vstack([outline, (lon[-1], first[0, 1]), (lon[-1], pole), (lon[0], pole)])
        return [lines, [cap]]
    span = np.ptp(outline, axis=0)
    if not span[0] or np.abs(outline - first).max() < 180:
        return [lines]
    middle = (lon.min() + lon.max()) / 2
    across = [outline, *(near_longitude(hole, middle) for hole in lines[1:])]
    return [across] if (span <= _REGION).all() else [across, lines]


def _geodesics(line: Floats, closed: bool) -> Floats:
    """The line with points along each long edge's geodesic."""
    following = np.vstack([line[1:], line[:1] if closed else line[-1:]])
    lengths = GEOD.inv(*line.T.tolist(), *following.T.tolist())[2]
    curved: list[Sequence[float]] = []
    for start, end, length in zip(line.tolist(), following.tolist(), lengths, strict=True):
        steps = min(int(length // _STRAIGHT_M), 200) if abs(end[0] - start[0]) < 180 else 0
        between = GEOD.npts(start[0], start[1], end[0], end[1], steps) if steps else []
        curved += [start, *(near_longitude(np.array(between), start[0]) if steps else ())]
    return np.array(curved)

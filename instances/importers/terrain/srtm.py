"""SRTM's `.hgt` tiles: a degree square of big-endian 16-bit heights, named by its south-west."""

import math
import re

import numpy as np

from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.importers.inputs.frames import LON_LAT, Frame
from instances.importers.terrain.rasters import Placing, Raster, plausible

_NAME = re.compile(r"(?i)([NS])(\d\d)_?([EW])(\d{3})(?!\d)")
_NARROW = (3601, 1801)  # rows and columns of some tiles beyond 50°


def srtm_raster(data: bytes, place: str, frame: Frame, box: Floats) -> Raster | None:
    """The part of a tile in a box. The last tile name in `place` says where it lies."""
    if frame.crs is None:
        raise InputError(f"{place}: is in degrees, but the roads are on a plane; give their --crs")
    if not (names := _NAME.findall(place.replace("\\", "/").rpartition("/")[2])):
        raise InputError(f"{place}: only its name places a tile; it should be like N42E001.hgt")
    north, lat, east, lon = names[-1]
    west, south = int(lon) * (1 if east in "Ee" else -1), int(lat) * (1 if north in "Nn" else -1)
    side = math.isqrt(len(data) // 2)
    rows, columns = _NARROW if len(data) == 2 * math.prod(_NARROW) else (side, side)
    if len(data) != 2 * rows * columns or side < 2:
        raise InputError(
            f"{place}: {len(data):,} bytes are no square of heights, such as 1201 × 1201 or "
            "3601 × 3601 of two bytes each; it may be cut short"
        )
    axes = np.diag([1 / (columns - 1), -1 / (rows - 1)])
    placing = Placing(LON_LAT, np.array([west, south + 1.0]), axes, (columns, rows))
    if (window := placing.window(box)) is None:
        return None
    heights = np.frombuffer(data, ">i2").reshape(rows, columns)[window].astype(np.float32)
    return Raster(placing.part(*window), plausible(heights), is_whole=True)


def tile_names(points: Floats) -> list[str]:
    """The tiles in which longitudes and latitudes lie, such as `N42E001`."""
    corners = np.floor(np.column_stack([(points[:, 0] + 180) % 360 - 180, points[:, 1]]))
    return [
        f"{'NS'[lat < 0]}{abs(lat):02}{'EW'[lon < 0]}{abs(lon):03}"
        for lon, lat in np.unique(corners.astype(int), axis=0).tolist()
    ]

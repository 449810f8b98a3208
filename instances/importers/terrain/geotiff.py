"""Heights in a GeoTIFF of any coordinate system, through rasterio.

GDAL is held to its GeoTIFF driver and to the one file, since files beside it can refer to others.
"""

import io
import math
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS

from instances.common import limits
from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.importers.account import Account
from instances.importers.inputs.frames import Frame, is_geographic
from instances.importers.inputs.sources import missing_extra
from instances.importers.inputs.words import fold
from instances.importers.terrain.rasters import Placing, Raster, plausible

SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
FINEST_M = 10
"""A drone follows no finer detail of the ground."""

_METRES = dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1.0)
_METRES |= dict.fromkeys(("ft", "foot", "feet", "internationalfoot"), 0.3048)
_METRES |= dict.fromkeys(("usft", "ftus", "footus", "ussurveyfoot", "ussurveyfeet"), 1200 / 3937)
_METRES |= {"dm": 0.1, "cm": 0.01, "mm": 0.001}


def geotiff_raster(
    file: Path | bytes, place: str, frame: Frame, box: Floats, account: Account
) -> Raster | None:
    """The part of a GeoTIFF in a box. No more than that is read, so the file may be large."""
    try:
        import rasterio
    except ImportError:
        raise missing_extra(place, "rasterio") from None
    alone = rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_PAM_ENABLED="NO")
    opened = io.BytesIO(file) if isinstance(file, bytes) else file.resolve()
    try:
        with alone, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with rasterio.open(opened, driver="GTiff") as tiff:
                return _raster(tiff, place, frame, box, account)
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeError):
        raise InputError(f"{place}: cannot be read as a GeoTIFF; it may be cut short") from None


def _raster(tiff: Any, place: str, frame: Frame, box: Floats, account: Account) -> Raster | None:
    from rasterio.enums import Resampling
    from rasterio.windows import Window

    if tiff.dtypes[0] == "uint8" and (tiff.count > 2 or tiff.colorinterp[0].name == "palette"):
        raise InputError(f"{place}: is a picture in colours, not a grid of heights")
    placing = _placing(tiff, place, frame)
    if (window := placing.window(box)) is None:
        return None
    part = placing.part(*window)
    if not part.step_m > 0:
        return None
    to_fit = math.ceil(math.sqrt(math.prod(part.size) / (4 * limits.TERRAIN_HEIGHTS)))
    part = placing.part(*window, max(int(FINEST_M / part.step_m + 0.01), to_fit))
    values = tiff.read(
        1,
        window=Window.from_slices(*window),
        out_shape=part.size[::-1],
        out_dtype="float32",
        resampling=Resampling.average,
        masked=True,
    ).filled(np.nan)
    if tiff.dtypes[0] == "uint8":
        account.warnings.append(f"{place}: has only 256 levels; check that they are heights")
    with np.errstate(over="ignore"):
        heights = (values * tiff.scales[0] + tiff.offsets[0]) * _unit_m(tiff, place, account)
    return Raster(part, plausible(heights), is_whole=False)


def _placing(tiff: Any, place: str, frame: Frame) -> Placing:
    move = tiff.transform
    if move.is_identity or not abs(move.determinant) > 0:
        raise InputError(
            f"{place}: does not say where it lies; export it as a GeoTIFF from a GIS, "
            "which takes in a world file beside it"
        )
    axes = np.array([(move.a, move.d), (move.b, move.e)])
    # GDAL gives the first cell's outer corner, whether the file's heights are points or areas.
    corners = np.add((move.c, move.f), [(0.5, 0.5), (tiff.width, tiff.height)] @ axes)
    stated = CRS.from_wkt(tiff.crs.to_wkt()).to_2d() if tiff.crs else None
    name = stated.to_wkt() if stated and (stated.is_geographic or stated.is_projected) else None
    in_degrees = name is not None and is_geographic(name, place)
    if frame.crs is None and in_degrees:
        raise InputError(f"{place}: is in degrees, but the roads are on a plane; give their --crs")
    return Placing(frame.system_of(name, corners, place), corners[0], axes, tiff.shape[::-1])


def _unit_m(tiff: Any, place: str, account: Account) -> float:
    """The band's own unit, else that of the system's vertical axis, else the metre."""
    if unit := (tiff.units[0] or "").strip():
        for word in map(fold, (unit, unit.split()[0])):  # as in "feet above sea level"
            if word in _METRES:
                return _METRES[word]
        account.warnings.append(f'{place}: its unit "{unit}" is not understood, so taken as metres')
        return 1.0
    axes = CRS.from_wkt(tiff.crs.to_wkt()).axis_info if tiff.crs else []
    if len(axes) > 2:
        return float(axes[2].unit_conversion_factor)
    if axes and "foot" in axes[0].unit_name:
        account.warnings.append(
            f"{place}: its positions are in feet, but its heights state no unit and are read as "
            "metres; if they are feet, set the band's unit to ft"
        )
    return 1.0

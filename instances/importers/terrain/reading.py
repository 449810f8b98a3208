"""From elevation files to the instance's terrain."""

import gzip
import io
import zlib
from collections.abc import Iterator, Sequence

import numpy as np

from instances.common import limits
from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.data.terrain import Terrain, packed
from instances.files.reading import read_bytes
from instances.geography.coordinates import near_longitude, units_per_metre
from instances.importers.account import Account, some
from instances.importers.inputs.frames import Frame
from instances.importers.inputs.sources import Source, unzipped
from instances.importers.terrain.geotiff import FINEST_M, SIGNATURES, geotiff_raster
from instances.importers.terrain.mosaic import Mosaic, footprint, mosaic
from instances.importers.terrain.rasters import Raster
from instances.importers.terrain.srtm import srtm_raster, tile_names
from instances.importers.terrain.voids import fill, voids_in

_SPARE = 1.5  # times a drone's reach, so that a study may raise the range
_LEAST_MARGIN_M = 2000


def read_terrain(
    sources: Sequence[Source], points: Floats, reach_m: float, frame: Frame, account: Account
) -> Terrain | None:
    """The ground that drones can reach from `points`: the roads' vertices and the sites.

    The parcels play no part, so it serves any others on the same roads. None without files.
    """
    if not sources:
        return None
    if not len(points := points[~np.isnan(points).any(axis=1)]):
        raise InputError(f"{sources[0]}: terrain is of no use, as no road or site has a position")
    box = around(points, max(_SPARE * reach_m, _LEAST_MARGIN_M), frame.crs)
    rasters: list[Raster] = []
    corners: list[Floats] = []
    unused = []
    for source in sources:
        count = len(rasters)
        for raster in _rasters(source, frame, box, account):
            if raster is None or np.isnan(raster.heights).all():
                continue
            if (own := footprint(raster, box, frame.crs)) is not None:
                rasters.append(raster)
                corners.extend(own)
        unused += [str(source)] * (count == len(rasters))
    cause = f"{some(unused)}: no heights within a drone's reach of the roads"
    if not rasters:
        tiles = f", which lie in the SRTM tiles {some(tile_names(points))}" if frame.crs else ""
        raise InputError(cause + tiles)
    if unused:
        account.warnings.append(cause)
    whole = mosaic(rasters, np.array([np.min(corners, 0), np.max(corners, 0)]), frame.crs)
    if whole.placing.step_m > 1.5 * max(min(r.placing.step_m for r in rasters), FINEST_M):
        account.warnings.append(
            f"the terrain is thinned to a height every {whole.placing.step_m:.0f} m, to keep "
            f"within {limits.TERRAIN_HEIGHTS:,} heights; narrow ridges may be missed"
        )
    return _terrain(whole, sources, account)


def around(points: Floats, margin_m: float, crs: str | None) -> Floats:
    """The box round points, with a margin, as its south-west and north-east corners."""
    points = near_longitude(points, points[0, 0]) if crs else points
    box = np.array([points.min(axis=0), points.max(axis=0)])
    poleward = np.abs(box[:, 1]).max() + margin_m * units_per_metre(crs, 0)[1]
    box += np.outer((-1, 1), margin_m * units_per_metre(crs, poleward))
    middle = box[:, 0].mean()
    return box.clip((middle - 179, -90), (middle + 179, 90)) if crs else box


def _rasters(
    source: Source, frame: Frame, box: Floats, account: Account
) -> Iterator[Raster | None]:
    try:
        with source.path.open("rb") as file:
            start = file.read(4)
    except OSError as error:
        raise InputError(f"{source}: cannot be read: {error.strerror}") from None
    if start in SIGNATURES and source.suffix != ".hgt":
        yield geotiff_raster(source.path, str(source), frame, box, account)
        return
    for place, data in _unpacked(source).items():
        if place.lower().removesuffix(".gz").endswith(".hgt"):
            yield srtm_raster(data, place, frame, box)
        elif data.startswith(SIGNATURES):
            yield geotiff_raster(data, place, frame, box, account)
        else:
            raise InputError(f"{place}: is neither an SRTM .hgt tile nor a GeoTIFF")


def _unpacked(source: Source) -> dict[str, bytes]:
    """A file, or the elevation files in an archive, under names for messages."""
    data = read_bytes(source.path)
    if data.startswith(b"PK"):  # as a height, that would be 20 km
        members = unzipped(data, source, lambda name: name.endswith((".hgt", ".tif", ".tiff")))
        if not members:
            raise InputError(f"{source}: the archive holds no .hgt tile and no GeoTIFF")
        return {f"{source}: {name}": members[name] for name in _heights_among(list(members))}
    if data.startswith(b"\x1f\x8b\x08") and source.suffix == ".gz":
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.FILE_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{source}: cannot be unpacked: {error}") from None
        limits.require_within(len(data), limits.FILE_BYTES, "unpacked bytes", source)
    return {str(source): data}


def _heights_among(names: list[str]) -> list[str]:
    """ASTER, ALOS and Copernicus pack masks and counts beside a file named like `…_DEM.tif`."""
    ends = ("dem", "dsm", "dtm")
    marked = [name for name in names if name.lower().rpartition(".")[0].endswith(ends)]
    return marked or names


def _terrain(whole: Mosaic, sources: Sequence[Source], account: Account) -> Terrain:
    heights, placing = whole.heights, whole.placing
    if np.isnan(heights).all():
        raise InputError(f"{sources[0]}: has no heights within a drone's reach of the roads")
    voids, is_integer = voids_in(whole), not np.nanmax(heights % 1)
    fill(heights, voids)
    account.notes.append(
        f"The terrain has {placing.size[0]:,} × {placing.size[1]:,} heights, at least "
        f"{placing.step_m:,.0f} m apart, from {np.nanmin(heights):,.0f} to "
        f"{np.nanmax(heights):,.0f} m above sea level. "
        f"Voids filled: {np.count_nonzero(voids & ~np.isnan(heights)):,}."
    )
    (west, north), (step_x, step_y) = placing.origin, np.abs(placing.axes.diagonal())
    text = packed(heights.round() if is_integer else heights)
    return Terrain(west=west, north=north, step_x=step_x, step_y=step_y, heights_m=text)

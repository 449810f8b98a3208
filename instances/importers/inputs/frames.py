"""Coordinate systems: which one a file is in, and the way from it to the instance's."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from instances.common import limits
from instances.common.arrays import Bools, Floats
from instances.common.errors import InputError

LON_LAT = "EPSG:4326"
PLANAR = "planar"
_REGION_DEGREES = 20
_NAMES_A_FILE = re.compile(r"""(?i)init\s*=|(grids|file)\W*(=|\[)[^+\]]*[/\\]""")


@dataclass
class Frame:
    """The instance's coordinates, and the system of the files that state none."""

    crs: str | None
    """`LON_LAT`, or None on the plane."""
    given: str | None
    """The planner's `--crs`."""
    of_roads: str | None
    is_open: bool = False
    """The roads have no positions, so the first file that has some settles `crs`."""

    @property
    def decimals(self) -> int:
        """The decimals that keep a position to about a centimetre."""
        return 7 if self.crs else 3

    def system_of(self, stated: str | None, points: Floats, source: object) -> str | None:
        """The system that a file's points are in, or None on the plane."""
        if self.is_open and len(points):
            self.of_roads = road_system(stated, self.given, points, source)
            self.crs, self.is_open = LON_LAT if self.of_roads else None, False
        if self.crs is None:
            if self.given != PLANAR and (stated or _look_like_degrees(points)):
                raise InputError(
                    f"{source}: has positions on the globe, but the roads state no coordinate "
                    "system; give theirs with --crs, or --crs planar if all files are in metres"
                )
            return None
        if stated:
            return stated
        in_degrees = _mostly_degrees(points)
        for system in (self.given, self.of_roads, LON_LAT):
            if system and is_geographic(system, source) == in_degrees:
                return system
        raise _not_degrees(points, source)


def framed(
    raw: Floats, stated: str | None, given: str | None, source: object
) -> tuple[Frame, Floats]:
    """The frame that the roads' points set, and those points in it; NaN stays NaN."""
    known, points = ~np.isnan(raw).any(axis=1), raw.copy()
    system = road_system(stated, given, raw[known], source)
    points[known] = placed(raw[known], system, lambda _: source)
    return Frame(LON_LAT if system else None, given, system, not known.any()), points


def road_system(
    stated: str | None, given: str | None, points: Floats, source: object
) -> str | None:
    """The system that the roads are in, or None on the plane."""
    if given == PLANAR or not len(points):
        return None
    if stated:
        return stated
    if given and is_geographic(given, "--crs"):
        return given
    return LON_LAT if _look_like_degrees(points) else given


def geojson_system(given: str | None, points: Floats, source: object) -> str | None:
    """Degrees, as the standard says, unless the numbers cannot be and `--crs` explains them."""
    if _mostly_degrees(points):
        return LON_LAT
    if given is None:
        raise _not_degrees(points, source)
    return None


def converted(points: Floats, system: str | None, source: object) -> Floats:
    """Points in the instance's coordinates; NaN where they are no place."""
    if system and system != LON_LAT and len(points):
        points = np.column_stack(_system(system, source)[1].transform(*points.T.tolist()))
    valid = _on_globe(points) if system else (np.abs(points) <= limits.NUMBER).all(axis=1)
    return np.where(np.reshape(valid, (-1, 1)), points, np.nan)


def placed(points: Floats, system: str | None, source: Callable[[int], object]) -> Floats:
    """`converted`, with an error for the first point that is no place."""
    result = converted(points, system, source(0) if len(points) else "")
    for index in np.flatnonzero(np.isnan(result[:, 0]))[:1]:
        x, y = points[index]
        swapped = system and np.isfinite(converted(np.array([[y, x]]), system, "")).all()
        cause = "; the axes may be swapped: x is longitude or easting" if swapped else ""
        raise InputError(
            f"{source(int(index))}: ({x:.10g}, {y:.10g}) is not a position in "
            f"{_system(system, '')[0].name if system else 'metres'}{cause}"
        )
    return result


def is_geographic(system: str, source: object) -> bool:
    """Whether a system counts in degrees."""
    return _system(system, source)[0].is_geographic


def _system(name: str, source: object) -> tuple[CRS, Transformer]:
    if (found := _look_up(name)) is None:
        raise InputError(f'{source}: "{name[:60]}" is not a coordinate system such as EPSG:2056')
    return found


@lru_cache(maxsize=16)
def _look_up(name: str) -> tuple[CRS, Transformer] | None:
    """A system and the way from it to degrees."""
    if old_spelling := re.search(r"(?i)init\W+(epsg:\d+)", name):
        name = old_spelling[1]
    if _NAMES_A_FILE.search(name):
        return None
    try:
        system = CRS.from_user_input(name)
        if system.is_geographic or system.is_projected:
            return system, Transformer.from_crs(system, LON_LAT, always_xy=True)
    except (ProjError, ValueError):
        pass
    return None


def _on_globe(points: Floats) -> Bools:
    return (np.abs(points[:, 0]) <= 180) & (np.abs(points[:, 1]) <= 90)


def _mostly_degrees(points: Floats) -> bool:
    """A stray point or swapped axes must not hide that the file is in degrees."""
    return bool(2 * (np.abs(points) <= 180).all(axis=1).sum() >= len(points))


def _look_like_degrees(points: Floats) -> bool:
    """As metres, these points would all lie in one back yard."""
    if not len(points) or not (np.abs(points) <= 180).all():
        return False
    return bool(np.ptp(points, axis=0).max() < _REGION_DEGREES and (points % 1).any())


def _not_degrees(points: Floats, source: object) -> InputError:
    x, y = points[~_on_globe(points)][0] if not _on_globe(points).all() else points[0]
    return InputError(
        f"{source}: ({x:.10g}, {y:.10g}) is not a longitude and a latitude, and the file states "
        "no coordinate system; give it with --crs, as in --crs EPSG:2056, "
        "or --crs planar if all files are in metres on a plane"
    )

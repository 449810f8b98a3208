"""TSPLIB's distances, rounded as its published tour lengths need."""

from collections.abc import Callable

import numpy as np

from instances.common.arrays import Floats
from instances.files.tsplib.text import TsplibText

# TSPLIB's own constants: the true pi would change some distances by one.
_PI = 3.141592
_EARTH_KM = 6378.388

_Metric = Callable[[Floats, Floats], Floats]


def degrees(points: Floats) -> Floats:
    """Decimal degrees from TSPLIB's DDD.MM."""
    whole = np.trunc(points)
    return whole + 5 * (points - whole) / 3


def _nearest(values: Floats) -> Floats:
    return np.floor(values + 0.5)  # np.round would take a half to the even side


def _squares(point: Floats, points: Floats) -> Floats:
    return np.asarray(((points - point) ** 2).sum(axis=1))


def _geographical(point: Floats, points: Floats) -> Floats:
    (lat, lon), (lats, lons) = _PI * degrees(point) / 180, _PI * degrees(points).T / 180
    q1, q2, q3 = np.cos(lon - lons), np.cos(lat - lats), np.cos(lat + lats)
    angle = np.arccos(np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1))
    return np.asarray(np.floor(_EARTH_KM * angle + 1))


_NORMS: dict[str, _Metric] = {
    "EUC": lambda point, points: _nearest(np.sqrt(_squares(point, points))),
    "MAN": lambda point, points: _nearest(np.abs(points - point).sum(axis=1)),
    "MAX": lambda point, points: _nearest(np.abs(points - point).max(axis=1)),
}
METRICS: dict[str, _Metric] = {
    **{f"{name}_{axes}D": norm for name, norm in _NORMS.items() for axes in (2, 3)},
    "CEIL_2D": lambda point, points: np.ceil(np.sqrt(_squares(point, points))),
    "ATT": lambda point, points: np.ceil(np.sqrt(_squares(point, points) / 10)),
    "GEO": _geographical,
}
"""The distances from one point to many, for each EDGE_WEIGHT_TYPE."""

# The matrix is symmetric, so one triangle by columns is the other by rows.
_TRIANGLES = {
    "UPPER_ROW": np.less,
    "LOWER_COL": np.less,
    "LOWER_ROW": np.greater,
    "UPPER_COL": np.greater,
    "UPPER_DIAG_ROW": np.less_equal,
    "LOWER_DIAG_COL": np.less_equal,
    "LOWER_DIAG_ROW": np.greater_equal,
    "UPPER_DIAG_COL": np.greater_equal,
}


def listed_weights(text: TsplibText, size: int) -> Floats:
    """The matrix that EDGE_WEIGHT_SECTION gives in whole or in part."""
    layout = text.word("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", *_TRIANGLES))
    weights = text.numbers("EDGE_WEIGHT_SECTION")
    given = np.ones((size, size), dtype=np.bool_)
    if layout in _TRIANGLES:
        given = _TRIANGLES[layout].outer(np.arange(size), np.arange(size))
    if len(weights) != given.sum():
        raise text.fault(
            "EDGE_WEIGHT_SECTION",
            f"has {len(weights):,} numbers, but {layout} of {size:,} nodes needs {given.sum():,}",
        )
    matrix = np.zeros((size, size))
    matrix[given] = weights
    return np.where(given, matrix, matrix.T)

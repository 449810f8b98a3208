"""A drive matrix for the instance: its unit checked, and a time between any two of its stops."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components, csgraph_from_dense, dijkstra
from scipy.spatial.distance import cdist

from instances.common.arrays import Bools, Floats
from instances.common.errors import InputError
from instances.geography.coordinates import metric_points
from instances.importers.account import Account
from instances.importers.inputs.layers import Json
from instances.importers.joining.matrix_rows import rows_of
from instances.importers.joining.vertices import Joined
from instances.importers.roads.network import Matrix, RoadMap
from instances.importers.roads.remarks import PLAUSIBLE_KMH, check_speed
from instances.importers.sheets.places import Place

_UNITS = {1.0: "seconds", 60.0: "minutes", 3600.0: "hours"}
_FASTEST_MS = 200 / 3.6
_LEEWAY_M = 500  # an engine drives between points on the roads, not between the addresses
_ENOUGH_PAIRS = 20
_LEAST_CORRELATION = 0.3


def join_matrix(
    roads: RoadMap, matrix: Matrix, places: Sequence[Place], snap_m: float, account: Account
) -> Joined:
    """Each place's row. The truck can use those with a way from the depot and a way back."""
    rows = rows_of(roads, matrix, places, snap_m, account)
    depot, home = next(
        pair
        for pair in zip(places, rows, strict=True)
        if pair[0].node_fields.get("kind") == "depot"
    )
    if home is None:
        raise InputError(
            f'{depot.row}: no row of {roads.source} has the id of the depot "{depot.id}", or lies '
            f'within {snap_m:,.0f} m of it; name its row in a column "node", or raise --snap'
        )
    times = matrix.times
    np.fill_diagonal(times, 0)
    times *= _checked_unit(roads, matrix, account)
    graph = csgraph_from_dense(np.nan_to_num(times, nan=np.inf, posinf=np.inf), null_value=np.inf)
    piece = connected_components(graph, connection="strong")[1]
    on_road = piece == piece[home]
    gaps = np.isnan(times) & on_road & on_road[:, None]
    if gaps.any():
        starts = np.flatnonzero(gaps.any(axis=1))
        times[gaps] = dijkstra(graph, indices=starts)[gaps[starts]]
        account.warnings.append(
            f"{roads.source}: {gaps.sum():,} missing times between places on the road are "
            "taken from the fastest way through other places"
        )
    return Joined(rows, on_road)


def matrix_record(matrix: Matrix, rows: Mapping[str, int], on_road: Bools) -> Json:
    """The `drive_matrix` of these nodes."""
    rows = {name: row for name, row in rows.items() if on_road[row]}
    cells = np.ix_(list(rows.values()), list(rows.values()))
    record = {"nodes": list(rows), "time_s": matrix.times[cells].round(3).tolist()}
    if matrix.length_m is not None:
        lengths = np.where(cells[0] == cells[1], 0, matrix.length_m[cells])
        if not np.isnan(lengths).any():
            record["length_m"] = lengths.round(3).tolist()
    return record


def _checked_unit(roads: RoadMap, matrix: Matrix, account: Account) -> float:
    """The seconds in the matrix's unit. If it names none, the straight lines tell."""
    space = metric_points(roads.frame.crs, roads.points)
    straight = cdist(space, space)
    known = (straight > 0) & np.isfinite(matrix.times)
    lines, times = straight[known], matrix.times[known]
    # The median, since some tools write a huge number where there is no way.
    kmh = 3.6 * float(np.median(lines / np.maximum(times, 1e-9))) if known.any() else 0
    unit = matrix.unit_s or next((u for u in _UNITS if kmh / u <= PLAUSIBLE_KMH[1]), 1.0)
    if matrix.unit_s is None:
        account.warnings.append(
            f"{roads.source}: names no unit, and is read as {_UNITS[unit]}"
            + f", which means {kmh / unit:,.0f} km/h over the straight lines" * bool(kmh)
            + "; say which with time_s or time_min as its first cell"
        )
    if kmh:
        check_speed(kmh / unit, _UNITS[unit], roads.source, account)
        if PLAUSIBLE_KMH[0] <= kmh / unit <= PLAUSIBLE_KMH[1]:
            _check_order(lines, times * unit, roads.source, account)
    return unit


def _check_order(lines: Floats, times_s: Floats, source: str, account: Account) -> None:
    """Rows in another order than the places give times that have nothing to do with the map."""
    too_fast = int((lines - _LEEWAY_M > _FASTEST_MS * times_s).sum())
    varied = len(lines) >= _ENOUGH_PAIRS and np.ptp(times_s) > 0 and np.ptp(lines) > _LEEWAY_M
    if too_fast or (varied and np.corrcoef(lines, times_s)[0, 1] < _LEAST_CORRELATION):
        cause = f"{too_fast:,} need over 200 km/h" if too_fast else "they do not grow with them"
        account.warnings.append(
            f"{source}: its times do not fit the straight lines: {cause}; "
            "check that each row belongs to the place that it is taken for"
        )

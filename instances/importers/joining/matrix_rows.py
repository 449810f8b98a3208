"""Which row of a drive matrix each site and parcel is at."""

from collections.abc import Sequence

import numpy as np

from instances.common.arrays import Bools
from instances.common.errors import InputError, suggestion
from instances.geography.coordinates import metric_points
from instances.importers.account import Account
from instances.importers.roads.network import Matrix, RoadMap
from instances.importers.sheets.places import Place

_SAME_ADDRESS_M = 1
_IN_ORDER_M = 1  # of two rows that fit as well as this, a place takes the one in its own position


def rows_of(
    roads: RoadMap, matrix: Matrix, places: Sequence[Place], snap_m: float, account: Account
) -> list[int | None]:
    """By name, else by position, else by order. `places` are the sites, then the parcels."""
    has_ids, has_positions = matrix.moved_m is None, not np.isnan(roads.points).all()
    space = metric_points(roads.frame.crs, roads.points)
    by_order = len(places) == len(roads.points) and not has_ids
    rows: list[int | None] = []
    for number, place in enumerate(places):
        name, located = place.node or place.id * has_ids, not np.isnan(place.point).any()
        if name in roads.names:
            rows.append(roads.names[name])
        elif located and has_positions:
            own = metric_points(roads.frame.crs, place.point[None])
            gap = np.nan_to_num(np.linalg.norm(space - own, axis=1), nan=np.inf)
            misfit = np.where(
                gap <= snap_m, np.abs(gap - (0 if has_ids else matrix.moved_m)), np.inf
            )
            misfit[number : number + by_order] -= _IN_ORDER_M
            rows.append(int(misfit.argmin()) if np.isfinite(misfit.min()) else None)
        elif located and has_ids and not place.node:
            rows.append(None)
        elif name:
            hint = suggestion(name, list(roads.names)[:5000]) if has_ids else "; rows count from 0"
            raise InputError(f'{place.row}: {roads.source} has no row "{name}"{hint}')
        elif by_order:
            rows.append(number)
        else:
            raise InputError(
                f"{roads.source}: has {len(roads.points):,} rows for {len(places):,} sites and "
                "parcels; ask for the sites and then the parcels, in the order of their files, or "
                'give each its row, from 0, in a column "node"'
            )
    if not (has_ids or has_positions or all(place.node for place in places)):
        account.notes.append(
            "The matrix's rows are taken as the sites, then the parcels, in order."
        )
    for place, row in zip(places, rows, strict=True):
        if row is not None and np.isnan(roads.points[row]).any():
            roads.points[row] = place.point
    return rows


def stored_rows(
    roads: RoadMap,
    has_row: Bools,
    addresses: Sequence[tuple[float, float, int]],
    parcels: Sequence[Place],
) -> list[int | None]:
    """The parcels' nodes in an earlier day's matrix, which has times for no other address."""
    known = [(x, y, node) for x, y, node in addresses if node < len(has_row)]
    nodes = np.array([*(node for _, _, node in known), *range(len(has_row))])
    points = np.array([*((x, y) for x, y, _ in known), *roads.points])
    space = metric_points(roads.frame.crs, points)
    rows: list[int | None] = []
    for parcel in parcels:
        own = metric_points(roads.frame.crs, parcel.point[None])
        gap = np.where(has_row[nodes], np.linalg.norm(space - own, axis=1), np.nan)
        if (name := parcel.node or parcel.id) in roads.names:
            rows.append(roads.names[name])
        elif (gap <= _SAME_ADDRESS_M).any():
            rows.append(int(nodes[np.nanargmin(gap)]))
        elif parcel.parcel_fields.get("mode") == "drone" and not np.isnan(own).any():
            rows.append(None)
        else:
            raise InputError(
                f'{parcel.row}: the drive matrix of the base has no times for "{name}"; '
                "import a matrix with all of the day's addresses, without --base"
            )
    return rows

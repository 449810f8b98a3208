"""Whether an instance's terrain lies under all of its flights, and which tiles it lacks."""

import numpy as np
from scipy.spatial import KDTree

from instances.common.arrays import Floats, Ints
from instances.data.instance import Instance
from instances.geography.coordinates import metric_points, near_longitude
from instances.geography.ground import Ground
from instances.geography.legs import Legs
from instances.importers.account import Account, some
from instances.importers.terrain.rasters import lattice
from instances.importers.terrain.reading import around
from instances.importers.terrain.srtm import tile_names
from instances.preprocessing.flights import longest_flight_m, pairs_within

_BATCH = 5000


def check_cover(instance: Instance, account: Account) -> None:
    """Warn of straight flights that leave the terrain, and note where a detour might."""
    if instance.terrain is None:
        return
    ground, reach_m = Ground(instance.terrain, instance.crs), longest_flight_m(instance.drone)
    at = {node.id: (node.x, node.y) for node in instance.nodes}
    sites = [at[node.id] for node in instance.nodes if node.may_launch and node.x is not None]
    flying = (parcel for parcel in instance.parcels if parcel.drone and parcel.mode != "truck")
    addresses = {p.id: at[p.node] if p.x is None else (p.x, p.y) for p in flying}
    ids = [name for name, (x, _) in addresses.items() if x is not None]
    if not sites or not ids:
        return
    points = np.array([*sites, *map(addresses.get, ids)])
    space, (starts, ends) = metric_points(instance.crs, points), np.split(points, [len(sites)])
    origins, targets = np.split(np.arange(len(points)), [len(sites)])
    site, target = pairs_within(space, origins, targets, reach_m)
    lost, unknown = _off_the_grid(ground, points[site], points[target])
    named = tile_names(unknown) if instance.crs else []
    if len(lost):
        tiles = f"; add --terrain for the SRTM tiles {', '.join(named)}" if named else ""
        account.warnings.append(
            "the terrain does not cover some flights, which are thus no options, to "
            f"{some(ids[number] for number in target[lost] - len(sites))}{tiles}"
        )
    if instance.crs and instance.zones:
        spots = lattice(around(starts, max(reach_m, 0), instance.crs), 200)
        spots = spots[np.isnan(ground.heights(spots))]
        trees = (KDTree(metric_points(instance.crs, places)) for places in (starts, ends))
        via_m = sum(tree.query(metric_points(instance.crs, spots))[0] for tree in trees)
        if more := [name for name in tile_names(spots[via_m <= reach_m]) if name not in named]:
            account.notes.append(
                "A flight round the zones is no option if it leaves the terrain, which lacks "
                f"ground in the SRTM tiles {', '.join(more)}."
            )


def _off_the_grid(ground: Ground, starts: Floats, ends: Floats) -> tuple[Ints, Floats]:
    """The straight flights that meet unknown ground, and points of that ground."""
    lost, unknown = [np.empty(0, dtype=np.int64)], [np.empty((0, 2))]
    for first in range(0, len(starts), _BATCH):
        flight = np.arange(first, min(first + _BATCH, len(starts)))
        legs = Legs.between(ground.crs, starts[flight], ends[flight], flight)
        legs = legs.straight_on_a_grid(ground.crs)
        gaps = [steps.leg[np.isnan(steps.rise_m)] for steps in ground.steps(legs)]
        leg = np.unique(np.concatenate(gaps))
        start, end = legs.start[leg], legs.end[leg]
        end = near_longitude(end, start[:, 0]) if ground.crs else end
        spots = np.linspace(start, end, 9).reshape(-1, 2)
        lost.append(np.unique(legs.flight[leg]))
        unknown.append(np.unique(spots[np.isnan(ground.heights(spots))] // 1, axis=0))
    return np.concatenate(lost), np.vstack(unknown)

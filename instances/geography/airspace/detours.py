"""The shortest ways round the zones, for flights whose straight line is blocked."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

from instances.common.arrays import Floats, Ints
from instances.geography.airspace import globe
from instances.geography.airspace.bends import NONE, Bends
from instances.geography.airspace.obstacles import Obstacles
from instances.geography.airspace.rings import distinct, polygons_in
from instances.geography.airspace.visibility import Places, visibility_graph

_SEARCH_CELLS = 2**22  # the most distances that one batch of searches holds


class Detours(NamedTuple):
    """Some of the pairs whose straight line is blocked."""

    pairs: Ints
    length_m: Floats
    """Infinite where no flight is short enough."""
    bends: Bends


def detours(
    shape: shapely.Geometry, crs: str | None, starts: Floats, ends: Floats, longest_m: float
) -> Iterator[Detours]:
    """In batches, a flight of at most `longest_m` for each pair that cannot fly straight."""
    if crs is None:
        low, high = np.minimum(starts, ends).min(axis=0), np.maximum(starts, ends).max(axis=0)
        parts, margin = polygons_in(shape), longest_m / 2 + 1
        near = shapely.STRtree(parts).query(shapely.box(*(low - margin), *(high + margin)))
        if len(near):
            yield from _search(shapely.multipolygons(parts[near]), None, starts, ends, longest_m)
        return
    for chart, pairs in globe.charts(starts, ends, longest_m):
        zones = chart.zones(shape, chart.to_plane(np.vstack([starts[pairs], ends[pairs]])))
        if not zones.is_empty:
            for found in _search(zones, chart, starts[pairs], ends[pairs], longest_m):
                yield found._replace(pairs=pairs[found.pairs])


def _search(
    zones: shapely.Geometry,
    chart: globe.Chart | None,
    starts: Floats,
    ends: Floats,
    longest_m: float,
) -> Iterator[Detours]:
    """Search from each site. `zones` is on the chart, or on the instance's own plane."""
    to_plane = chart.to_plane if chart else np.asarray
    obstacles = Obstacles(zones)
    blocked = np.flatnonzero(obstacles.block(to_plane(starts), to_plane(ends)))
    if not len(blocked):
        return
    (sites, site_of), (targets, target_of) = distinct(starts[blocked]), distinct(ends[blocked])
    corners, forms = obstacles.corners()
    places = Places(
        crs="EPSG:4326" if chart else None,
        given=np.vstack([chart.from_plane(corners) if chart else corners, sites, targets]),
        plane=np.vstack([corners, to_plane(sites), to_plane(targets)]),
        forms=forms,
        n_sites=len(sites),
    )
    graph = visibility_graph(obstacles, places, longest_m)
    batch = max(1, _SEARCH_CELLS // len(places.plane))
    for first in range(0, len(sites), batch):
        sources = len(corners) + np.arange(first, min(first + batch, len(sites)))
        length, before = dijkstra(graph, indices=sources, limit=longest_m, return_predecessors=True)
        pairs = np.flatnonzero(site_of // batch == first // batch)
        row, target = site_of[pairs] - first, len(corners) + len(sites) + target_of[pairs]
        bends = _bends(before, row, target, places.given[: len(corners)])
        yield Detours(blocked[pairs], length[row, target], bends)


def _bends(before: Ints, row: Ints, target: Ints, corners: Floats) -> Bends:
    """The part of the searches' trees, a row each, that leads to these targets."""
    size = before.shape[1]

    def corner_before(cells: Ints) -> Ints:
        node = before.ravel()[cells]
        return np.where((node >= 0) & (node < len(corners)), cells - cells % size + node, NONE)

    used = np.zeros(before.size, dtype=np.bool_)
    front = last = corner_before(row * size + target)
    while len(front := np.unique(front[(front != NONE) & ~used[front]])):
        used[front] = True
        front = corner_before(front)
    kept = np.flatnonzero(used)

    def renumbered(cells: Ints) -> Ints:
        return np.where(cells == NONE, NONE, np.searchsorted(kept, cells))

    return Bends(renumbered(last), corners[kept % size], renumbered(corner_before(kept)))

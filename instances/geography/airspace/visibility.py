"""The visibility graph, cut down to the lines that a shortest flight in range can use."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from instances.common import limits
from instances.common.arrays import Bools, Floats, Ints
from instances.geography.airspace.obstacles import Obstacles
from instances.geography.coordinates import metric_points, straight_lengths

_BLOCK = 64  # neighbouring points that share one list of corners to look at


class Places(NamedTuple):
    """The graph's nodes: corners, then sites, then targets."""

    crs: str | None
    given: Floats
    """In the instance's coordinates."""
    plane: Floats
    forms: Floats
    """The corners' tangents; see `Obstacles.corners`."""
    n_sites: int


def visibility_graph(obstacles: Obstacles, places: Places, longest_m: float) -> csr_array:
    """Free lines and their lengths: site to corner, between corners, and corner to target."""
    size, first_site = len(places.plane), len(places.forms)
    first_target = first_site + places.n_sites
    space = metric_points(places.crs, places.given)
    from_site = KDTree(space[first_site:first_target]).query(space)[0]
    to_target = KDTree(space[first_target:]).query(space)[0]
    longest_m *= 1 + 1e-9
    corners = np.flatnonzero((from_site + to_target)[:first_site] <= longest_m)
    limits.require_within(
        len(corners), limits.ZONE_CORNERS, "corners within the drones' range", "zones"
    )

    arcs, count = [np.empty((2, 0), dtype=np.int32)], 0
    points = np.concatenate([corners, np.arange(first_site, size)])
    for one, corner in _tangent_lines(places, space, points, corners, longest_m):
        spare = longest_m - np.linalg.norm(space[one] - space[corner], axis=1)
        out = (from_site[one] + to_target[corner] <= spare) & (one < first_target)
        back = from_site[corner] + to_target[one] <= spare
        back &= (one < first_site) | (one >= first_target)
        free = out | back
        free[free] = ~obstacles.block(places.plane[one[free]], places.plane[corner[free]])
        lines = np.array([one, corner], dtype=np.int32)
        arcs += [lines[:, free & out], lines[::-1, free & back]]
        count += int(free.sum())
        limits.require_within(
            count, limits.SIGHT_LINES, "lines of sight in the drones' range", "zones"
        )
    tail, head = np.hstack(arcs)
    length = straight_lengths(places.crs, places.given[tail], places.given[head])
    return csr_array((length, (tail, head)), shape=(size, size))


def _tangent_lines(
    places: Places, space: Floats, points: Ints, corners: Ints, longest_m: float
) -> Iterator[tuple[Ints, Ints]]:
    """Batches of lines from a point to an earlier corner that are tangent at both their ends."""
    forms = np.zeros((len(space), 3))
    forms[: len(places.forms)] = places.forms
    x, y = places.plane.T
    heading, spread = _tangent_ranges(forms)
    # Points that are near each other and have like tangents can share their candidates.
    likeness = np.column_stack([space / (longest_m + 1), heading, spread])
    points = points[KDTree(likeness[points]).indices]
    corner_heading, corner_spread = heading[corners], spread[corners]
    for first in range(0, len(points), _BLOCK):
        block = points[first : first + _BLOCK]
        earlier = slice(np.searchsorted(corners, block.max()))
        left, right = (heading[block] - spread[block]).min(), (heading[block] + spread[block]).max()
        apart = np.abs(corner_heading[earlier] - (left + right) / 2)
        apart = np.minimum(apart, np.pi - apart)
        near = corners[np.flatnonzero(apart <= corner_spread[earlier] + (right - left) / 2)]
        gap = space[near] - np.clip(space[near], space[block].min(axis=0), space[block].max(axis=0))
        near = near[np.einsum("ij,ij->i", gap, gap) <= longest_m**2]
        dx, dy = x[near] - x[block, None], y[near] - y[block, None]
        row, column = np.nonzero(_tangent(forms[near], dx, dy) & (near < block[:, None]))
        both = _tangent(forms[block[row]], dx[row, column], dy[row, column])
        yield block[row[both]], near[column[both]]


def _tangent_ranges(forms: Floats) -> tuple[Floats, Floats]:
    """The middle direction of each point's tangents, within ±90°, and how far they go each way."""
    a, b, c = forms.T
    swing = np.hypot(a - c, b)  # in direction t a form is (a + c + swing·cos(2t - 2·middle)) / 2
    lowest = np.divide(-(a + c), swing, out=np.full(len(a), -1.0), where=swing > 0)
    return np.arctan2(b, a - c) / 2, np.arccos(np.clip(lowest, -1, 1)) / 2 + 1e-6


def _tangent(forms: Floats, dx: Floats, dy: Floats) -> Bools:
    a, b, c = np.ascontiguousarray(forms.T)
    return np.asarray((a * dx + b * dy) * dx + c * dy * dy >= 0)

"""The visibility graph, cut down to the lines that a shortest flight in range can use."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from instances import limits
from instances.airspace.obstacles import Obstacles
from instances.arrays import Bools, Floats, Ints
from instances.coordinates import metric_points, straight_lengths

MOST_CORNERS = 250_000
MOST_LINES = 30_000_000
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
    limits.require_within(len(corners), MOST_CORNERS, "corners within the drones' range", "zones")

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
        limits.require_within(count, MOST_LINES, "lines of sight in the drones' range", "zones")
    tail, head = np.hstack(arcs)
    length = straight_lengths(places.crs, places.given[tail], places.given[head])
    return csr_array((length, (tail, head)), shape=(size, size))


def _tangent_lines(
    places: Places, space: Floats, points: Ints, corners: Ints, longest_m: float
) -> Iterator[tuple[Ints, Ints]]:
    """Batches of lines from a point to an earlier corner that are tangent at both their ends."""
    forms = np.zeros((len(space), 3))
    forms[: len(places.forms)] = places.forms
    points = points[KDTree(space[points]).indices]  # neighbours become consecutive
    corner_space = space[corners]
    for first in range(0, len(points), _BLOCK):
        block = points[first : first + _BLOCK]
        low, high = space[block].min(axis=0), space[block].max(axis=0)
        earlier = corner_space[: np.searchsorted(corners, block.max())]
        gap = earlier - np.clip(earlier, low, high)
        near = corners[np.flatnonzero(np.einsum("ij,ij->i", gap, gap) <= longest_m**2)]
        if len(near):
            ours, theirs = (places.plane[rows] - places.plane[block[0]] for rows in (block, near))
            tangent = _tangent(ours, forms[block], theirs) & _tangent(theirs, forms[near], ours).T
            row, column = np.nonzero(tangent & (block[:, None] > near))
            yield block[row], near[column]


def _tangent(points: Floats, forms: Floats, others: Floats) -> Bools:
    """For each point and each other one, whether the line between them is tangent at the first.

    The form of the difference is multiplied out, so that all pairs take one matrix product.
    """
    (a, b, c), (x, y), (u, v) = forms.T, points.T, others.T
    rounding = 1e-14 * max(np.abs(points).max(), np.abs(others).max()) ** 2
    constant = a * x * x + b * x * y + c * y * y + rounding
    factors = np.array([a, b, c, -2 * a * x - b * y, -2 * c * y - b * x, constant])
    return np.asarray(factors.T @ np.array([u * u, u * v, v * v, u, v, np.ones_like(u)]) >= 0)

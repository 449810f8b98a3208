"""Connected road networks through given points."""

import math
from collections import defaultdict
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState
from scipy.sparse import csr_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

from instances.common.arrays import Floats, Ints

_DEAD_END_SHARE = 0.3  # of the spanning tree's leaves, those that get no further road
_CROSS_LINK_SHARE = 0.5  # of the short links outside the tree, those that are built


class Roads(NamedTuple):
    """A network. Its first nodes are the points that it was asked to join."""

    positions: Floats
    ends: Ints
    length_m: Floats


def rural(points: Floats, side_m: float, random: RandomState) -> Roads:
    """Winding roads that never cross, with dead ends, missing links and a corridor."""
    junctions = random.uniform(0, side_m, (max(4, len(points) // 3), 2))
    positions = np.vstack([points, junctions])
    links = _neighbours(positions)
    length = _straight(positions, links)
    graph = csr_array((length, tuple(links.T.astype(np.int32))), shape=(len(positions),) * 2)
    tree = np.transpose(minimum_spanning_tree(graph).nonzero()).astype(np.int64)

    leaves = random.permutation(np.flatnonzero(np.bincount(tree.ravel()) == 1))
    dead_ends = leaves[: math.ceil(_DEAD_END_SHARE * len(leaves))]
    built = (random.uniform(size=len(links)) < _CROSS_LINK_SHARE) & (
        length <= np.quantile(length, 0.75)
    )
    cross_links = links[built & ~np.isin(links, dead_ends).any(axis=1)]
    ends = np.unique(np.sort(np.vstack([tree, cross_links])), axis=0)
    positions, ends = _with_corridor(positions, ends)
    return Roads(
        positions, ends, _straight(positions, ends) * random.uniform(1.05, 1.35, len(ends))
    )


def grid(points: Floats, side_m: float, random: RandomState) -> Roads:
    """Straight streets round square blocks. Each point moves to the nearest street."""
    blocks = max(2, round(math.sqrt(len(points) / 2)))
    block_m = side_m / blocks
    places = (points / block_m).tolist()
    streets: dict[tuple[int, int], list[int]] = defaultdict(list)
    for node, place in enumerate(places):
        axis = min((0, 1), key=lambda axis: abs(place[axis] - round(place[axis])))
        place[axis] = round(place[axis])
        streets[axis, place[axis]].append(node)
    for corner in product(range(blocks + 1), repeat=2):
        for axis in (0, 1):
            streets[axis, corner[axis]].append(len(places))
        places.append(list(corner))
    ends = np.array(
        [
            pair
            for street in streets.values()
            for pair in pairwise(sorted(street, key=lambda node: places[node]))
        ]
    )
    positions = np.array(places) * block_m
    return Roads(positions, ends, _straight(positions, ends))


def _neighbours(positions: Floats) -> Ints:
    """The Delaunay edges, in an order that does not depend on the triangulation's."""
    triangles = Delaunay(positions).simplices.astype(np.int64)
    sides = triangles[:, [[0, 1], [1, 2], [0, 2]]].reshape(-1, 2)
    return np.unique(np.sort(sides), axis=0)


def _with_corridor(positions: Floats, ends: Ints) -> tuple[Floats, Ints]:
    """Two more nodes along the longest road, so that even the smallest network has a corridor."""
    longest = _straight(positions, ends).argmax()
    start, end = ends[longest]
    between = np.linspace(positions[start], positions[end], 4)[1:3]
    corridor = list(pairwise([start, len(positions), len(positions) + 1, end]))
    return np.vstack([positions, between]), np.vstack([np.delete(ends, longest, axis=0), corridor])


def _straight(positions: Floats, ends: Ints) -> Floats:
    return np.asarray(np.linalg.norm(positions[ends[:, 0]] - positions[ends[:, 1]], axis=1))

"""Groups of stops that lie together. The truck tends to enter such a group once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from formulations.solvers.branch_and_cut.rows import ZERO, Point
from instances.common.arrays import Bools, Floats, Ints
from instances.problem import RETURN, START


def clusters(drive_s: Floats) -> Bools:
    """Sets of stops without the depot, from two kinds of clustering, the widest apart first."""
    distance = squareform(drive_s + drive_s.T, checks=False)
    sets, heights = [], []
    for method in ("single", "average"):
        merges = linkage(distance, method)
        pairs = merges[:, :2].astype(np.int64)
        members = list(np.eye(len(drive_s), dtype=np.bool_))
        for first, second in pairs.tolist():
            members.append(members[first] | members[second])
        sets.append(np.array(members)[pairs.ravel()])
        heights.append(np.repeat(merges[:, 2], 2))
    found: Bools = np.vstack(sets)[np.argsort(-np.concatenate(heights), kind="stable")]
    found ^= found[:, [START]]
    found[:, RETURN] = False
    found = found[found.sum(axis=1) > 1]
    return distinct(found)


def nearest_visited(drive_s: Floats, point: Point) -> Ints:
    """Unvisited stops join the set of their nearest visited one.

    That leaves a cut as broken as it was, and the LP cannot evade it by a step next door.
    """
    visited = np.flatnonzero(point.visit > ZERO)
    nearest: Ints = visited[drive_s[visited].argmin(axis=0)]
    nearest[visited] = visited
    return nearest


def distinct(rows: NDArray[Any]) -> NDArray[Any]:
    """A matrix without repeated rows, in the order of their first appearance."""
    places = {row.tobytes(): number for number, row in enumerate(rows)}
    return rows[list(places.values())]

"""Groups of stops that lie together. The truck tends to enter such a group once."""

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from instances.arrays import Bools, Floats, Ints
from instances.problem import RETURN, START


def clusters(distance: Floats, seeds: Ints, method: str = "single") -> Bools:
    """Nested sets of stops without the depot, the most isolated first.

    They are the clusters of `seeds`, with every other stop in the cluster of its nearest seed.
    """
    seeds = seeds[seeds != RETURN]
    if len(seeds) < 3:
        return np.zeros((0, len(distance)), dtype=np.bool_)
    both_ways = distance + distance.T
    np.fill_diagonal(both_ways, 0)
    merges = linkage(squareform(both_ways[np.ix_(seeds, seeds)], checks=False), method)
    merged = merges[:, :2].astype(np.int64)
    members = list(both_ways[:, seeds].argmin(axis=1) == np.arange(len(seeds))[:, None])
    for first, second in merged.tolist():
        members.append(members[first] | members[second])
    sets = np.array(members)[merged[::-1].ravel()[1:]]
    sets ^= sets[:, [START]]
    sets[:, RETURN] = False
    return sets

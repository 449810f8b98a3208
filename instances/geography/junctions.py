"""Roads as arcs, their dead ends, and the junctions at which it matters how the truck arrived."""

import heapq
import math
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from instances.common.arrays import Bools, Floats, Ints
from instances.geography.contraction import fastest_arcs

_TIE_S = 1e-6


class Arcs(NamedTuple):
    """Each direction in which a road may be driven, between `size` nodes."""

    size: int
    tail: Ints
    head: Ints
    time_s: Floats
    local: Bools
    street: Ints
    """The same for an arc and its way back, so that one after the other is a U-turn."""


def node_pairs(tail: Ints, head: Ints) -> Ints:
    """A number from 0 for each pair of nodes, whichever way round."""
    low, high = np.minimum(tail, head), np.maximum(tail, head)
    return np.unique(low * (high.max(initial=0) + 1) + high, return_inverse=True)[1]


def touched(arcs: Arcs, chosen: Bools) -> Bools:
    """The nodes at either end of these arcs."""
    return np.bincount(np.append(arcs.tail[chosen], arcs.head[chosen]), minlength=arcs.size) > 0


def through_roads(arcs: Arcs) -> Bools:
    """The nodes of the largest network that is open to all traffic."""
    public = ~arcs.local
    graph, _ = fastest_arcs(arcs.size, arcs.tail[public], arcs.head[public], arcs.time_s[public])
    piece = connected_components(graph, connection="strong")[1]
    sizes = np.bincount(piece)
    return np.asarray((piece == sizes.argmax()) & (sizes.max() > 1))


def links(arcs: Arcs) -> Bools:
    """The arcs that take no time and join a place to its road. They leave no room to turn."""
    alone = _streets_at(arcs, np.append(arcs.tail, arcs.head), np.tile(arcs.street, 2))
    return np.asarray((arcs.time_s == 0) & (alone[arcs.tail] | alone[arcs.head]))


def dead_ends(arcs: Arcs, link: Bools) -> Bools:
    """The nodes that the truck can leave by one street only."""
    return _streets_at(arcs, arcs.tail[~link], arcs.street[~link])


def _streets_at(arcs: Arcs, nodes: Ints, streets: Ints) -> Bools:
    """Which nodes are listed with exactly one street."""
    some = np.full(arcs.size, -1)
    some[nodes] = streets
    return np.asarray(
        (some >= 0) & (np.bincount(nodes, streets != some[nodes], minlength=arcs.size) == 0)
    )


def tempting_turns(arcs: Arcs, ruled: Bools, dead_end: Bools) -> Bools:
    """The `ruled` nodes, and the others at which a U-turn could shorten a way.

    A U-turn gains nothing unless the truck comes back to a ruled node. Of the nodes on such an
    errand, only those matter that are nearer than the first dead end, where it may turn anyway.
    """
    direction = 2 * arcs.street + (arcs.tail > arcs.head)
    fastest = np.full(2 * arcs.street.max() + 2, np.inf)
    np.minimum.at(fastest, direction, arcs.time_s)
    round_trip = fastest[direction] + fastest[direction ^ 1]
    onward = np.isfinite(round_trip) & ~ruled[arcs.head]
    graph, _ = fastest_arcs(arcs.size, arcs.tail[onward], arcs.head[onward], round_trip[onward])
    first, head, time = graph.indptr.tolist(), graph.indices.tolist(), graph.data.tolist()
    tempting, budget = ruled.copy(), 2 * arcs.size
    for start in np.unique(arcs.head[onward & ruled[arcs.tail]]).tolist():
        queue, seen, limit = [(0.0, start)], set(), math.inf
        while queue and queue[0][0] <= limit:
            so_far, node = heapq.heappop(queue)
            if node not in seen:
                seen.add(node)
                if dead_end[node]:
                    limit = min(limit, so_far + _TIE_S)
                for arc in range(first[node], first[node + 1]):
                    heapq.heappush(queue, (so_far + time[arc], head[arc]))
        tempting[list(seen)] = True
        if (budget := budget - len(seen)) < 0:  # few dead ends: searching on would spare few nodes
            return np.ones(arcs.size, dtype=np.bool_)
    return tempting

"""Many small minimum cuts in one call."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

from formulations.solvers.branch_and_cut.rows import VIOLATION, ZERO, Point
from instances.common.arrays import Bools, Floats, Ints
from instances.problem import START

_UNIT = 2**20
"""A capacity of 1: SciPy's maximum flow takes whole numbers."""


def starved_sets(
    point: Point, supplied: Bools, demands: Floats, open_arcs: Bools | bool = True
) -> Bools:
    """For each demand, the least set of stops behind a cut that lets less through than it asks.

    `demands` has a row of stops for each, as has `supplied`, from which the flow comes, and
    `open_arcs` a row of the point's arcs. The graphs are solved side by side as one, since a call
    costs more than a small flow does.
    """
    node: Ints = np.where(
        supplied, 0, np.cumsum(~supplied).reshape(supplied.shape)
    )  # 0 is the source
    sink, wanting = node.max() + 1, (demands > ZERO) & ~supplied
    copy, arc = np.nonzero(open_arcs & ~supplied[:, point.heads])
    tails = np.append(node[copy, point.tails[arc]], node[wanting])
    heads = np.append(node[copy, point.heads[arc]], np.full(wanting.sum(), sink))
    # Arcs are rounded up and demands down, so that rounding starves nothing.
    wanted = np.floor(demands[wanting] * _UNIT * (1 - VIOLATION))
    room = np.append(np.ceil(point.drive[arc] * _UNIT), wanted)
    return _behind_the_cut(tails, heads, room, 0, sink)[node]


def starved_parts(tails: Ints, heads: Ints, room: Floats, demands: Floats) -> Bools:
    """The connected sets of nodes that the arcs from `START` cannot supply with their demands."""
    sink, wanting = len(demands), np.flatnonzero(demands > 0)
    unit = _UNIT / max(demands.sum(), ZERO)
    behind = _behind_the_cut(
        np.append(tails, wanting),
        np.append(heads, np.full(len(wanting), sink)),
        np.append(np.ceil(np.minimum(room * unit, _UNIT + 1)), np.floor(demands[wanting] * unit)),
        START,
        sink,
    )[:sink]
    within = behind[tails] & behind[heads]
    graph = csr_array((np.ones(within.sum()), (tails[within], heads[within])), shape=(sink, sink))
    part = connected_components(graph, directed=False)[1]
    return np.asarray(part == np.unique(part[behind])[:, None])


def _behind_the_cut(tails: Ints, heads: Ints, room: Floats, source: int, sink: int) -> Bools:
    """The nodes from which more could reach the sink, the last node, in a maximum flow."""
    tail, head, capacity = (part.astype(np.int32) for part in (tails, heads, room))
    graph = csr_array((capacity, (tail, head)), shape=(sink + 1,) * 2)
    residual = graph - maximum_flow(graph, source, sink).flow
    behind = np.zeros(sink + 1, dtype=np.bool_)
    behind[breadth_first_order((residual > 0).T, sink, return_predecessors=False)] = True
    return behind

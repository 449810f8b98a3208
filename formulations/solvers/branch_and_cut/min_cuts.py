"""Many small minimum cuts in one call."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from formulations.solvers.branch_and_cut.rows import VIOLATION, ZERO, Point
from instances.common.arrays import Bools, Floats, Ints

_UNIT = 2**20
"""A capacity of 1: SciPy's maximum flow takes whole numbers."""


def starved_sets(point: Point, sources: Ints, demands: Floats, open_arcs: Bools) -> Bools:
    """For each source, the least set of stops behind a cut that lets less through than they demand.

    `demands` has a row of stops for each source, and `open_arcs` a row of the point's arcs. The
    graphs are solved side by side as one, since a call costs more than a small flow does.
    """
    copies, stops = demands.shape
    first, top, sink = stops * np.arange(copies), copies * stops, copies * stops + 1
    copy, arc = np.nonzero(open_arcs)
    wanting = np.flatnonzero(demands > ZERO)
    tails = [first[copy] + point.tails[arc], np.full(copies, top), wanting]
    heads = [first[copy] + point.heads[arc], first + sources, np.full(len(wanting), sink)]
    # Arcs are rounded up and demands down, so that rounding starves nothing.
    room = [np.ceil(point.drive[arc] * _UNIT), np.full(copies, 2 * _UNIT)]
    room.append(np.floor(demands.ravel()[wanting] * _UNIT * (1 - VIOLATION)))
    tail, head, capacity = (np.concatenate(part).astype(np.int32) for part in (tails, heads, room))
    graph = csr_array((capacity, (tail, head)), shape=(sink + 1,) * 2)
    residual = graph - maximum_flow(graph, top, sink).flow
    behind = np.zeros(sink + 1, dtype=np.bool_)
    behind[breadth_first_order((residual > 0).T, sink, return_predecessors=False)] = True
    return behind[:top].reshape(copies, stops)

"""Which parts of a road map the truck can get to, and get home from."""

from collections import defaultdict
from itertools import pairwise, product

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from instances.common.arrays import Bools, Ints
from instances.geography.junctions import Arcs, node_pairs
from instances.geography.turns import NO_ARC, TurnGraph
from instances.importers.roads.network import RoadMap


def _directions(roads: RoadMap) -> tuple[Ints, Ints, Ints]:
    """The tail, head and segment of each direction in which a segment may be driven."""
    tail, head = roads.segments["tail"], roads.segments["head"]
    back = np.flatnonzero(~roads.segments["oneway"])
    return (
        np.append(tail, head[back]),
        np.append(head, tail[back]),
        np.append(range(len(tail)), back),
    )


def pieces_of(roads: RoadMap, connection: str) -> Ints:
    """Each vertex's piece: `strong` if the truck must also be able to return, else `weak`."""
    (tails, heads, _), size = _directions(roads), len(roads.points)
    graph = coo_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
    return np.asarray(connected_components(graph, connection=connection)[1])


def open_to_turns(roads: RoadMap, depot: int) -> Bools:
    """The segments that the forbidden turns do not cut off from the depot's vertex."""
    if not roads.turns:
        return np.ones(len(roads.segments), dtype=np.bool_)
    tail, head, segment = _directions(roads)
    street = node_pairs(roads.segments["tail"], roads.segments["head"])
    between = defaultdict(list)
    for arc in np.flatnonzero(np.isin(tail, [v for path in roads.turns for v in path])).tolist():
        between[tail[arc], head[arc]].append(arc)
    forbidden = [p for path in roads.turns for p in product(*(between[s] for s in pairwise(path)))]
    length = np.nan_to_num(roads.segments["length_m"], nan=1)[segment]
    local = np.zeros(len(tail), dtype=np.bool_)  # a stop that needs such a road may use it
    turns = TurnGraph(
        Arcs(len(roads.points), tail, head, length, local, street[segment]), forbidden, depot
    )
    (out, home), moves = turns.reach(), turns.graph.tocoo()
    there, back = (
        np.isin(street, street[segment[turns.arc[chosen & (turns.arc != NO_ARC)]]])
        for chosen in (out[moves.row], home[moves.col])
    )
    return there & back

"""A graph whose shortest paths keep the rules on turns and on roads for local traffic.

Its nodes are states of the truck. Most junctions are one state. One at which the way there matters
has a state to set out from, one to stop at, one for each arc that leads to it, and one for each
longer beginning of a forbidden turn.

Entering a road for local traffic weighs more than any drive takes. So a shortest path enters as
few as it can, and the rest of its weight is its time. To cross a through road is to enter anew.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from instances.common.arrays import Bools, Floats, Ints
from instances.geography.contraction import fastest_arcs
from instances.geography.junctions import (
    Arcs,
    dead_ends,
    links,
    tempting_turns,
    through_roads,
    touched,
)

NO_ARC = -1
_TURN_AT_DEPOT = 64  # entries: the last resort, between stops that no lawful way joins

Path = tuple[int, ...]


class Moves(NamedTuple):
    """Steps from state to state, each along an arc or `NO_ARC`."""

    tail: Ints
    head: Ints
    arc: Ints
    entries: Ints


class TurnGraph:
    """A way from node `a` to node `b` is a path from state `a` to state `stop[b]`."""

    def __init__(self, arcs: Arcs, forbidden: Collection[Path], depot: int) -> None:
        self._depot, self.stop, self.entry_s = depot, np.arange(arcs.size), np.inf
        if not (forbidden or arcs.local.any()):
            self.graph, self.arc = fastest_arcs(arcs.size, arcs.tail, arcs.head, arcs.time_s)
            return
        moves, self.stop = _lawful_moves(arcs, set(forbidden))
        if self.stop[depot] != depot:
            turn = (self.stop[depot], depot, NO_ARC, _TURN_AT_DEPOT)
            moves = Moves(*map(np.append, moves, turn))
        time_s = np.append(arcs.time_s, 0.0)[moves.arc]
        self.entry_s = 2.0 ** np.ceil(np.log2(time_s.sum() + 2))
        weight = time_s + moves.entries * self.entry_s
        size = 1 + max(moves.tail.max(), moves.head.max(), self.stop.max())
        self.graph, kept = fastest_arcs(size, moves.tail, moves.head, weight)
        self.arc = moves.arc[kept]

    def times(self, weights: Floats) -> Floats:
        """The drive times of paths that have these weights."""
        return weights if np.isinf(self.entry_s) else np.fmod(weights, self.entry_s)

    def reach(self) -> tuple[Bools, Bools]:
        """The states that the truck can get to from the depot, and those that lead home."""
        home = self.stop[self._depot]
        return _reached(self.graph, self._depot), _reached(self.graph.T.tocsr(), home)

    def on_road(self) -> Bools:
        """The nodes that the truck can drive to from the depot, and back from."""
        out, home = self.reach()
        return out[self.stop] & home[: len(self.stop)]


def _reached(graph: csr_array, start: int) -> Bools:
    found = np.zeros(graph.shape[0], dtype=np.bool_)
    found[breadth_first_order(graph, start, return_predecessors=False)] = True
    return found


def _lawful_moves(arcs: Arcs, forbidden: set[Path]) -> tuple[Moves, Ints]:
    """The moves, and each node's state to stop at."""
    link = links(arcs)
    dead_end = dead_ends(arcs, link)
    within = touched(arcs, arcs.local & ~link) & ~touched(arcs, ~arcs.local & ~link)
    local = np.where(link, within[arcs.tail] | within[arcs.head], arcs.local)
    within |= touched(arcs, link & local)
    ruled = touched(arcs, local)
    ruled[arcs.head[[arc for path in forbidden for arc in path[:-1]]]] = True
    split = tempting_turns(arcs, ruled, dead_end)

    arriving = np.flatnonzero(split[arcs.head])
    begun = sorted({path[:n] for path in forbidden for n in range(2, len(path))})
    after = arcs.head.copy()
    after[arriving] = arcs.size + np.arange(len(arriving))
    state_of = {path[:1]: int(after[path[0]]) for path in forbidden}
    state_of |= {path: arcs.size + len(arriving) + n for n, path in enumerate(begun)}
    came_by = np.append(arriving, [path[-1] for path in begun]).astype(np.int64)
    node = np.append(np.arange(arcs.size), arcs.head[came_by])
    last = np.append(np.full(arcs.size, NO_ARC), came_by)

    first, tail, arc = _ways_on(arcs, node)
    head = after[arc]
    u_turn = (last[tail] != NO_ARC) & (arcs.street[last[tail]] == arcs.street[arc])
    allowed = ~u_turn | dead_end[node[tail]]
    for path, state in state_of.items():
        for move in range(first[state], first[state + 1]):
            endings = [(*path[n:], int(arc[move])) for n in range(len(path))]
            allowed[move] &= forbidden.isdisjoint(endings)
            head[move] = next((state_of[e] for e in endings if e in state_of), head[move])

    stop = np.where(split, len(node) + np.cumsum(split) - 1, np.arange(arcs.size))
    stopping = np.flatnonzero(split[node])
    tail, head = np.append(tail[allowed], stopping), np.append(head[allowed], stop[node[stopping]])
    arc = np.append(arc[allowed], np.full(len(stopping), NO_ARC))
    local = np.append(local, False)
    inside = local[last] & ~through_roads(arcs)[node]
    moves = Moves(tail, head, arc, (local[arc] & ~inside[tail]).astype(np.int64))
    return _leaving_freely(moves, inside, local[arc], within[node], stop.max() + 1), stop


def _ways_on(arcs: Arcs, node: Ints) -> tuple[Ints, Ints, Ints]:
    """Every pair of a state and an arc that leaves its node, and where each state's pairs begin."""
    order = np.argsort(arcs.tail, kind="stable")
    leaving = np.bincount(arcs.tail, minlength=arcs.size)
    first = np.append(0, np.cumsum(leaving[node]))
    state = np.repeat(np.arange(len(node)), leaving[node])
    offset = (np.cumsum(leaving) - leaving)[node] - first[:-1]
    return first, state, order[np.arange(len(state)) + offset[state]]


def _leaving_freely(moves: Moves, inside: Bools, local: Bools, within: Bools, size: int) -> Moves:
    """Add copies of the states `inside` local roads, for a truck that set out `within` them.

    To stop among the same roads counts as an entry too, so that a faster way round them can win.
    """
    copy = np.arange(size)
    copy[np.flatnonzero(inside)] = size + np.arange(inside.sum())
    sets_out = local & within[moves.tail] & ~inside[moves.tail]
    own = moves._replace(
        head=np.where(sets_out, copy[moves.head], moves.head), entries=moves.entries * ~sets_out
    )
    tail, head, arc, _ = (column[inside[moves.tail]] for column in moves)
    copies = (copy[tail], copy[head], arc, (arc == NO_ARC) & within[tail])
    return Moves(*map(np.append, own, copies))

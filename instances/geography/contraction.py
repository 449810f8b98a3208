"""A smaller road graph with the same drive times between the stops, for when searches are many.

Each round bypasses junctions that are not next to each other with shortcuts between their
neighbours, and then drops the arcs that a way through one other node makes needless.
"""

import numpy as np
from scipy.sparse import csr_array

from instances.common.arrays import Bools, Floats, Ints

_MOST_SHORTCUTS = 150  # for one junction; past that the graph grows denser than it grows smaller
_WORTH_A_ROUND = 4  # searches times junctions bypassed, for each arc that the round must handle
_LEAST_WORK = 2_000_000  # searches times nodes: less is done in a moment anyway
_MOST_PAIRS = 2**21  # of arcs, in memory at once


def fastest_arcs(size: int, tail: Ints, head: Ints, time_s: Floats) -> tuple[csr_array, Ints]:
    """The graph of these arcs, and which it kept. A sparse matrix would add parallel arcs up."""
    key = tail.astype(np.int64) * size + head
    order = np.argsort(key, kind="stable")
    first = np.diff(key[order], prepend=-1) != 0
    group = np.cumsum(first) - 1
    fastest = time_s[order] == np.minimum.reduceat(time_s[order], np.flatnonzero(first))[group]
    kept = order[fastest][np.diff(group[fastest], prepend=-1) != 0]
    row_start = np.searchsorted(key[kept], np.arange(size + 1) * size).astype(np.int32)
    return csr_array((time_s[kept], head[kept].astype(np.int32), row_start), (size, size)), kept


def contracted(graph: csr_array, stops: Ints, eager: bool = False) -> tuple[csr_array, Ints]:
    """The graph without most of the other nodes, and the stops' indices in it.

    Be `eager` for a graph of turns, which has many states that are cheap to bypass.
    """
    while len(stops) * graph.shape[0] * (20 if eager else 1) > _LEAST_WORK:
        bypassed = _junctions_to_bypass(graph, stops)
        if len(stops) * bypassed.sum() <= _WORTH_A_ROUND * graph.nnz:
            break
        graph = _pruned(_without(graph, bypassed))
        stops = np.cumsum(~bypassed)[stops] - 1
    return graph, stops


def _tails(graph: csr_array) -> Ints:
    return np.repeat(np.arange(graph.shape[0]), np.diff(graph.indptr))


def _junctions_to_bypass(graph: csr_array, stops: Ints) -> Bools:
    """Nodes that need few shortcuts, no two of them neighbours."""
    size = graph.shape[0]
    shortcuts = np.diff(graph.indptr) * np.bincount(graph.indices, minlength=size)
    # Ties are broken in a scrambled order: in the order of a street, only its first node would win.
    rank = shortcuts + np.random.default_rng(0).permutation(size) / size
    open_ = shortcuts <= _MOST_SHORTCUTS
    open_[stops] = False
    chosen = np.zeros(size, dtype=np.bool_)
    arcs = np.array([_tails(graph), graph.indices])
    arcs = arcs[:, arcs[0] != arcs[1]]
    for _ in range(3):
        tail, head = arcs = arcs[:, open_[arcs].all(axis=0)]
        best = open_.copy()
        best[np.where(rank[tail] > rank[head], tail, head)] = False
        chosen |= best
        open_[best] = open_[tail[best[head]]] = open_[head[best[tail]]] = False
    return chosen


def _continuations(graph: csr_array, arcs: Ints) -> tuple[Ints, Ints]:
    """Every pair of one of these arcs and an arc that leaves its head."""
    head = graph.indices[arcs]
    count = graph.indptr[head + 1] - graph.indptr[head]
    offset = np.repeat(graph.indptr[head] - (np.cumsum(count) - count), count)
    return np.repeat(arcs, count), np.arange(len(offset)) + offset


def _without(graph: csr_array, bypassed: Bools) -> csr_array:
    tail, head, time = _tails(graph), graph.indices, graph.data
    into, out = _continuations(graph, np.flatnonzero(bypassed[head]))
    tail, head = np.concatenate([tail, tail[into]]), np.concatenate([head, head[out]])
    time = np.concatenate([time, time[into] + time[out]])
    kept = ~bypassed[tail] & ~bypassed[head] & (tail != head)
    number = np.cumsum(~bypassed) - 1
    return fastest_arcs(number[-1] + 1, number[tail[kept]], number[head[kept]], time[kept])[0]


def _pruned(graph: csr_array) -> csr_array:
    """Without each arc that two shorter ones replace: being shorter, they do not rely on it."""
    size, tail, head, time = graph.shape[0], _tails(graph), graph.indices, graph.data
    key, needed = tail * size + head, np.ones(graph.nnz, dtype=np.bool_)
    longest = np.zeros(size)
    np.maximum.at(longest, tail, time)
    batches = 1 + np.diff(graph.indptr)[head].sum() // _MOST_PAIRS
    for arcs in np.array_split(np.flatnonzero(time < longest[tail]), batches):
        first, second = _continuations(graph, arcs)
        short = time[first] + time[second] <= longest[tail[first]]
        first, second = first[short], second[short]
        wanted = tail[first] * size + head[second]
        direct = np.minimum(np.searchsorted(key, wanted), len(key) - 1)
        replaced = (key[direct] == wanted) & (time[first] + time[second] <= time[direct])
        needed[direct[replaced & (np.maximum(time[first], time[second]) < time[direct])]] = False
    return fastest_arcs(size, tail[needed], head[needed], time[needed])[0]

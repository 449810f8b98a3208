"""Edge assembly crossover (Nagata and Kobayashi, 2013), on rings with symmetric distances.

The legs that only one of two rings has fall into cycles that alternate between the two. A child is
the host with one cycle's legs exchanged, and with the smaller rings that this leaves joined up.
"""

from typing import Any, NamedTuple

import numpy as np

from heuristics.kernels.compiling import kernel, pasted, subroutine
from heuristics.kernels.rng import RandomNumberGenerator, below, new_rng
from heuristics.kernels.stitching import onward, swap_side
from instances.common.arrays import Floats, Ints

_CHILDREN = 30
_NEIGHBOURS = 10
_GONE = -1
_IN: Any = np.int64(1)
_OUT: Any = np.int64(-1)


class Rings(NamedTuple):
    """A population. A ring is the two nodes beside each node."""

    distance: Any
    near: Ints
    sides: Any
    uses: Any
    """For each two nodes, how many rings have a leg between them."""
    entropy: Floats
    """A leg's share in the population's entropy, by its uses."""


class Scratch(NamedTuple):
    """One thread's room."""

    trial: Any
    order: Ints
    position: Ints
    unused: Any
    """The host's and the donor's legs that are in no cycle yet."""
    seen: Any
    path: Ints
    cycles: Ints
    starts: Ints
    cuts: Ints
    """The host's positions after which the trial is cut. They end its pieces."""
    ring: Ints
    """By piece: the ring that it is in."""
    size: Ints
    marks: Ints
    touched: Ints
    counts: Ints
    """Of the touched nodes, and of the marks used."""
    change: Floats
    """The trial's, in length and in entropy."""
    rng: RandomNumberGenerator


def new_scratch(nodes: int, seed: int) -> Scratch:
    """For rings of so many nodes."""

    def room(*shape: int) -> Any:
        return np.zeros(shape, dtype=np.int64)

    host = (room(nodes, 2), room(nodes), room(nodes), room(2, nodes, 2), room(2, nodes) + _GONE)
    lists = (room(4 * nodes + 1) for _ in range(7))
    rest: Any = (*lists, room(16 * nodes), room(2), np.zeros(2), new_rng(seed))
    return Scratch(*host, *rest)


@kernel
def mate(rings: Rings, pairs: Ints, children: Any, gains: Floats, own: Scratch) -> None:
    """For each host and donor, the child that gains most for the entropy that it costs."""
    for pair in range(len(pairs)):
        number, best = pairs[pair, 0], 0.0
        host = rings.sides[number]
        _lay_out(host, own)
        cycles = _alternating_cycles(host, rings.sides[pairs[pair, 1]], own)
        first, stride = below(own.rng, max(cycles, 1)), max(cycles / _CHILDREN, 1.0)
        for turn in range(min(cycles, _CHILDREN)):
            cycle = (first + int(turn * stride)) % cycles
            nodes = own.cycles[own.starts[cycle] : own.starts[cycle + 1]]
            own.counts[0], own.change[0], own.change[1] = 0, 0.0, 0.0
            _join_up(rings, own, nodes, _exchange(rings, own, nodes))
            merit = -own.change[0] / max(-own.change[1], 1e-9)
            if merit > best:
                best, gains[number] = merit, -own.change[0]
                for node in range(len(host)):
                    _copy(own.trial, children[number], node)
            for node in own.touched[: own.counts[0]]:
                _copy(host, own.trial, node)


def _copy(source: Any, target: Any, node: int) -> None:
    target[node, 0], target[node, 1] = source[node, 0], source[node, 1]


@pasted
def _lay_out(host: Any, own: Scratch) -> None:
    last, node = int(host[0, 0]), 0
    for position in range(len(host)):
        own.order[position], own.position[node] = node, position
        _copy(host, own.trial, node)
        last, node = node, onward(host, last, node)


@pasted
def _alternating_cycles(host: Any, donor: Any, own: Scratch) -> int:
    """Walk at random, and list a cycle, from a leg of the host on, whenever the walk closes one."""
    unused, path, count = own.unused, own.path, 0
    for node in range(len(host)):
        for side in range(2):
            ours, theirs = host[node, side], donor[node, side]
            unused[0, node, side] = _GONE if ours in (donor[node, 0], donor[node, 1]) else ours
            unused[1, node, side] = _GONE if theirs in (host[node, 0], host[node, 1]) else theirs
    for start in range(len(host)):
        top, path[0], own.seen[0, start] = 0, start, 0
        while top or max(unused[0, start, 0], unused[0, start, 1]) != _GONE:
            legs, node, side = unused[top % 2], path[top], below(own.rng, 2)
            other = legs[node, side] if legs[node, side] != _GONE else legs[node, 1 - side]
            swap_side(legs, node, other, _GONE)
            swap_side(legs, other, node, _GONE)
            top += 1
            path[top], before = other, own.seen[top % 2, other]
            if before == _GONE:
                own.seen[top % 2, other] = top
                continue
            for step in range(top - before):
                own.cycles[own.starts[count] + step] = path[before + before % 2 + step]
                own.seen[(before + step) % 2, path[before + step]] = _GONE if step else before
            own.starts[count + 1] = own.starts[count] + top - before
            count, top = count + 1, before
        own.seen[0, start] = _GONE
    return count


@subroutine
def _change_leg(rings: Rings, own: Scratch, one: int, other: int, sign: int) -> None:
    """Put a leg `_IN` the trial, or take it `_OUT`."""
    for node, beside in ((one, other), (other, one)):
        swap_side(own.trial, node, _GONE if sign > 0 else beside, beside if sign > 0 else _GONE)
        own.touched[own.counts[0]] = node
        own.counts[0] += 1
    uses = rings.uses[one, other]
    own.change[0] += sign * rings.distance[one, other]
    own.change[1] += rings.entropy[max(uses + sign, 0)] - rings.entropy[uses]


def _piece_of(own: Scratch, pieces: int, node: int) -> int:
    low, high = 0, pieces
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if own.cuts[middle] < own.position[node] else (low, middle)
    return low % pieces


@pasted
def _exchange(rings: Rings, own: Scratch, nodes: Ints) -> int:
    """Exchange a cycle's legs, and find which pieces of the host form each ring, and how many."""
    pieces, total, count = len(nodes) // 2, len(own.order), 0
    for piece in range(pieces):
        one, other = own.position[nodes[2 * piece]], own.position[nodes[2 * piece + 1]]
        cut, at = min(one, other) if abs(one - other) == 1 else total - 1, piece
        while at and own.cuts[at - 1] > cut:
            own.cuts[at], at = own.cuts[at - 1], at - 1
        own.cuts[at], own.ring[piece] = cut, _GONE
        _change_leg(rings, own, nodes[2 * piece], nodes[2 * piece + 1], _OUT)
    for at in range(1, len(nodes), 2):
        _change_leg(rings, own, nodes[at], nodes[(at + 1) % len(nodes)], _IN)
    for first in range(pieces):
        piece, node, own.size[first] = first, own.order[own.cuts[first]], 0
        last, count = own.trial[node, 0], count + int(own.ring[first] == _GONE)
        while own.ring[piece] == _GONE:
            begin, end = (own.cuts[(piece - 1) % pieces] + 1) % total, own.cuts[piece]
            own.ring[piece] = first
            own.size[first] += (end - begin) % total + 1
            if begin != end:
                far, step = (begin, 1) if node == own.order[end] else (end, -1)
                last, node = own.order[(far + step) % total], own.order[far]
            last, node = node, onward(own.trial, last, node)
            piece = _piece_of(own, pieces, node)
    return count


@pasted
def _join_up(rings: Rings, own: Scratch, nodes: Ints, count: int) -> None:
    """Join the smallest ring to another by the cheapest exchange of two legs, until all are one."""
    pieces = len(nodes) // 2
    for _ in range(count - 1):
        least = own.ring[0]
        for ring in own.ring[:pieces]:
            least = ring if own.size[ring] < own.size[least] else least
        members, node = own.path[: own.size[least]], own.order[own.cuts[least]]
        own.counts[1] += 1
        last = own.trial[node, 0]
        for at in range(len(members)):
            members[at], own.marks[node] = node, own.counts[1]
            last, node = node, onward(own.trial, last, node)
        best = (np.inf, 0, 0, 0, 0)
        for attempt in range(2):  # a ring far from all others is tried with the cycle's nodes
            for node in members[: len(members) if best[0] == np.inf else 0]:
                for other in nodes if attempt else rings.near[node, :_NEIGHBOURS]:
                    if own.marks[other] != own.counts[1]:
                        best = _cheaper(rings.distance, own.trial, node, other, best)
        _, one, beside, other, next_to = best
        legs = ((one, beside), (other, next_to), (one, other), (beside, next_to))
        for leg in range(4):
            _change_leg(rings, own, legs[leg][0], legs[leg][1], _IN if leg > 1 else _OUT)
        joined = own.ring[_piece_of(own, pieces, other)]
        own.size[joined] += own.size[least]
        for piece in range(pieces):
            own.ring[piece] = joined if own.ring[piece] == least else own.ring[piece]


def _cheaper(distance: Any, sides: Any, one: int, other: int, best: Any) -> Any:
    for beside in (sides[one, 0], sides[one, 1]):
        for next_to in (sides[other, 0], sides[other, 1]):
            cost = distance[one, other] + distance[beside, next_to]
            cost -= distance[one, beside] + distance[other, next_to]
            if cost < best[0]:
                best = (float(cost), one, beside, other, next_to)
    return best

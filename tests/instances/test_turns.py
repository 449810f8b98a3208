"""Forbidden turns and local roads in an instance, against a plain search over whole histories."""

import heapq
import random
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest

import gotplan
from gotplan import Instance


def instance_of(roads, turns=(), stops=""):
    names = sorted({end for road in roads for end in (road["from"], road["to"])})
    return Instance(
        nodes=[{"id": name, "kind": "depot" if name == "A" else "plain"} for name in names],
        roads=roads,
        forbidden_turns=[{"at": at, "roads": numbers} for at, *numbers in turns],
        parcels=[{"id": name, "node": name, "drone": False} for name in stops],
    )


def roads_of(text):
    """`AB1` takes 1 s; `>` makes it one-way and `*` local."""
    return [
        {"from": w[0], "to": w[1], "time_s": int(w[2:].strip(">*")), "oneway": ">" in w}
        | {"local": "*" in w}
        for w in text.split()
    ]


def way(roads, turns, ends):
    network = gotplan.prepare(instance := instance_of(roads_of(roads), turns)).network
    names = [node.id for node in instance.nodes]
    start, end = map(names.index, ends)
    time_s = network.drive_times(np.array([start, end]))[0, 1]
    return "".join(names[node] for node in network.leg(start, end, time_s).nodes), time_s


@pytest.mark.parametrize(
    ("roads", "turns", "expected"),
    [
        ("AB1 BC1 BD1 DE1 EF1 FD1", [("B", 0, 1)], [("ABDEFDBC", 7), ("ABDFEDBC", 7)]),
        ("AB1 BC1 BD1 DE5", [("B", 0, 1)], [("ABDEDBC", 14)]),
        ("AB1 BC1 BD0 AC9", [("B", 0, 1)], [("AC", 9)]),
        ("AB1 BD1 DC1 AC9", [("B", 0, 1, 2)], [("AC", 9)]),
        ("AB1 BD1 DC1 AC9", [("D", 2, 1, 0)], [("ABDC", 3)]),
        ("AB1* BC1* AC9", [], [("AC", 9)]),
        ("AB1* BD1 DC1* DE4 EC4", [], [("ABDEC", 10)]),
        ("AB1* BC1* BD4 DC4", [], [("ABDC", 9)]),
        ("AB1* BD9* DC1* BE1 ED1", [], [("ABEDC", 4)]),
    ],
)
def test_the_lawful_way(roads, turns, expected):
    assert way(roads, turns, "AC") in expected


def test_a_node_behind_a_forbidden_turn_is_off_the_road():
    instance = instance_of(roads_of("AB1 BC1"), [("B", 0, 1)], "BC")
    assert gotplan.prepare(instance).parcel_ids == ("B",)


def test_stops_that_no_lawful_way_joins_are_joined_through_the_depot():
    assert way("AB1 AC2", [("A", 0, 1)], "BC") == ("BAC", 3)


@pytest.mark.parametrize(
    ("turn", "message"),
    [(("B", 0, 7), "there is no road 7"), (("A", 0, 1), 'joins "B" and "C", not "A"')],
)
def test_a_turn_must_follow_the_roads(turn, message):
    with pytest.raises(ValueError, match=rf"forbidden_turns\[0\].roads\[1\]: .*{message}"):
        instance_of(roads_of("AB1 BC1"), [turn])


def random_map(rng):
    names = [chr(ord("A") + n) for n in range(24)]
    pairs = {(names[max(0, n - rng.randint(1, 4))], names[n]) for n in range(1, len(names))}
    pairs |= {tuple(sorted(rng.sample(names, 2))) for _ in range(rng.randint(0, 8))}
    share = rng.choice([0, 0.15])
    roads = [
        {"from": a, "to": b, "time_s": rng.randint(1, 9), "oneway": rng.random() < 0.1}
        | {"local": rng.random() < share}
        for a, b in sorted(pairs)
    ]
    out = {name: {} for name in names}
    for number, road in enumerate(roads):
        out[road["from"]][road["to"]] = number
        if not road["oneway"]:
            out[road["to"]][road["from"]] = number
    banned = set()
    for _ in range(rng.randint(1, 5)):
        path = [rng.choice(names)]
        while len(path) < rng.choice([3, 4, 5]) and out[path[-1]]:
            path.append(rng.choice(list(out[path[-1]])))
        if len(path) > 2:
            banned.add(tuple(path))
    return roads, out, banned


def may_go_on(path, out, banned):
    u_turn = len(path) > 2 and path[-1] == path[-3] and len(out[path[-2]]) > 1
    return not u_turn and not any(path[-n:] in banned for n in (3, 4, 5))


def plain_search(start, roads, out, banned):
    """The time to each node, over the fewest entries into local roads."""
    public = {end for r in roads if not r["local"] for end in (r["from"], r["to"])}
    open_to_all = nx.DiGraph((a, b) for a in out for b in out[a] if not roads[out[a][b]]["local"])
    through = max(nx.strongly_connected_components(open_to_all), key=len)
    queue, seen, best = [(0, 0, (start,), "own" if start not in public else "")], set(), {}
    while queue:
        entries, time_s, path, inside = heapq.heappop(queue)
        if (path, inside) in seen:
            continue
        seen.add((path, inside))
        cost = (entries + (inside == "own" and path[-1] not in public and len(path) > 1), time_s)
        best[path[-1]] = min(best.get(path[-1], cost), cost)
        inside = "" if path[-1] in through else inside
        for node, number in out[path[-1]].items():
            if may_go_on((*path, node), out, banned):
                now = (inside or "entered") if roads[number]["local"] else ""
                cost = (entries + bool(now and not inside), time_s + roads[number]["time_s"])
                heapq.heappush(queue, (*cost, (*path, node)[-4:], now))
    return {node: time_s for node, (_, time_s) in best.items()}


@pytest.mark.parametrize("seed", range(40))
def test_times_and_legs_match_a_plain_search(seed):
    roads, out, banned = random_map(rng := random.Random(seed))
    turns = [(path[1], *(out[a][b] for a, b in pairwise(path))) for path in banned]
    network, names = gotplan.prepare(instance_of(roads, turns)).network, list(out)
    best = {name: plain_search(name, roads, out, banned) for name in names}
    assert network.on_road.tolist() == [name in best["A"] and "A" in best[name] for name in names]
    nodes = np.flatnonzero(network.on_road)
    times = network.drive_times(nodes)
    for (i, a), (j, b) in product(enumerate(nodes), repeat=2):
        if names[b] in best[names[a]]:
            assert times[i, j] == best[names[a]][names[b]]
            if rng.random() < 0.1:
                leg = network.leg(a, b, times[i, j])
                path = tuple(names[node] for node in leg.nodes)
                assert all(may_go_on(path[:n], out, banned) for n in range(len(path) + 1))
                assert leg.roads == [out[a][b] for a, b in pairwise(path)]
                assert sum(roads[road]["time_s"] for road in leg.roads) == times[i, j]

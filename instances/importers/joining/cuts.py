"""Cutting an instance's roads where the truck stops for a parcel, and mending them exactly."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from instances.geography.coordinates import straight_lengths
from instances.importers.inputs.layers import Json
from instances.importers.joining.snapping import Cuts, through_cuts
from instances.importers.joining.stored import Line, directions, is_link
from instances.importers.roads.network import RoadMap

_SHARED_OUT = ("length_m", "time_s")


def cut_roads(
    records: Json, roads: RoadMap, lines: Sequence[Line], cuts: Cuts, stops: Mapping[int, str]
) -> Json:
    """`roads` and `forbidden_turns`, with each road in parts between the vertices in `stops`."""
    cut: list[Json] = []
    parts = []
    for road, line in zip(records.get("roads", ()), lines, strict=True):
        first = len(cut)
        if any(v in stops for v in line[1:-1]) or any(step in cuts for step in pairwise(line)):
            cut += _parts(road, through_cuts(line, cuts), set(line), roads, stops)
        else:
            cut.append(road)
        parts.append(range(first, len(cut)))
    vertex = {node["id"]: number for number, node in enumerate(records["nodes"])}
    turns = []
    for turn in records.get("forbidden_turns", ()):
        signs = directions(vertex[turn["at"]], turn["roads"], lines)
        before, *middle, after = (parts[n][::s] for n, s in zip(turn["roads"], signs, strict=True))
        turns.append(turn | {"roads": [before[-1], *(n for own in middle for n in own), after[0]]})
    return {"roads": cut} | ({"forbidden_turns": turns} if turns else {})


def _parts(
    road: Json, line: Line, own: Collection[int], roads: RoadMap, stops: Mapping[int, str]
) -> Iterator[Json]:
    crs, points = roads.frame.crs, roads.points[line]
    along = np.cumsum([0, *straight_lengths(crs, points[:-1], points[1:])])
    ends = [0, *(n for n in range(1, len(line) - 1) if line[n] in stops), len(line) - 1]
    names = [road["from"], *(stops[line[n]] for n in ends[1:-1]), road["to"]]
    totals = {key: road[key] for key in _SHARED_OUT if road.get(key) is not None}
    totals = totals or {"length_m": straight_lengths(crs, points[:1], points[-1:]).item()}
    # The marks are rounded, and not the parts, so that the parts add up to the whole.
    shares = along[ends[:-1]] / along[-1]
    amounts = {
        key: np.diff([*(total * shares).round(3).clip(max=total), total]).round(6).tolist()
        for key, total in totals.items()
    }
    rules = {key: value for key, value in road.items() if key != "via"}
    for number, (start, end) in enumerate(pairwise(ends)):
        # A bend at a stop is kept as one, so that mending need not guess which stops were bends.
        bends = [n for n in range(start + 1, min(end + 1, len(line) - 1)) if line[n] in own]
        part = rules | {"from": names[number], "to": names[number + 1]}
        part |= {key: values[number] for key, values in amounts.items()}
        yield part | ({"via": points[bends].tolist()} if bends else {})


def mended_roads(records: Json, stops: Collection[str]) -> Json:
    """`roads` and `forbidden_turns` without these nodes, but for those that an edit now needs."""
    roads, turns = records.get("roads", []), records.get("forbidden_turns", [])
    in_turns = {number for turn in turns for number in turn["roads"]}
    degree = Counter(road[end] for road in roads for end in ("from", "to"))
    kept = {
        number: road
        for number, road in enumerate(roads)
        if number in in_turns
        or not (is_link(road) and road["to"] in stops and degree[road["to"]] == 1)
    }
    # Both directions of a street may be roads of their own, and are then cut at the same node.
    joints = {
        a: one["to"] for (a, one), (_, other) in pairwise(kept.items()) if _continues(one, other)
    }
    degree = Counter(road[end] for road in kept.values() for end in ("from", "to"))
    passed = {node for node, count in Counter(joints.values()).items() if 2 * count == degree[node]}
    passed = passed.intersection(stops) - {turn["at"] for turn in turns}
    whole: list[Json] = []
    index, is_joint = {}, False
    for number, road in kept.items():
        whole.append(_joined(whole.pop(), road) if is_joint else road)
        index[number], is_joint = len(whole) - 1, joints.get(number) in passed
    turns = [turn | {"roads": _merged(turn["roads"], index)} for turn in turns]
    return ({"roads": whole} if roads else {}) | ({"forbidden_turns": turns} if turns else {})


def _continues(one: Json, other: Json) -> bool:
    differing = {key for key in one if one[key] != other.get(key)}
    return (
        one["to"] == other["from"]
        and one.keys() ^ other.keys() <= {"via"}
        and differing <= {"from", "to", "via", *_SHARED_OUT}
    )


def _joined(one: Json, other: Json) -> Json:
    sums = {key: round(one[key] + other[key], 6) for key in _SHARED_OUT if one.get(key) is not None}
    via = [*one.get("via", ()), *other.get("via", ())]
    return one | sums | {"to": other["to"]} | ({"via": via} if via else {})


def _merged(numbers: Sequence[int], index: Mapping[int, int]) -> list[int]:
    """One road twice in a row is a U-turn; two parts of it are not."""
    onward = (index[b] for a, b in pairwise(numbers) if a == b or index[a] != index[b])
    return [index[numbers[0]], *onward]

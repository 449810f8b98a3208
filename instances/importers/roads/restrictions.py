"""OpenStreetMap's turn restrictions, as paths of vertices."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from instances.importers.roads.access import Tags, clauses, holds, values
from instances.importers.roads.rules import RoadRules

_VAN_T = 3.5  # up to here a truck is no heavy goods vehicle, and shares no exception for one
_KINDS = ("hgv", "goods", "motorcar", "motorvehicle", "vehicle", "")

Path = tuple[int, ...]


class Restriction(NamedTuple):
    """A relation's sign, such as `no_left_turn`, and its members' ids."""

    sign: str
    from_ways: list[int]
    via_nodes: list[int]
    via_ways: list[int]
    to_ways: list[int]


def sign_for_truck(tags: Tags, rules: RoadRules) -> str | None:
    """The sign that binds the truck. One that does so at some times is kept at all times."""
    exempt = {"goods", "motor_vehicle", "vehicle"}
    if rules.truck_weight_t is None or rules.truck_weight_t > _VAN_T:
        exempt.add("hgv")
    excepted = ";".join(values(tags.get("except"))).replace(",", ";").split(";")
    if exempt & {name.strip() for name in excepted}:
        return None
    if tags["type"].replace("_", "").partition(":")[2] not in _KINDS:
        return None
    for kind in _KINDS:
        conditional = clauses(tags.get(f"restriction{kind}conditional"))
        signs = [sign for sign, condition in conditional if holds(condition, rules) is not False]
        for sign in values(tags.get(f"restriction{kind}")) + signs:
            if sign.startswith(("no_", "only_")) and not sign.endswith("_on_red"):
                return sign
    return None


def paths_of(restriction: Restriction, ways: Mapping[int, Sequence[int]]) -> Iterator[Path]:
    """The nodes from the last one before the via to the first one after it, for each reading."""
    if any(way not in ways for way in restriction.via_ways):
        return
    lines = [ways[way] for way in restriction.via_ways]
    if lines:
        starts = dict.fromkeys(end for line in lines for end in (line[0], line[-1]))
        vias = [via for start in starts if (via := _joined(start, lines))]
    else:
        vias = [(node,) for node in restriction.via_nodes[:1]]
    for via in vias:
        for source in restriction.from_ways:
            for target in restriction.to_ways:
                for before in _beside(via[0], ways.get(source, ())):
                    for after in _beside(via[-1], ways.get(target, ())):
                        on_one_way = source == target and not lines
                        if not on_one_way or (before == after) == ("u_turn" in restriction.sign):
                            yield (before, *via, after)


def _joined(start: int, lines: Sequence[Sequence[int]]) -> Path | None:
    """The lines end to end from a node, in whichever order they fit."""
    path, left = [start], list(lines)
    while line := next((line for line in left if path[-1] in (line[0], line[-1])), None):
        left.remove(line)
        path += line[1:] if line[0] == path[-1] else line[-2::-1]
    return None if left else tuple(path)


def _beside(node: int, line: Sequence[int]) -> list[int]:
    at = [n for n, own in enumerate(line) if own == node]
    return [line[n + step] for n in at for step in (-1, 1) if 0 <= n + step < len(line)]

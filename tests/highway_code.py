"""Whether a leg keeps the rules of an OpenStreetMap file, judged without the import's code.

It lays the leg over the file's own ways, by position and length, and reads their tags afresh.
"""

import re
from collections import defaultdict
from itertools import groupby, pairwise
from typing import NamedTuple

import networkx as nx
import osmium
import shapely
from pyproj import Geod

STREETS = "motorway trunk primary secondary tertiary"
STREETS = {*STREETS.split(), *(f"{kind}_link" for kind in STREETS.split())}
STREETS |= {"unclassified", "residential", "living_street", "service", "road"}
GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate", "cattle_grid", "toll_booth", "kerb"}
GATES |= {"border_control", "entrance", "height_restrictor", "no"}
GEOD = Geod(ellps="WGS84")


class Truck(NamedTuple):
    weight_t: float = 0
    height_m: float = 0


def permission(tags, truck):
    """`yes`, `local` or `no`; None if no sign says."""
    for key, own in (("maxweight", truck.weight_t), ("maxheight", truck.height_m)):
        if re.fullmatch(r"[\d.]+", tags.get(key, "")) and own > float(tags[key]):
            return "no"
    if tags.get("locked") == "yes":
        return "no"
    for key in ("hgv", "goods", "motorcar", "motor_vehicle", "vehicle", "access"):
        if (value := tags.get(key, tags.get(f"access:{key}", "unknown"))) != "unknown":
            words = set(value.replace(" ", "").split(";"))
            if words & {"yes", "permissive", "designated", "official"}:
                return "yes"
            return "local" if words & {"destination", "delivery", "customers"} else "no"
    return None


def way_permission(tags, truck, forward):
    implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
    oneway = tags.get("oneway", "yes" if implied else "no")
    if oneway == ("-1" if forward else "yes") or tags.get("area") == "yes":
        return "no"
    if tags["highway"] in STREETS or (tags["highway"], tags.get("tracktype")) == (
        "track",
        "grade1",
    ):
        return permission(tags, truck) or "yes"
    return (tags["highway"] in ("track", "pedestrian") and permission(tags, truck)) or "no"


class HighwayCode:
    def __init__(self, path, instance, truck=Truck()):  # noqa: B008
        self.instance, self.tags, self.barriers, self.restrictions = instance, {}, {}, []
        lines, position = self._read(path, truck), {n.id: (n.x, n.y) for n in instance.nodes}
        driven = [road for road in instance.roads if road.length_m]
        closed = {
            way
            for way, tags in self.tags.items()
            if way_permission(tags, truck, True) == way_permission(tags, truck, False) == "no"
        }
        _insert(lines, {position[end] for road in driven for end in (road.from_, road.to)}, closed)
        self.position, self.map, self.steps = position, nx.Graph(), defaultdict(dict)
        for way, line in lines.items():
            for a, b in pairwise(line):
                self.map.add_edge(a, b, length=GEOD.inv(*a, *b)[2])
                self.steps[a, b][way] = way_permission(self.tags[way], truck, True)
                self.steps[b, a][way] = way_permission(self.tags[way], truck, False)
        public = nx.DiGraph(
            step
            for step, ways in self.steps.items()
            if "yes" in ways.values() and self.barriers.keys().isdisjoint(step)
        )
        self.through = max(nx.strongly_connected_components(public), key=len)
        self._laid = {}

    def _read(self, path, truck):
        lines, where = {}, {}
        for item in osmium.FileProcessor(path).with_locations():
            if not item.tags:
                continue
            tags = dict(item.tags)
            if item.is_node():
                usual = "yes" if tags.get("barrier", "no") in GATES else "no"
                if (allowed := permission(tags, truck) or usual) != "yes":
                    self.barriers[item.lon, item.lat] = allowed
            elif item.is_way() and "highway" in tags:
                known = {n.ref: (n.lon, n.lat) for n in item.nodes if n.location.valid()}
                self.tags[item.id] = tags
                lines[item.id] = [known[n.ref] for n in item.nodes if n.ref in known]
                where |= known
            elif item.is_relation() and tags.get("type") == "restriction":
                members = defaultdict(list)
                for member in item.members:
                    own = where.get(member.ref) if member.type == "n" else member.ref
                    members[member.role + member.type].append(own)
                sign = tags.get("restriction:hgv", tags.get("restriction"))
                whole = members["fromw"] and members["tow"] and (members["vian"] or members["viaw"])
                if sign and whole and "hgv" not in tags.get("except", ""):
                    self.restrictions.append((item.id, sign, members))
        return lines

    def points(self, leg):
        """Every node of the file that a leg passes."""
        points = []
        for node, number in zip(leg.nodes, leg.roads, strict=False):
            if (road := self.instance.roads[number]).length_m:
                line = self._laid.get(number) or self._laid.setdefault(number, self._lay(road))
                line = line if self.instance.nodes[node].id == road.from_ else line[::-1]
                points += line[bool(points) :]
        return points

    def _lay(self, road):
        marks = [self.position[road.from_], *road.via, self.position[road.to]]
        line, length = marks[:1], 0
        for a, b in pairwise(marks):
            metres, path = nx.bidirectional_dijkstra(self.map, a, b, weight="length")
            line, length = line + path[1:], length + metres
        assert abs(length - road.length_m) < 1.5, f"{road} does not follow the file's ways"
        return line

    def broken(self, leg):
        """The rules that a leg breaks."""
        if not (points := self.points(leg)):
            return []
        steps = [self.steps[step] for step in pairwise(points)]
        ways = [
            max(step, key=lambda way: ["no", "local", "yes"].index(step[way])) for step in steps
        ]
        found = [f"closed: way {w}" for w, s in zip(ways, steps, strict=True) if s[w] == "no"]
        for before, point, after in zip(points, points[1:], points[2:], strict=False):
            if before != after and self.barriers.get(point) == "no":
                found.append(f"barrier: {point}")
            if before == after and not self._is_dead_end(point, before):
                found.append(f"U-turn: {point}")
        public = [n for n, point in enumerate(points) if point in self.through]
        for n in range(public[0], public[-1]) if public else ():
            if "local" in (steps[n][ways[n]], self.barriers.get(points[n])):
                found.append(f"local traffic only: way {ways[n]}")
        for end in (points[0], points[-1]):
            around = [self.tags[way] for other in self.map[end] for way in self.steps[end, other]]
            if all("motorway" in t["highway"] or t.get("motorroad") == "yes" for t in around):
                found.append(f"stop on a motorway: {end}")
        return found + list(self._turns(points, ways))

    def _is_dead_end(self, point, before):
        onward = (self.steps[point, other].values() for other in self.map[point] if other != before)
        return self.barriers.get(point) == "no" or all(set(ways) == {"no"} for ways in onward)

    def _turns(self, points, ways):
        """A run is a stretch of one way in one direction, and the point where it ends."""
        turned = [0]
        for before, after in zip(points, points[2:], strict=False):
            turned.append(turned[-1] + (before == after))
        groups = groupby(zip(ways, turned, points[1:], strict=True), key=lambda step: step[:2])
        runs = [(way, list(steps)[-1][2]) for (way, _), steps in groups]
        for name, sign, members in self.restrictions:
            via, ordered = members["viaw"], sign.startswith("only_")
            for n, (way, end) in enumerate(runs[:-1]):
                if way not in members["fromw"]:
                    continue
                taken = [own for own, _ in runs[n + 1 : n + 2 + len(via)]]
                on_via = set(taken[: len(via)]) <= set(via)
                begins = end in members["vian"] or any(
                    own in via for other in self.map[end] for own in self.steps[end, other]
                )
                whole = on_via and len(taken) > len(via) and taken[-1] in members["tow"]
                stops_on_via = on_via and len(taken) <= len(via)
                if begins and (not (whole or stops_on_via) if ordered else whole):
                    yield f"turn restriction: relation {name}"


def _insert(lines, points, closed):
    """Add the points at which stops split a way. A stored road may lie 0.5 m beside its way."""
    steps = [(way, a, b) for way, line in lines.items() for a, b in pairwise(line)]
    tree = shapely.STRtree(shapely.linestrings([step[1:] for step in steps]))
    extra = defaultdict(list)
    for point in points - {point for line in lines.values() for point in line}:
        spot = shapely.Point(point)
        near = [n for n in tree.query(spot, "dwithin", 5e-6) if steps[n][0] not in closed]
        gaps = shapely.distance(spot, tree.geometries.take(near))
        nearest = [n for n, gap in zip(near, gaps, strict=True) if gap == gaps.min()]
        for found in nearest or tree.query_nearest(spot):
            extra[steps[found]].append(point)
    for (way, a, b), own in extra.items():
        at = list(pairwise(lines[way])).index((a, b)) + 1
        lines[way][at:at] = sorted(own, key=lambda point: GEOD.inv(*a, *point)[2])

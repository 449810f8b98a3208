"""A node for each place and each junction, and the records of the roads between them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from instances.common.arrays import Bools, Floats
from instances.geography.coordinates import straight_lengths
from instances.importers.inputs.layers import Json
from instances.importers.roads.chains import chains, turns_on
from instances.importers.roads.network import RoadMap
from instances.importers.sheets.places import Place

_ON_THE_ROAD_M = 0.05


@dataclass
class NodeList:
    """Gives each place a node. Sites keep their ids; other nodes yield where an id is taken."""

    roads: RoadMap
    nodes: dict[str, Json] = field(default_factory=dict)
    at_vertex: dict[int, str] = field(default_factory=dict)
    _links: list[tuple[str, int]] = field(default_factory=list)
    _shared: dict[tuple[Any, ...], str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # An engine's rows have mere numbers, so their nodes take the places' ids.
        numbered = self.roads.matrix is not None and self.roads.matrix.moved_m is not None
        self._vertices = {} if numbered else self.roads.names
        self._names = {vertex: name for name, vertex in self._vertices.items()}

    def node_of(self, place: Place, vertex: int | None) -> str:
        """The node of a place. Sites come first; parcels at one spot share a node.

        A site keeps its position, since its drones take off there. A parcel's node is where the
        truck stops, and is a site's only if that is the parcel's address.
        """
        is_site = "kind" in place.node_fields
        stays = vertex is None or (is_site and self._is_beside(place.point, vertex))
        point = place.point if stays or vertex is None else self.roads.points[vertex]
        spot = (vertex, str(self._position(place.point)))
        key = (vertex, str(self._position(point)), str(sorted(place.node_fields.items())))
        if not is_site and (known := self._site_at(spot, place) or self._shared.get(key)):
            return known
        own_vertex = None if stays or vertex in self.at_vertex else vertex
        named = None if is_site or own_vertex is None else self._names.get(own_vertex)
        name = place.id if is_site else self._free(named or place.id, own_vertex)
        self.nodes[name] = {"id": name, **self._position(point), **place.node_fields}
        own_spots = [spot, (vertex, str(self._position(point))), (vertex, str({}))]
        for known_as in own_spots if is_site else [key]:
            self._shared.setdefault(known_as, name)
        if own_vertex is not None:
            self.at_vertex[own_vertex] = name
        elif vertex is not None:
            self._links.append((name, vertex))
        return name

    def adopt(
        self,
        stored: Sequence[Json],
        sites: Collection[str],
        links: Sequence[tuple[str, str]],
        on_road: Bools,
    ) -> None:
        """Begin from an instance's nodes, the first vertices. Its sites stay as they are."""
        self._vertices = {node["id"]: vertex for vertex, node in enumerate(stored)}
        self._names = {v: name for name, v in self._vertices.items() if self.roads.names}
        beside = {site: self._vertices[junction] for junction, site in links}
        for vertex, node in enumerate(stored):
            if (name := node["id"]) not in sites and node.keys() <= {"id", "x", "y"}:
                continue
            self.nodes[name], self.at_vertex[vertex] = node, name
            position = str(self._position(self.roads.points[vertex]))
            for at in (vertex, beside.get(name, vertex if on_road[vertex] else None)):
                self._shared.setdefault((at, position), name)
                self._shared.setdefault((at, str({})), name)

    def road_records(self, named: Collection[int]) -> Json:
        """The contracted roads and their turns. `named` are the vertices that parcels name."""
        kept = {*self.at_vertex, *(vertex for _, vertex in self._links)}
        kept |= {path[end] for path in self.roads.turns for end in (1, -2)}
        if self.roads.keep_named or named:  # another day's parcels may name the other nodes
            joined = {
                *self.roads.segments["tail"].tolist(),
                *self.roads.segments["head"].tolist(),
                *named,
            }
            for vertex in (v for v in self._names if self.roads.keep_named or v in joined):
                kept.add(vertex)
                self._junction(vertex)
        found = chains(self.roads, kept)
        roads = [
            {"from": self._junction(start), "to": self._junction(end), **fields}
            for start, end, fields, _ in found
        ]
        roads += self.link_records()
        turns = [
            {"at": self._junction(vertex), "roads": numbers}
            for vertex, numbers in turns_on(found, self.roads.turns)
        ]
        return {"roads": roads} | ({"forbidden_turns": turns} if turns else {})

    def link_records(self) -> list[Json]:
        """A road of no length to each place that is beside its vertex, or shares it."""
        return [{"from": self._junction(v), "to": name, "length_m": 0.0} for name, v in self._links]

    def vertices(self) -> dict[str, int]:
        """The vertex of each node that has one, or is linked to one."""
        linked = {name: vertex for vertex, name in self.at_vertex.items()} | dict(self._links)
        return {name: linked[name] for name in self.nodes if name in linked}

    def aliases(self) -> dict[str, str]:
        """The roads' names for the nodes that have another id."""
        pairs = ((self._names.get(vertex, name), name) for vertex, name in self.at_vertex.items())
        return {own: name for own, name in pairs if own != name}

    def parcel_record(self, parcel: Place, vertex: int | None, sites: Mapping[str, str]) -> Json:
        """A parcel's record, with `x` and `y` unless they are its node's.

        `sites` has the road node that each site is at, by which the parcel may name it too.
        """
        node, own = self.node_of(parcel, vertex), self._position(parcel.point)
        record = {"id": parcel.id, "node": node, **parcel.parcel_fields}
        if "site" in record and record["site"] not in sites:
            record["site"] = {at: site for site, at in sites.items()}[record["site"]]
        return record | ({} if own.items() <= self.nodes[node].items() else own)

    def _is_beside(self, point: Floats, vertex: int) -> bool:
        on_road = self.roads.points[[vertex]]
        return bool(straight_lengths(self.roads.frame.crs, point[None], on_road) > _ON_THE_ROAD_M)

    def _site_at(self, spot: tuple[Any, ...], place: Place) -> str | None:
        return None if place.node_fields else self._shared.get(spot)

    def _junction(self, vertex: int) -> str:
        if vertex not in self.at_vertex:
            name = self._free(self._names.get(vertex, f"n{len(self.nodes)}"), vertex)
            self.at_vertex[vertex] = name
            self.nodes[name] = {"id": name, **self._position(self.roads.points[vertex])}
        return self.at_vertex[vertex]

    def _free(self, name: str, vertex: int | None) -> str:
        while name in self.nodes or self._vertices.get(name, vertex) != vertex:
            name += "'"
        return name

    def _position(self, point: Floats) -> Json:
        x, y = point.round(self.roads.frame.decimals).tolist()
        return {} if np.isnan(x) else {"x": x, "y": y}

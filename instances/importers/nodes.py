"""The instance's nodes, roads and parcels, from the road map and the places joined to it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from instances.common.arrays import Floats
from instances.common.errors import InputError, suggestion
from instances.importers.layers import Json
from instances.importers.places import Place
from instances.importers.roads.chains import chains
from instances.importers.roads.network import RoadMap


@dataclass
class NodeList:
    """Gives each place a node. Sites keep their ids; other nodes yield where an id is taken."""

    roads: RoadMap
    in_zone: Callable[[Floats], bool]
    nodes: dict[str, Json] = field(default_factory=dict)
    _links: list[tuple[str, int]] = field(default_factory=list)
    _at_vertex: dict[int, str] = field(default_factory=dict)
    _shared: dict[tuple[Any, ...], str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._names = {vertex: name for name, vertex in self.roads.names.items()}

    def node_of(self, place: Place, vertex: int | None) -> str:
        """The node of a place. Sites come first; parcels at one spot share a node."""
        is_site = "kind" in place.node_fields
        # Snapping must not carry a place into a zone or out of one.
        stays = vertex is None or (
            not np.isnan(place.point).any()
            and self.in_zone(place.point) != self.in_zone(self.roads.points[vertex])
        )
        point = place.point if stays or vertex is None else self.roads.points[vertex]
        spot = (vertex, str(self._position(point)))
        key = (*spot, place.node_fields.get("service_s"))
        if not is_site and (known := self._shared.get(key) or self._site_at(spot, place)):
            return known
        own_vertex = None if stays or vertex in self._at_vertex else vertex
        named = None if is_site or own_vertex is None else self._names.get(own_vertex)
        name = place.id if is_site else self._free(named or place.id, own_vertex)
        self.nodes[name] = {"id": name, **self._position(point), **place.node_fields}
        self._shared.setdefault(spot if is_site else key, name)
        if own_vertex is not None:
            self._at_vertex[own_vertex] = name
        elif vertex is not None:
            self._links.append((name, vertex))
        return name

    def road_records(self) -> list[Json]:
        """The contracted roads, and a link of no length to each place beside its vertex."""
        kept = {*self._at_vertex, *(vertex for _, vertex in self._links)}
        if self.roads.keep_named:
            kept |= set(self._names)
            for vertex in self._names:
                self._junction(vertex)
        records = [
            {"from": self._junction(start), "to": self._junction(end), **fields}
            for start, end, fields in chains(self.roads, kept)
            if start != end
        ]
        links = [
            {"from": self._junction(v), "to": name, "length_m": 0.0} for name, v in self._links
        ]
        return records + links

    def _site_at(self, spot: tuple[Any, ...], place: Place) -> str | None:
        return None if place.node_fields else self._shared.get(spot)

    def _junction(self, vertex: int) -> str:
        if vertex not in self._at_vertex:
            name = self._free(self._names.get(vertex, f"n{len(self.nodes)}"), vertex)
            self._at_vertex[vertex] = name
            self.nodes[name] = {"id": name, **self._position(self.roads.points[vertex])}
        return self._at_vertex[vertex]

    def _free(self, name: str, vertex: int | None) -> str:
        while name in self.nodes or self.roads.names.get(name, vertex) != vertex:
            name += "'"
        return name

    def _position(self, point: Floats) -> Json:
        x, y = point.round(self.roads.frame.decimals).tolist()
        return {} if np.isnan(x) else {"x": x, "y": y}


def parcel_record(parcel: Place, node: str, sites: Sequence[Place]) -> Json:
    """A parcel's record. Its site is named by id, or by the road node that the site is at."""
    record = {"id": parcel.id, "node": node, **parcel.parcel_fields}
    if "site" in record:
        ids = {site.node: site.id for site in sites} | {site.id: site.id for site in sites}
        if (name := record["site"]) not in ids:
            raise InputError(f'{parcel.row}: there is no site "{name}"{suggestion(name, ids)}')
        record["site"] = ids[name]
    return record

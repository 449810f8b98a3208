"""Adding a day's parcels to an instance that has none, and taking them out again.

Every import joins its parcels to the roads as they are stored. So it makes no difference whether
those roads have just been read or come from an earlier day.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from instances.importers.account import Account
from instances.importers.inputs.frames import Frame
from instances.importers.inputs.layers import Json
from instances.importers.joining.cuts import cut_roads, mended_roads
from instances.importers.joining.drive_matrix import matrix_record
from instances.importers.joining.matrix_rows import stored_rows
from instances.importers.joining.nodes import NodeList
from instances.importers.joining.origin import Origin
from instances.importers.joining.stored import is_link, renamed, road_map_of
from instances.importers.joining.vertices import join_parcels
from instances.importers.sheets.places import Place


class Day(NamedTuple):
    """An instance's records with the parcels among them, and the nodes that the truck can use."""

    records: Json
    on_road: set[str]


def with_parcels(
    records: Json,
    origin: Origin,
    frame: Frame,
    parcels: Sequence[Place],
    reach_m: float | None,
    account: Account,
) -> Day:
    """With `reach_m`, a parcel that is in another region is refused."""
    roads, lines = road_map_of(records, origin, frame)
    standing = records["nodes"]
    if roads.matrix:
        on_road = ~np.isnan(roads.matrix.times.diagonal())
        vertices = stored_rows(roads, on_road, origin.addresses, parcels)
    else:
        depot = next(n for n, node in enumerate(standing) if node.get("kind") == "depot")
        (vertices, on_road), cuts = join_parcels(roads, depot, parcels, origin, reach_m, account)
    nodes = NodeList(roads)
    links = [(road["from"], road["to"]) for road in records.get("roads", ()) if is_link(road)]
    nodes.adopt(standing, origin.sites, links, on_road)
    listed = [
        nodes.parcel_record(p, v, origin.sites) for p, v in zip(parcels, vertices, strict=True)
    ]

    stops = nodes.at_vertex
    ids = [stops.get(vertex, node["id"]) for vertex, node in enumerate(standing)]
    fixed = [node | nodes.nodes.pop(own, {}) for node, own in zip(standing, ids, strict=True)]
    vertex_of = {own: vertex for vertex, own in enumerate(ids)} | nodes.vertices()
    if not roads.matrix:
        records = records | cut_roads(records, roads, lines, cuts, stops)
    records = renamed(records, standing, ids)
    if roads.matrix:
        records["drive_matrix"] = matrix_record(roads.matrix, vertex_of, on_road)
    else:
        records["roads"] = records["roads"] + nodes.link_records()
    records |= {"nodes": [*fixed, *nodes.nodes.values()], "parcels": listed}
    return Day(records, {name for name, vertex in vertex_of.items() if on_road[vertex]})


def without_parcels(records: Json, origin: Origin, added: Collection[str] = ()) -> Json:
    """The records as they were before `with_parcels`. `added` are further nodes of parcels."""
    plain = {
        node["id"]
        for node in records["nodes"]
        if node["id"] not in origin.sites
        and node.get("kind", "plain") == "plain"
        and not node.get("launch")
    }
    used = plain & {parcel["node"] for parcel in records.get("parcels", ())}
    listed = {flight[end] for flight in records.get("flights") or () for end in ("site", "node")}
    listed |= {node for order in records.get("visit_order", ()) for node in order}
    later = (plain - listed) & {node["id"] for node in records["nodes"][origin.nodes :]}
    records = records | mended_roads(records, later) | {"parcels": []}
    needed = listed | {road[end] for road in records.get("roads", ()) for end in ("from", "to")}
    if matrix := records.get("drive_matrix"):
        records["drive_matrix"] = matrix = _without_rows(matrix, later)
        needed |= set(matrix["nodes"])
    gone = (later | plain.intersection(added)) - needed
    nodes = [node for node in records["nodes"] if node["id"] not in gone]

    own = {"service_s"} if origin.located else {"service_s", "x", "y"}
    taken, bare = {node["id"] for node in nodes} - used, []
    for number, node in enumerate(nodes):
        if node["id"] not in used:
            bare.append(node)
            continue
        name = node["id"] if origin.named else f"n{number}"
        while name in taken:
            name += "'"
        bare.append({key: node[key] for key in node if key not in own} | {"id": name})
    return renamed(records, nodes, [node["id"] for node in bare]) | {"nodes": bare}


def _without_rows(matrix: Json, nodes: Collection[str]) -> Json:
    rows = [row for row, node in enumerate(matrix["nodes"]) if node not in nodes]
    tables = (key for key in ("time_s", "length_m") if matrix.get(key) is not None)
    cells = {key: np.array(matrix[key])[np.ix_(rows, rows)].tolist() for key in tables}
    return {"nodes": [matrix["nodes"][row] for row in rows], **cells}

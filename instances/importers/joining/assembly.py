"""The instance's nodes, roads and parcels, from the roads and the sheets that have been read."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from instances.importers.account import Account
from instances.importers.joining.drive_matrix import join_matrix, matrix_record
from instances.importers.joining.nodes import NodeList
from instances.importers.joining.origin import Origin
from instances.importers.joining.stops import Day, with_parcels
from instances.importers.joining.vertices import join_sites
from instances.importers.roads.network import Matrix, RoadMap
from instances.importers.sheets.places import Place


def assemble(
    roads: RoadMap,
    sites: Sequence[Place],
    parcels: Sequence[Place],
    snap_m: float,
    reach_m: float,
    account: Account,
) -> tuple[Day, Origin]:
    """The instance's `nodes` and `parcels`, and its `roads` or `drive_matrix`."""
    if roads.matrix:
        return _on_a_matrix(roads, roads.matrix, sites, parcels, snap_m, account)
    sites = sorted(sites, key=_after_the_depot)
    located = bool(np.isfinite(roads.points).any())
    vertices, named = join_sites(roads, sites, parcels, snap_m, reach_m, account)
    nodes = NodeList(roads)
    for site, vertex in zip(sites, vertices, strict=True):
        nodes.node_of(site, vertex)
    records = nodes.road_records(named) | {"nodes": list(nodes.nodes.values())}
    origin = _origin(nodes, sites, snap_m, named=bool(roads.names), located=located)
    return with_parcels(records, origin, roads.frame, parcels, None, account), origin


def _on_a_matrix(
    roads: RoadMap,
    matrix: Matrix,
    sites: Sequence[Place],
    parcels: Sequence[Place],
    snap_m: float,
    account: Account,
) -> tuple[Day, Origin]:
    rows, on_road = join_matrix(roads, matrix, [*sites, *parcels], snap_m, account)
    nodes, at = NodeList(roads), {site.id: site.node for site in sites}
    for site, row in sorted(zip(sites, rows, strict=False), key=lambda p: _after_the_depot(p[0])):
        nodes.node_of(site, row)
    listed = [
        nodes.parcel_record(p, row, at) for p, row in zip(parcels, rows[len(sites) :], strict=True)
    ]
    record = matrix_record(matrix, nodes.vertices(), on_road)
    records = {"nodes": list(nodes.nodes.values()), "drive_matrix": record, "parcels": listed}
    number = {name: index for index, name in enumerate(nodes.nodes)}
    addresses = [(p["x"], p["y"], number[p["node"]]) for p in listed if "x" in p]
    origin = _origin(nodes, sites, snap_m, named=matrix.moved_m is None, addresses=addresses)
    return Day(records, set(record["nodes"])), origin


def _after_the_depot(site: Place) -> bool:
    return bool(site.node_fields["kind"] != "depot")


def _origin(nodes: NodeList, sites: Sequence[Place], snap_m: float, **facts: Any) -> Origin:
    return Origin(
        nodes=len(nodes.nodes),
        sites={site.id: site.node for site in sites},
        aliases=nodes.aliases(),
        snap_m=snap_m,
        given_crs=nodes.roads.frame.given,
        roads_crs=nodes.roads.frame.of_roads,
        **facts,
    )

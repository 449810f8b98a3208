"""One instance from roads, sites, parcels, zones and vehicles that have been read."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.geography.coordinates import straight_lengths
from instances.importers.account import Account, new_tally, some
from instances.importers.inputs.layers import Json
from instances.importers.inputs.sources import Source
from instances.importers.joining.drive_matrix import join_matrix, matrix_record
from instances.importers.joining.nodes import NodeList, parcel_record
from instances.importers.joining.vertices import join
from instances.importers.roads.network import RoadMap
from instances.importers.sheets.places import Place
from instances.importers.zones.reading import Blocking

_STATES = {  # by whether a place is on the road, and whether it is in a zone
    "sites": {
        (True, False): "on the road",
        (True, True): "in a zone, so launching nothing",
        (False, False): "off the road, so launching nothing",
        (False, True): "off the road, so launching nothing",
    },
    "parcels": {
        (True, False): "on the road",
        (True, True): "in a zone, so for the truck only",
        (False, False): "off the road, so for drones only",
        (False, True): "off the road and in a zone, so unserved",
    },
}


class Places(NamedTuple):
    """The sites or the parcels of one file."""

    what: str
    source: Source
    rows: list[Place]


def assemble(
    roads: RoadMap,
    sites: Places,
    parcels: Places,
    zones: Sequence[Blocking],
    snap_m: float,
    reach_m: float,
    account: Account,
) -> Json:
    """The instance's `nodes`, `parcels` and `zones`, and its `roads` or `drive_matrix`."""
    listed = sites.rows + parcels.rows
    sites.rows.sort(key=lambda site: site.node_fields["kind"] != "depot")
    places = sites.rows + parcels.rows
    if roads.matrix:
        rows, on_road = join_matrix(roads, roads.matrix, listed, snap_m, account)
        row_of = dict(zip(map(id, listed), rows, strict=True))
        vertices = [row_of[id(place)] for place in places]
    else:
        vertices, on_road = join(roads, places, snap_m, reach_m, account)
    tree = shapely.STRtree([zone.shape for zone in zones])

    shapely.prepare(tree.geometries)

    def in_zone(point: Floats) -> bool:
        near = tree.geometries.take(tree.query(shapely.points(point)))
        return bool(shapely.contains_xy(near, *point).any())

    nodes = NodeList(roads)
    names = [nodes.node_of(place, vertex) for place, vertex in zip(places, vertices, strict=True)]
    points = np.array([[nodes.nodes[name].get(axis, np.nan) for axis in "xy"] for name in names])
    addresses = np.array([place.point for place in places])
    points = np.where(np.isnan(addresses), points, addresses)
    states = [
        (v is not None and on_road[v], in_zone(p)) for v, p in zip(vertices, points, strict=True)
    ]
    first_parcel = len(sites.rows)
    _count(sites, states[:first_parcel], account)
    _count(parcels, states[first_parcel:], account)
    _check_region(zones, points[~np.isnan(points[:, 0])], roads.frame.crs, reach_m, account)
    addressed = zip(parcels.rows, names[first_parcel:], strict=True)
    records: Json = (
        {"drive_matrix": matrix_record(roads.matrix, nodes.vertices(), on_road)}
        if roads.matrix
        else nodes.road_records()
    )
    records["nodes"] = list(nodes.nodes.values())
    records["parcels"] = [
        parcel_record(parcel, node, sites.rows) | nodes.address(parcel, node)
        for parcel, node in addressed
    ]
    if unplaced := [p.id for p, at in zip(places, points, strict=True) if np.isnan(at[0])]:
        account.warnings.append(
            f"these have no position: {some(unplaced)}; for drones to fly, give positions "
            'with --nodes, or list "flights" in the instance'
        )
    if len(unplaced) == len(places):
        records["flights"] = []  # so that the truck's plan can still be made
    return records | ({"zones": {"features": list(map(_feature, zones))}} if zones else {})


def _count(places: Places, states: Sequence[tuple[bool, bool]], account: Account) -> None:
    reasons = [_STATES[places.what][state] for state in states]
    new_tally(account, places.what, places.source).kept = Counter(reasons)
    for reason in dict.fromkeys(reasons):
        if reason != "on the road":
            ids = (row.id for row, own in zip(places.rows, reasons, strict=True) if own == reason)
            account.warnings.append(f"{places.what} {reason}: {some(ids)}")


def _check_region(
    zones: Sequence[Blocking], points: Floats, crs: str | None, reach_m: float, account: Account
) -> None:
    """A file whose zones are all elsewhere is the wrong one, or has its axes swapped."""

    def reaches(shapes: list[shapely.Geometry], targets: Floats) -> bool:
        links = shapely.shortest_line(shapes, shapely.multipoints(targets).convex_hull)
        ends = shapely.get_coordinates(links)
        return bool((straight_lengths(crs, ends[::2], ends[1::2]) <= reach_m).any())

    for source in dict.fromkeys(zone.source for zone in zones if len(points)):
        shapes = [zone.shape for zone in zones if zone.source == source]
        if reaches(shapes, points):
            continue
        if crs and reaches(shapes, points[:, ::-1]):
            raise InputError(
                f"{source}: its axes seem swapped: no zone is near the parcels, but some would be "
                "with longitude and latitude exchanged"
            )
        account.warnings.append(f"{source}: none of its zones is within a drone's reach")


def _feature(zone: Blocking) -> Json:
    properties = {"name": zone.name} | ({"labels": list(zone.labels)} if zone.labels else {})
    return {"properties": properties, "geometry": zone.shape.__geo_interface__}

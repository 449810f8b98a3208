"""The account of where sites and parcels lie: on the road or off it, and in a zone or not."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.geography.coordinates import straight_lengths
from instances.importers.account import Account, new_tally, some
from instances.importers.inputs.layers import Json
from instances.importers.joining.stops import Day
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


def account_for_places(
    day: Day,
    sites: Sequence[str],
    sources: Mapping[str, object],
    zones: Sequence[shapely.Geometry],
    account: Account,
) -> Floats:
    """Count the `sites` and the `parcels` under their `sources`. Gives the known positions."""
    nodes = {node["id"]: node for node in day.records["nodes"]}
    places: dict[str, list[Json]] = {
        "sites": [nodes[site] | {"node": site} for site in sites if site in nodes],
        "parcels": [nodes[parcel["node"]] | parcel for parcel in day.records["parcels"]],
    }
    tree = shapely.STRtree(zones)
    shapely.prepare(tree.geometries)

    def in_zone(place: Json) -> bool:
        if place.get("x") is None:
            return False
        near = tree.geometries.take(tree.query(shapely.Point(place["x"], place["y"])))
        return bool(shapely.contains_xy(near, place["x"], place["y"]).any())

    for what, rows in places.items():
        reasons = {
            row["id"]: _STATES[what][row["node"] in day.on_road, in_zone(row)] for row in rows
        }
        new_tally(account, what, sources[what]).kept = Counter(reasons.values())
        for reason in dict.fromkeys(reasons.values()):
            if reason != "on the road":
                ids = (name for name, own in reasons.items() if own == reason)
                account.warnings.append(f"{what} {reason}: {some(ids)}")
    every = places["sites"] + places["parcels"]
    unplaced = [place["id"] for place in every if place.get("x") is None]
    if unplaced and not day.records.get("flights"):
        account.warnings.append(
            f"these have no position: {some(unplaced)}; for drones to fly, give positions "
            'with --nodes, or list "flights" in the instance'
        )
    return np.array([(p["x"], p["y"]) for p in every if p.get("x") is not None]).reshape(-1, 2)


def check_region(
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

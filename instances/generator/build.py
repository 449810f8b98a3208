"""From a recipe to an instance."""

from typing import Any

import numpy as np
import shapely
from numpy.random import RandomState
from scipy.spatial import KDTree

from instances.common.arrays import Floats
from instances.data.instance import Instance
from instances.data.records import Drone
from instances.data.validation import validated
from instances.generator import roads
from instances.generator.places import Demand, demand_of, spread_evenly
from instances.generator.recipe import Recipe
from instances.generator.weights import capacity_kg, random_weights
from instances.generator.windows import with_windows
from instances.generator.zones import random_zones
from instances.preprocessing.flights import longest_flight_m

_NETWORKS = {"rural": roads.rural, "grid": roads.grid}
_FIGURES = ("truck", "drone", "service_s", "transshipment_s", "start")
_REDRAWS = 100


def build(recipe: Recipe, name: str) -> Instance:
    """The recipe's instance: the same one every time."""
    # NumPy keeps RandomState's numbers the same in every release, unlike Generator's. With a
    # stream for each part, other zones or vehicles leave the roads and their addresses as they are.
    for_sites, for_demand, for_roads, for_roles, for_zones, for_weights, for_windows = (
        RandomState([recipe.seed, recipe.parcels, stream]) for stream in range(7)
    )
    depots = ["depot"] + ["remote_depot"] * (recipe.remote_depots or 0)
    kinds = depots + ["hub"] * (recipe.hubs or 0)
    off_road = _part(recipe.off_road_share, recipe.parcels)
    on_road = recipe.parcels - off_road
    demand = demand_of(recipe, for_demand)
    points = np.vstack([spread_evenly(len(kinds), recipe.side_m, for_sites), demand(on_road)])
    network = _NETWORKS[recipe.network](points, recipe.side_m, for_roads)
    positions = network.positions.round(2)

    others = len(kinds) + for_roles.permutation(len(positions) - len(kinds))
    launching = others[: _part(recipe.launch_share, len(others))].tolist()
    zones = random_zones(recipe, positions[: len(depots)], for_zones)
    airspace = shapely.union_all([zone for _, zone in zones])
    drones = [_stationed(recipe, kind) for kind in kinds + ["plain"] * len(launching)]
    sites = positions[[*range(len(kinds)), *launching]]
    has_drones = np.array([count != 0 for count in drones])
    if (usable := has_drones & ~shapely.intersects_xy(airspace, *sites.T)).any():
        sites = sites[usable]
    remote = _off_road(off_road, demand, sites, airspace, _laden_reach_m(recipe.drone))

    nodes = _nodes(np.vstack([positions, remote.round(2)]), kinds, launching)
    for node, count in zip(nodes[: len(depots)], drones, strict=False):
        node |= {} if count is None else {"drones": count}
    addresses = nodes[len(kinds) : len(points)] + nodes[len(positions) :]
    parcels = [{"id": f"p{k}", "node": node["id"]} for k, node in enumerate(addresses)]
    truck_only = _part(recipe.truck_only_share or 0, recipe.parcels)
    for parcel in for_roles.permutation(on_road)[:truck_only]:
        parcels[parcel]["drone"] = False

    figures = {name: value for name, value in recipe.stated().items() if name in _FIGURES}
    if recipe.mean_weight_kg:
        weights = random_weights(recipe, off_road, for_weights)
        for each, weight in zip(parcels, weights.tolist(), strict=True):
            each["weight_kg"] = weight
        if recipe.load_share:
            capacity = capacity_kg(weights, recipe.truck.count, recipe.load_share)
            figures["truck"].setdefault("capacity_kg", capacity)

    data = figures | {
        "name": name,
        "meta": {"generator": recipe.stated()},
        "nodes": nodes,
        "roads": _roads(network),
        "parcels": parcels,
        "zones": {"features": [_feature(n, *zone) for n, zone in enumerate(zones, start=1)]},
    }
    instance = validated(Instance, data, "options")
    if recipe.window_s is None:
        return instance
    share = 1 if recipe.window_share is None else recipe.window_share
    return with_windows(instance, recipe.window_s, share, for_windows)


def _stationed(recipe: Recipe, kind: str) -> int | None:
    """The drones that can fly from a site of this kind; None for as many as it needs."""
    at_depots = {"depot": recipe.depot_drones, "remote_depot": recipe.remote_depot_drones}
    return at_depots.get(kind, recipe.truck.drones)


def _laden_reach_m(drone: Drone) -> float:
    laden_s = drone.range_s if drone.laden_range_s is None else drone.laden_range_s
    return longest_flight_m(drone.model_copy(update={"range_s": min(laden_s, drone.range_s)}))


def _part(share: float, whole: int) -> int:
    """The nearest count, but at least one if any were asked for."""
    return max(round(share * whole), int(share > 0))


def _off_road(
    count: int, demand: Demand, sites: Floats, airspace: shapely.Geometry, reach_m: float
) -> Floats:
    """Addresses outside the zones, each with a clear flight in range from its nearest site."""
    shapely.prepare(airspace)
    sites = sites[~shapely.intersects_xy(airspace, *sites.T)]
    tree, reach_m = KDTree(sites), 0.95 * reach_m
    points, wanted = np.empty((count, 2)), np.arange(count)
    for _ in range(_REDRAWS):
        if not len(wanted):
            break
        drawn = demand(len(wanted))
        distance, nearest = tree.query(drawn)
        if reach_m > 0:
            pull = reach_m / np.maximum(distance, reach_m)[:, None]
            drawn = sites[nearest] + pull * (drawn - sites[nearest])
        points[wanted] = drawn
        flights = shapely.linestrings(np.stack([sites[nearest], drawn], axis=1))
        wanted = wanted[shapely.intersects(airspace, flights)]
    return points


def _nodes(positions: Floats, kinds: list[str], launching: list[int]) -> list[dict[str, Any]]:
    nodes = [{"id": str(n), "x": x, "y": y} for n, (x, y) in enumerate(positions.tolist())]
    for node, kind in zip(nodes, kinds, strict=False):
        node["kind"] = kind
    for number in launching:
        nodes[number]["launch"] = True
    return nodes


def _roads(network: roads.Roads) -> list[dict[str, Any]]:
    return [
        {"from": str(start), "to": str(end), "length_m": length}
        for (start, end), length in zip(
            network.ends.tolist(), network.length_m.round(2).tolist(), strict=True
        )
    ]


def _feature(number: int, shape: str, zone: shapely.Polygon) -> dict[str, Any]:
    return {"properties": {"name": f"{shape} {number}"}, "geometry": zone.__geo_interface__}

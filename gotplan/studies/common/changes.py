"""The changes that studies make to an instance."""

from collections.abc import Collection, Sequence

import numpy as np
import shapely

from instances.common.errors import InputError, suggestion
from instances.data.instance import Instance
from instances.data.records import Flight, Kind, Node
from instances.geography.coordinates import LocalPlane, straight_lengths
from instances.preprocessing.flights import longest_flight_m
from instances.problem import Problem


def with_kind(
    instance: Instance, sites: Collection[str], kind: Kind, drones: int | None = None
) -> Instance:
    """The instance with these nodes of another kind. A plain one launches no drones.

    Args:
        drones: those of each new remote depot. One that launches drones already keeps its own.
    """
    change = {"kind": kind, "launch": kind != "plain"}
    own = {"drones": drones if kind == "remote_depot" else None}

    def turned(node: Node) -> Node:
        keeps = node.kind == kind and (node.may_launch or drones is None)
        return node.model_copy(update=change if keeps else change | own)

    nodes = (turned(node) if node.id in sites else node for node in instance.nodes)
    return instance.model_copy(update={"nodes": tuple(nodes)})


def limits_drones(instance: Instance) -> bool:
    """Whether a new remote depot with as many drones as it likes would flatter a scenario."""
    return instance.truck.drones is not None or any(n.drones is not None for n in instance.nodes)


def require_node(instances: Sequence[Instance], site: str, question: str) -> None:
    """Refuse an id that is a node of none of the instances."""
    ids = {node.id for instance in instances for node in instance.nodes}
    if site not in ids:
        nodes = (p.node for instance in instances for p in instance.parcels if p.id == site)
        hint = next((f'; it is a parcel, at the node "{node}"' for node in nodes), "")
        raise InputError(f'{question}: unknown node "{site}"{hint or suggestion(site, ids)}')


def without_zone(instance: Instance, number: int) -> Instance:
    """The instance without one of its zones, counted from 0."""
    assert instance.zones is not None
    others = instance.zones.features[:number] + instance.zones.features[number + 1 :]
    zones = instance.zones.model_copy(update={"features": others})
    return instance.model_copy(update={"zones": zones})


def zones_in_reach(problem: Problem) -> set[int]:
    """The numbers of the zones that some flight might meet. A national file has many others."""
    instance = problem.instance
    places = problem.positions[~np.isnan(problem.positions[:, 0])]
    if not instance.zones or not len(places):
        return set()
    plane = LocalPlane(instance.crs, places)
    metres = plane.to_metres(places)
    # No flight strays further than half its length from its ends; the rest covers the projection.
    margin = max(longest_flight_m(instance.drone), 1000)
    region = shapely.box(*metres.min(axis=0) - margin, *metres.max(axis=0) + margin)
    outline = shapely.get_coordinates(region.segmentize(region.length / 64))
    reach = shapely.multipoints(plane.from_metres(outline)).envelope
    west, south, east, north = reach.bounds
    if not np.isfinite(reach.area) or (instance.crs and east - west + north - south > 90):
        return set(range(len(instance.zones.features)))  # it may wrap round the globe
    return {
        number
        for number, zone in enumerate(instance.zones.features)
        if any(reach.intersects(shapely.multipoints(rings[0]).envelope) for rings in zone.polygons)
    }


def without_zones(instance: Instance) -> Instance:
    """The instance in free air, where drones fly straight from every site to every parcel.

    A listed flight stays only where no straight line is known that is as short.
    """
    if instance.flights is None:
        return instance.model_copy(update={"zones": None})
    place = {node.id: (node.x, node.y) for node in instance.nodes}
    ends = np.array([(place[f.site], place[f.node]) for f in instance.flights], dtype=np.float64)
    straight = straight_lengths(instance.crs, *ends.reshape(-1, 2, 2).swapaxes(0, 1))
    kept = [
        flight
        for flight, straight_m in zip(instance.flights, straight, strict=True)
        if flight.length_m is not None and not straight_m <= flight.length_m
    ]
    sites = [node.id for node in instance.nodes if node.may_launch]
    targets = list(dict.fromkeys(parcel.node for parcel in instance.parcels))
    placed = {node for node in (*sites, *targets) if None not in place[node]}
    if not kept and placed.issuperset([*sites, *targets]):
        return instance.model_copy(update={"zones": None, "flights": None})
    pairs = ((s, t) for s in sites if s in placed for t in targets if t in placed and s != t)
    flights = (*kept, *(Flight(site=site, node=target) for site, target in pairs))
    return instance.model_copy(update={"zones": None, "flights": flights})


def flown_from(problem: Problem, site: str) -> set[str]:
    """The parcels that a drone from this node could deliver."""
    options = problem.options
    parcels = options.parcel[options.drone & (options.stop == problem.stop_index.get(site, -1))]
    return {problem.parcel_ids[parcel] for parcel in parcels}


def why_idle(problem: Problem, site: str) -> str | None:
    """Why a node that may launch drones has nothing to fly, if that is so."""
    if flown_from(problem, site):
        return None
    ids, flights = [node.id for node in problem.instance.nodes], problem.instance.flights
    if site not in ids:
        return "it is not among the nodes"
    if not problem.network.on_road[ids.index(site)]:
        return "it is off the road"
    if site not in problem.launch_sites:
        return "it is inside a no-fly zone"
    if flights is not None and all(flight.site != site for flight in flights):
        return "the instance lists its flights, and none starts there"
    if not any(stop == site for _, stop, _ in problem.barred):
        return "no parcel is in its range"
    node = problem.instance.nodes[ids.index(site)]
    if (node.drones if node.is_depot else problem.instance.truck.drones) == 0:
        return "it has no drones"
    return "weights, windows, wind or terrain rule out each of its flights"

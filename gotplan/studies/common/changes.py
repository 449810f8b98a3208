"""The changes that studies make to an instance."""

from collections.abc import Collection
from typing import Any

import numpy as np
import shapely

from instances.common.errors import InputError, suggestion
from instances.data.instance import Instance
from instances.data.records import Drone, Flight, Kind, Truck
from instances.data.validation import validated
from instances.geography.coordinates import LocalPlane, straight_lengths
from instances.preprocessing.flights import longest_flight_m
from instances.problem import Problem

FIGURES = (
    *(f"drone.{name}" for name in Drone.model_fields),
    *(f"truck.{name}" for name in Truck.model_fields),
    "service_s",
    "transshipment_s",
)


def with_kind(instance: Instance, sites: Collection[str], kind: Kind) -> Instance:
    """The instance with these nodes of another kind. A plain one launches no drones."""
    change = {"kind": kind, "launch": kind != "plain"}
    nodes = (
        node.model_copy(update=change) if node.id in sites else node for node in instance.nodes
    )
    return instance.model_copy(update={"nodes": tuple(nodes)})


def with_figure(instance: Instance, figure: str, value: Any) -> Instance:
    """The instance with another value for one of `FIGURES`."""
    if figure not in FIGURES:
        hint = suggestion(figure, FIGURES) or f"; choose from {', '.join(FIGURES)}"
        raise InputError(f'vary: unknown figure "{figure}"{hint}')
    part, _, name = figure.partition(".")
    if name:
        value = getattr(instance, part).model_dump() | {name: value}
    checked = validated(Instance, {"nodes": [instance.depot], part: value}, "vary")
    return instance.model_copy(update={part: getattr(checked, part)})


def figure_of(instance: Instance, figure: str) -> float | None:
    """The value of one of `FIGURES`; None where there is no cap."""
    part, _, name = figure.partition(".")
    value: float | None = (
        getattr(getattr(instance, part), name) if name else getattr(instance, part)
    )
    return value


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
    return "no parcel is in its range"

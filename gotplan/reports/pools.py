"""The pools in the instance's ids: the paper's Table 2, and the same seen from each site."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from gotplan.reports.timetable import timetable_of
from instances.data.notices import airspace_notices
from instances.problem import RETURN, Problem


class Pool(NamedTuple):
    parcel: str
    node: str
    truck: bool
    flights: dict[str, int]
    """The option of each site in range, nearest first. The depot's two stops count as one."""


def pools(problem: Problem) -> Iterator[Pool]:
    """The pool of each parcel that can be served."""
    options = problem.options
    for number, parcel in enumerate(problem.parcel_ids):
        pool = problem.pool(number)
        flown = [option for option in pool if options.drone[option]]
        yield Pool(
            parcel,
            problem.instance.nodes[problem.parcel_node[number]].id,
            len(flown) < len(pool),
            {
                problem.stop_ids[options.stop[option]]: option
                for option in sorted(flown, key=options.length_m.__getitem__)
                if options.stop[option] != RETURN
            },
        )


def inspection(problem: Problem) -> dict[str, Any]:
    """What preprocessing found, as JSON data."""
    instance, options = problem.instance, problem.options
    in_zone = problem.airspace.contains(problem.positions)
    sites: dict[str, dict[str, Any]] = {
        node.id: {
            "kind": node.kind,
            "drones": (drones := node.drones if node.is_depot else instance.truck.drones),
            "unusable": _unusable(problem.network.on_road[number], in_zone[number], drones),
            "parcels": [],
        }
        for number, node in enumerate(instance.nodes)
        if node.may_launch
    }
    by_parcel, parcels = {}, {parcel.id: parcel for parcel in instance.parcels}
    for pool in pools(problem):
        flights = {
            site: {"length_m": options.length_m[option], "trip_s": options.trip_s[option]}
            for site, option in pool.flights.items()
        }
        by_parcel[pool.parcel] = {"node": pool.node, "truck": pool.truck, "drone": flights}
        limits = {"weight_kg", "earliest_s", "latest_s"}
        by_parcel[pool.parcel] |= parcels[pool.parcel].model_dump(include=limits)
        for site in flights:
            sites[site]["parcels"].append(pool.parcel)
    return {
        "format": "gotplan-inspection/1",
        "name": instance.name,
        "counts": {
            "nodes": len(instance.nodes),
            "on_road": int(problem.network.on_road.sum()),
            "roads": len(instance.roads),
            "zones": len(instance.zones.features) if instance.zones else 0,
            "launch_sites": len(problem.launch_sites),
            "parcels": len(instance.parcels),
        },
        "fleet": {
            "trucks": instance.truck.count,
            "capacity_kg": instance.truck.capacity_kg,
            "truck_drones": instance.truck.drones,
            "payload_kg": instance.drone.payload_kg,
        },
        "weight_kg": float(problem.demand.weight_kg.sum()),
        "start": instance.start,
        "pools": by_parcel,
        "sites": sites,
        "unserved": dict(problem.unserved),
        "notices": airspace_notices(instance, timetable_of(instance.start).given, 0.0),
    }


def _unusable(on_road: bool, in_zone: bool, drones: int | None) -> str | None:
    if in_zone:
        return "inside a no-fly zone"
    if not on_road:
        return "off the road"
    return "without drones" if drones == 0 else None

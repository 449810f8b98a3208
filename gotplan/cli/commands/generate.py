"""`gotplan generate`."""

from pathlib import Path
from typing import Annotated

import typer

from gotplan.cli import vehicle_options
from gotplan.cli.arguments import StartTime, given, option
from instances.common.errors import InputError


def command(
    context: typer.Context,
    out: Annotated[Path, option("DIR", "The folder for the set, or a .json file for one.")],
    preset: Annotated[str, option("NAMES", "Of region,town,day.")] = "region",
    parcels: Annotated[str, option("N,...", "Parcels in an instance: 10,20,50.")] = "20",
    count: Annotated[int, typer.Option(metavar="N", min=1, help="Instances of each size.")] = 1,
    seed: Annotated[int, option("N", "The first instance's seed; the others count on.")] = 0,
    name: Annotated[str | None, option("TEXT", "Begin the names with this.")] = None,
    area_km2: Annotated[float | None, option("KM2", "The square area.")] = None,
    demand: Annotated[str | None, option("NAME", "uniform or clustered.")] = None,
    network: Annotated[str | None, option("NAME", "rural or grid.")] = None,
    remote_depots: Annotated[int | None, option("N", "Remote depots.")] = None,
    hubs: Annotated[int | None, option("N", "Hubs.")] = None,
    launch_share: Annotated[float | None, option("0..1", "Other nodes that launch.")] = None,
    off_road_share: Annotated[float | None, option("0..1", "Parcels off the road.")] = None,
    truck_only_share: Annotated[float | None, option("0..1", "Parcels that cannot fly.")] = None,
    zone_share: Annotated[float | None, option("0..0.8", "The area under zones.")] = None,
    zone_shapes: Annotated[str | None, option("NAMES", "Of circle,corridor,concave.")] = None,
    truck_speed_kmh: vehicle_options.TruckSpeed = None,
    max_launches: vehicle_options.MaxLaunches = None,
    drone_speed_ms: vehicle_options.DroneSpeed = None,
    climb_ms: vehicle_options.Climb = None,
    descent_ms: vehicle_options.Descent = None,
    altitude_m: vehicle_options.Altitude = None,
    range_s: vehicle_options.Range = None,
    service_s: vehicle_options.Service = None,
    transshipment_s: vehicle_options.Transshipment = None,
    trucks: vehicle_options.Trucks = None,
    truck_drones: vehicle_options.TruckDrones = None,
    capacity_kg: vehicle_options.Capacity = None,
    preflight_s: vehicle_options.Preflight = None,
    payload_kg: vehicle_options.Payload = None,
    laden_range_s: vehicle_options.LadenRange = None,
    depot_drones: Annotated[int | None, option("N", "Drones at the depot.")] = None,
    remote_depot_drones: Annotated[int | None, option("N", "Drones at each remote one.")] = None,
    mean_weight_kg: Annotated[float | None, option("KG", "The parcels' mean weight.")] = None,
    load_share: Annotated[float | None, option("0..1", "How full they make the trucks.")] = None,
    window_s: Annotated[float | None, option("S", "Give parcels windows this wide.")] = None,
    window_share: Annotated[float | None, option("0..1", "Parcels with a window.")] = None,
    start: StartTime = None,
    replace: Annotated[bool, typer.Option("--replace", help="Replace files that differ.")] = False,
) -> None:
    """Write a seeded set of random instances. Options left out follow the preset."""
    from gotplan.batch.generate import write_set
    from gotplan.cli.terminal import say

    options = given(
        area_km2=area_km2,
        demand=demand,
        network=network,
        remote_depots=remote_depots,
        hubs=hubs,
        launch_share=launch_share,
        off_road_share=off_road_share,
        truck_only_share=truck_only_share,
        zone_share=zone_share,
        zone_shapes=None if zone_shapes is None else _items(zone_shapes, "--zone-shapes"),
        depot_drones=depot_drones,
        remote_depot_drones=remote_depot_drones,
        mean_weight_kg=mean_weight_kg,
        load_share=load_share,
        window_s=window_s,
        window_share=window_share,
        start=start,
        **vehicle_options.figures(context.params),
    )
    variants = [
        options | {"preset": regime, "parcels": size}
        for regime in _items(preset, "--preset")
        for size in _items(parcels, "--parcels")
    ]
    for path in write_set(out, variants, range(seed, seed + count), name, replace):
        say(str(path))


def _items(text: str, flag: str) -> list[str]:
    items = text.replace(",", " ").split()
    if not items:
        raise InputError(f"{flag}: is empty")
    return list(dict.fromkeys(items))

"""`gotplan generate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from instances.errors import InputError


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def command(
    out: Annotated[Path, _option("DIR", "The folder for the set.")],
    preset: Annotated[str, _option("NAMES", "region, town, or both: region,town.")] = "region",
    parcels: Annotated[str, _option("N,...", "Parcels in an instance: 10,20,50.")] = "20",
    count: Annotated[int, typer.Option(metavar="N", min=1, help="Instances of each size.")] = 1,
    seed: Annotated[int, _option("N", "The first instance's seed; the others count on.")] = 0,
    name: Annotated[str | None, _option("TEXT", "Begin the names with this.")] = None,
    area_km2: Annotated[float | None, _option("KM2", "The square area.")] = None,
    demand: Annotated[str | None, _option("NAME", "uniform or clustered.")] = None,
    network: Annotated[str | None, _option("NAME", "rural or grid.")] = None,
    remote_depots: Annotated[int | None, _option("N", "Remote depots.")] = None,
    hubs: Annotated[int | None, _option("N", "Hubs.")] = None,
    launch_share: Annotated[float | None, _option("0..1", "Other nodes that launch.")] = None,
    off_road_share: Annotated[float | None, _option("0..1", "Parcels off the road.")] = None,
    truck_only_share: Annotated[float | None, _option("0..1", "Parcels that cannot fly.")] = None,
    zone_share: Annotated[float | None, _option("0..0.8", "The area under zones.")] = None,
    zone_shapes: Annotated[str | None, _option("NAMES", "Of circle,corridor,concave.")] = None,
    truck_speed_kmh: Annotated[float | None, _option("KMH", "The truck's speed.")] = None,
    max_launches: Annotated[int | None, _option("N", "Drones from the truck at a stop.")] = None,
    drone_speed_ms: Annotated[float | None, _option("M/S", "The drones' cruising speed.")] = None,
    climb_ms: Annotated[float | None, _option("M/S", "Their climbing speed.")] = None,
    descent_ms: Annotated[float | None, _option("M/S", "Their speed of descent.")] = None,
    altitude_m: Annotated[float | None, _option("M", "Their cruising altitude.")] = None,
    range_s: Annotated[float | None, _option("S", "Their time in the air, both ways.")] = None,
    service_s: Annotated[float | None, _option("S", "Handing over a parcel.")] = None,
    transshipment_s: Annotated[float | None, _option("S", "Loading a drone.")] = None,
) -> None:
    """Write a seeded set of random instances. Options left out follow the preset."""
    from gotplan.batch.generating import write_set
    from gotplan.cli.terminal import say

    options = _given(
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
        truck=_given(speed_kmh=truck_speed_kmh, max_launches=max_launches),
        drone=_given(
            speed_ms=drone_speed_ms,
            climb_ms=climb_ms,
            descent_ms=descent_ms,
            altitude_m=altitude_m,
            range_s=range_s,
        ),
        service_s=service_s,
        transshipment_s=transshipment_s,
    )
    variants = [
        options | {"preset": regime, "parcels": size}
        for regime in _items(preset, "--preset")
        for size in _items(parcels, "--parcels")
    ]
    for path in write_set(out, variants, range(seed, seed + count), name):
        say(str(path))


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _items(text: str, option: str) -> list[str]:
    items = text.replace(",", " ").split()
    if not items:
        raise InputError(f"{option}: is empty")
    return list(dict.fromkeys(items))

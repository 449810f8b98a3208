"""`gotplan import`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from gotplan.cli import vehicle_options
from gotplan.cli.arguments import AsJson, StartTime, given, option


def command(
    context: typer.Context,
    *,
    roads: Annotated[
        Path | None,
        option("FILE", "OpenStreetMap, GraphML, a layer of lines, or a table or matrix."),
    ] = None,
    sites: Annotated[
        Path | None, option("FILE", "The depot and other sites: CSV, XLSX or points.")
    ] = None,
    parcels: Annotated[Path, option("FILE", "CSV, XLSX or points.")],
    out: Annotated[Path, option("INSTANCE", "The instance file to write.")],
    base: Annotated[
        Path | None,
        option("INSTANCE", "An earlier day, in place of roads, sites, zones and terrain."),
    ] = None,
    zones: Annotated[
        list[Path] | None,
        option("FILE", "A GIS layer, KML, KMZ, ED-269, ED-318 or OpenAir; may be repeated."),
    ] = None,
    terrain: Annotated[
        list[Path] | None,
        option("FILE", "SRTM .hgt, zipped or not, or GeoTIFF; may be repeated.", "--terrain"),
    ] = None,
    wind_ms: Annotated[float | None, option("M/S", "The wind's speed.")] = None,
    wind_from: Annotated[float | None, option("DEG", "Where it comes from: 270 is west.")] = None,
    nodes: Annotated[Path | None, option("FILE", "The nodes of a table of roads.")] = None,
    crs: Annotated[
        str | None, option("CRS", "Of files that state none: EPSG:2056, say, or planar.", "--crs")
    ] = None,
    snap: Annotated[
        float | None, option("M", "Further from a road, a place is off it; by default, 200.")
    ] = None,
    clearance: Annotated[float, option("M", "A margin to keep round every zone.")] = 0,
    ground: Annotated[
        float | None, option("M", "The highest ground above sea level; by default, 2500.")
    ] = None,
    at: Annotated[
        str | None, option("TIME", "Apply zones' schedules: a date, or 2027-05-03T09:00+02:00.")
    ] = None,
    until: Annotated[str | None, option("TIME", "Keep zones active from --at until then.")] = None,
    ignore: Annotated[
        list[str] | None,
        option("WORD", "Leave out zones by restriction, class or name; may be repeated."),
    ] = None,
    truck_weight_t: Annotated[
        float | None, option("T", "The truck's laden weight, against roads' limits.")
    ] = None,
    truck_height_m: Annotated[
        float | None, option("M", "Its height, against roads' limits.")
    ] = None,
    ferries: Annotated[bool, typer.Option("--ferries", help="Let the truck take ferries.")] = False,
    vehicles: Annotated[Path | None, option("FILE.toml", "The vehicles' figures.")] = None,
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
    depot_drones: Annotated[
        int | None, option("N", "Drones at the depot; by default, the sites' column.")
    ] = None,
    remote_depot_drones: Annotated[
        int | None, option("N", "Drones at each remote depot for which the sites give none.")
    ] = None,
    start: StartTime = None,
    encoding: Annotated[str | None, option("NAME", "The code page of CSV not in UTF-8.")] = None,
    decimal: Annotated[str | None, option("MARK", "The tables' decimal mark, if unclear.")] = None,
    name: Annotated[str | None, option("TEXT", "The instance's name.")] = None,
    as_json: AsJson = False,
) -> None:
    """Make an instance from roads, zones and spreadsheets, or from --base and new parcels.

    FILE#NAME chooses a layer or a sheet. A plan is not a flight authorisation.
    """
    import gotplan
    from instances.files.writing import check_destinations, check_json_name
    from instances.importers.base_figures import figures_of
    from instances.importers.inputs.sources import Source
    from instances.importers.vehicles import read_vehicles

    files = (base, roads, sites, parcels, nodes, vehicles, *(zones or ()), *(terrain or ()))
    check_destinations([out], [path for file in files if file for path in Source.named(file).files])
    check_json_name(out)
    figures = vehicle_options.figures(context.params)
    figures |= given(depot_drones=depot_drones, remote_depot_drones=remote_depot_drones)
    earlier = figures_of(gotplan.load(base)) if base else None
    with vehicle_options.naming_options():
        fleet = read_vehicles(earlier, vehicles, figures)
    instance, account = gotplan.import_instance(
        roads,
        sites,
        parcels,
        zones or (),
        nodes=nodes,
        terrain=terrain or (),
        wind_ms=wind_ms,
        wind_from=wind_from,
        vehicles=fleet.model_dump(exclude_unset=True),
        crs=crs,
        clearance=clearance,
        ground=ground,
        at=at,
        until=until,
        ignore=ignore or (),
        encoding=encoding,
        decimal=decimal,
        name=name,
        truck_weight_t=truck_weight_t,
        truck_height_m=truck_height_m,
        ferries=ferries,
        start=start,
        base=base,
        **given(snap=snap),
    )
    gotplan.save(instance, out)
    sizes = f"{len(instance.nodes):,} nodes, {len(instance.roads):,} roads"
    _show(account, f"Wrote {out}: {sizes}. A plan is not a flight authorisation.", as_json)


def _show(account: Any, ending: str, as_json: bool) -> None:
    from gotplan.cli.terminal import print_json, say, warn

    for warning in account.warnings:
        warn(warning)
    if as_json:
        print_json(vars(account) | {"tallies": [vars(tally) for tally in account.tallies]})
    else:
        say(f"{account}\n{ending}")

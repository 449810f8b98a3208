"""`gotplan import`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from gotplan.cli.arguments import AsJson


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text)


def command(
    roads: Annotated[
        Path, _option("FILE", "OpenStreetMap, GraphML, a layer of lines, or a table or matrix.")
    ],
    sites: Annotated[Path, _option("FILE", "The depot and other sites: CSV, XLSX or points.")],
    parcels: Annotated[Path, _option("FILE", "CSV, XLSX or points.")],
    out: Annotated[Path, _option("INSTANCE", "The instance file to write.")],
    zones: Annotated[
        list[Path] | None,
        _option("FILE", "A GIS layer, KML, KMZ, ED-269, ED-318 or OpenAir; may be repeated."),
    ] = None,
    nodes: Annotated[Path | None, _option("FILE", "The nodes of a table of roads.")] = None,
    crs: Annotated[
        str | None, _option("CRS", "Of files that state none: EPSG:2056, say, or planar.", "--crs")
    ] = None,
    snap: Annotated[float, _option("M", "Further from a road, a place is off the road.")] = 200,
    clearance: Annotated[float, _option("M", "A margin to keep round every zone.")] = 0,
    ground: Annotated[
        float | None, _option("M", "The highest ground above sea level; by default, 2500.")
    ] = None,
    at: Annotated[
        str | None, _option("TIME", "Apply zones' schedules: a date, or 2027-05-03T09:00+02:00.")
    ] = None,
    until: Annotated[str | None, _option("TIME", "Keep zones active from --at until then.")] = None,
    ignore: Annotated[
        list[str] | None,
        _option("WORD", "Leave out zones by restriction, class or name; may be repeated."),
    ] = None,
    vehicles: Annotated[Path | None, _option("FILE.toml", "The vehicles' figures.")] = None,
    truck_speed: Annotated[float | None, _option("KMH", "The truck's top speed.")] = None,
    max_launches: Annotated[int | None, _option("N", "The truck's most drones at a stop.")] = None,
    drone_speed: Annotated[float | None, _option("M/S", "The drones' cruise speed.")] = None,
    altitude: Annotated[float | None, _option("M", "The cruise altitude above ground.")] = None,
    range_s: Annotated[float | None, _option("S", "A drone's time in the air.", "--range")] = None,
    service: Annotated[float | None, _option("S", "The time to hand over a parcel.")] = None,
    transshipment: Annotated[float | None, _option("S", "The time to load a drone.")] = None,
    encoding: Annotated[str | None, _option("NAME", "The code page of CSV not in UTF-8.")] = None,
    decimal: Annotated[str | None, _option("MARK", "The tables' decimal mark, if unclear.")] = None,
    name: Annotated[str | None, _option("TEXT", "The instance's name.")] = None,
    as_json: AsJson = False,
) -> None:
    """Make an instance from roads, zones and spreadsheets.

    FILE#NAME chooses a layer or a sheet. A plan is not a flight authorisation.
    """
    import gotplan
    from instances.importers.sources import Source
    from instances.importers.vehicles import read_vehicles
    from instances.writing import check_destinations

    files = (roads, sites, parcels, nodes, vehicles, *(zones or ()))
    check_destinations([out], [path for file in files if file for path in Source.named(file).files])
    figures = _given(
        truck=_given(speed_kmh=truck_speed, max_launches=max_launches),
        drone=_given(speed_ms=drone_speed, altitude_m=altitude, range_s=range_s),
        service_s=service,
        transshipment_s=transshipment,
    )
    instance, account = gotplan.import_instance(
        roads,
        sites,
        parcels,
        zones or (),
        nodes=nodes,
        vehicles=read_vehicles(vehicles, figures).model_dump(exclude_unset=True),
        crs=crs,
        snap=snap,
        clearance=clearance,
        ground=ground,
        at=at,
        until=until,
        ignore=ignore or (),
        encoding=encoding,
        decimal=decimal,
        name=name,
    )
    gotplan.save(instance, out)
    sizes = f"{len(instance.nodes):,} nodes, {len(instance.roads):,} roads"
    _show(account, f"Wrote {out}: {sizes}. A plan is not a flight authorisation.", as_json)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, {})}


def _show(account: Any, ending: str, as_json: bool) -> None:
    from gotplan.cli.terminal import print_json, say, warn

    for warning in account.warnings:
        warn(warning)
    if as_json:
        print_json(vars(account) | {"tallies": [vars(tally) for tally in account.tallies]})
    else:
        say(f"{account}\n{ending}")

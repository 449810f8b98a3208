"""Turning a planner's roads, zones and spreadsheets into an instance."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime, time
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field

from instances.common.errors import InputError
from instances.data.clock import start_text, time_of_day
from instances.data.fields import Record
from instances.data.instance import Instance
from instances.data.validation import validated
from instances.files.reading import FilePath
from instances.geography.ground import Ground
from instances.importers.account import Account
from instances.importers.assembly import Places, assemble
from instances.importers.inputs.frames import PLANAR, is_geographic
from instances.importers.inputs.sources import Source
from instances.importers.roads import read_roads
from instances.importers.roads.rules import RoadRules
from instances.importers.sheets.columns import PARCELS, SITES
from instances.importers.sheets.mixups import check_roles, refuse_repeats, without_repeats
from instances.importers.sheets.parcels import read_parcels
from instances.importers.sheets.places import read_sheet
from instances.importers.sheets.sites import read_sites
from instances.importers.tables.grids import Dialect
from instances.importers.terrain.cover import check_cover
from instances.importers.terrain.reading import read_terrain
from instances.importers.vehicles import read_vehicles
from instances.importers.zones.reading import read_zones
from instances.importers.zones.rules import ZoneRules
from instances.importers.zones.schedules import Window, span
from instances.importers.zones.summary import import_meta
from instances.preprocessing.flights import longest_flight_m


class Imported(NamedTuple):
    """An instance, and the account of what was kept and what was left out."""

    instance: Instance
    account: Account


class _Options(Record):
    snap: Annotated[float, Field(ge=0, le=100_000)]
    clearance: Annotated[float, Field(ge=0, le=100_000)]
    ground: Annotated[float, Field(ge=-500, le=9000)] | None
    decimal: Literal[".", ","] | None


def import_instance(
    roads: FilePath | Any,
    sites: FilePath,
    parcels: FilePath,
    zones: FilePath | Iterable[FilePath] = (),
    *,
    nodes: FilePath | None = None,
    vehicles: FilePath | Mapping[str, Any] | None = None,
    crs: str | None = None,
    snap: float = 200,
    clearance: float = 0,
    ground: float | None = None,
    at: str | datetime | None = None,
    until: str | datetime | None = None,
    ignore: str | Iterable[str] = (),
    encoding: str | None = None,
    decimal: str | None = None,
    name: str | None = None,
    truck_weight_t: float | None = None,
    truck_height_m: float | None = None,
    ferries: bool = False,
    start: str | time | datetime | None = None,
    terrain: FilePath | Iterable[FilePath] = (),
    wind_ms: float | None = None,
    wind_from: float | None = None,
) -> Imported:
    """Read files into one instance, offline. `roads` may also be a networkx graph.

    The keywords are the options of `gotplan import`; lengths and heights are metres. `vehicles` is
    a TOML file or the same as a mapping. `FILE#NAME` chooses a layer or a sheet.
    """
    given = {"snap": snap, "clearance": clearance, "ground": ground, "decimal": decimal}
    options = validated(_Options, given, "options")
    figures = read_vehicles(vehicles, None if start is None else {"start": start_text(start)})
    dialect, account = Dialect(encoding, decimal), Account()
    site_file, parcel_file = Source.named(sites), Source.named(parcels)
    refuse_repeats({"--sites": sites, "--parcels": parcels, "--roads": roads})
    ignored = [ignore] if isinstance(ignore, str) else list(ignore)
    window = _window(at, until)
    rules = ZoneRules(figures.drone.altitude_m, options.ground, options.clearance, window, ignored)

    node_table = None if nodes is None else Source.named(nodes)
    truck = {"truck_weight_t": truck_weight_t, "truck_height_m": truck_height_m, "ferries": ferries}
    lawful = validated(RoadRules, truck, "options")
    road_map = read_roads(roads, node_table, _checked_crs(crs), dialect, account, lawful)
    if "speed_kmh" in figures.truck.model_fields_set:
        speeds = road_map.segments["speed_kmh"]
        speeds[:] = np.minimum(speeds, figures.truck.speed_kmh)
    frame = road_map.frame
    names = None if road_map.matrix else road_map.names
    site_sheet = read_sheet(site_file, SITES, frame, names, dialect, account)
    parcel_sheet = read_sheet(parcel_file, PARCELS, frame, names, dialect, account)
    check_roles(site_sheet, parcel_sheet, account)
    site_list = Places(SITES.what, site_file, read_sites(site_sheet, figures, account))
    parcel_rows, start = read_parcels(parcel_sheet, site_list.rows, figures, dialect, account)
    parcel_list = Places(PARCELS.what, parcel_file, parcel_rows)
    zone_files = [zones] if isinstance(zones, str | os.PathLike) else zones
    zone_sources = without_repeats([Source.named(file) for file in zone_files], "--zones", account)
    reach_m = longest_flight_m(figures.drone)
    tiles = [
        Source.named(f) for f in ([terrain] if isinstance(terrain, str | os.PathLike) else terrain)
    ]
    fixed = np.vstack([road_map.points, *(site.point for site in site_list.rows)])
    heights = read_terrain(tiles, fixed, reach_m, frame, account)
    rules = replace(rules, terrain=Ground(heights, frame.crs) if heights else None)
    blocking = read_zones(zone_sources, rules, frame, account)
    data = assemble(road_map, site_list, parcel_list, blocking, options.snap, reach_m, account)

    data |= figures.instance_fields() | ({"start": start} if start else {})
    data |= {"name": _name(roads) if name is None else name, "meta": import_meta(account, rules)}
    data |= {"crs": frame.crs} if frame.crs else {}
    data |= {"terrain": heights} if heights else {}
    if (wind_ms is None) != (wind_from is None):
        raise InputError("give both --wind-ms and --wind-from, or neither")
    data |= {} if wind_ms is None else {"wind": {"speed_ms": wind_ms, "from_deg": wind_from}}
    instance = validated(Instance, data, "the imported instance")
    check_cover(instance, account)
    return Imported(instance, account)


def _checked_crs(crs: str | None) -> str | None:
    if crs is None or str(crs).lower() == PLANAR:
        return crs and PLANAR
    is_geographic(str(crs), "--crs")  # refuses an unknown one before any file is read
    return str(crs)


def _window(at: str | datetime | None, until: str | datetime | None) -> Window | None:
    if at is None:
        if until is not None:
            raise InputError("--until needs --at")
        return None
    window = Window(_span("--at", at).start, _span("--until", until or at).end)
    if window.end < window.start:
        raise InputError(f'--until "{until}" is before --at "{at}"')
    return window


def _span(option: str, moment: str | datetime) -> Window:
    try:
        if 1900 < (window := span(str(moment))).start.year < 9000:
            return window
    except (ValueError, OverflowError):
        pass
    advice = "; the time at which the trucks leave is --start" if time_of_day(str(moment)) else ""
    raise InputError(
        f'{option} "{moment}": should be like 2027-05-03 or 2027-05-03T09:00+02:00{advice}'
    )


def _name(roads: Any) -> str:
    return (
        Path(roads).name.partition(".")[0].strip() if isinstance(roads, str | os.PathLike) else ""
    )

"""Turning a planner's roads, zones and spreadsheets into an instance."""

import os
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field

from instances.common.errors import InputError
from instances.data.fields import Record
from instances.data.instance import Instance
from instances.data.validation import validated
from instances.files.reading import FilePath
from instances.importers.account import Account
from instances.importers.assembly import Places, assemble
from instances.importers.frames import PLANAR, is_geographic
from instances.importers.place_columns import PARCELS, SITES
from instances.importers.places import read_places
from instances.importers.roads import read_roads
from instances.importers.roads.rules import RoadRules
from instances.importers.sources import Source
from instances.importers.tables.grids import Dialect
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
) -> Imported:
    """Read files into one instance, offline. `roads` may also be a networkx graph.

    The keywords are the options of `gotplan import`; lengths and heights are metres. `vehicles` is
    a TOML file or the same as a mapping. `FILE#NAME` chooses a layer or a sheet.
    """
    given = {"snap": snap, "clearance": clearance, "ground": ground, "decimal": decimal}
    options = validated(_Options, given, "options")
    figures, dialect, account = read_vehicles(vehicles), Dialect(encoding, decimal), Account()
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
    site_list, parcel_list = (
        Places(layout.what, source, read_places(source, layout, frame, dialect, account))
        for layout, source in ((SITES, Source.named(sites)), (PARCELS, Source.named(parcels)))
    )
    zone_files = [zones] if isinstance(zones, str | os.PathLike) else zones
    blocking = read_zones([Source.named(file) for file in zone_files], rules, frame, account)
    reach_m = longest_flight_m(figures.drone)
    data = assemble(road_map, site_list, parcel_list, blocking, options.snap, reach_m, account)

    data |= figures.model_dump(exclude_unset=True, exclude_none=True)
    data |= {"name": _name(roads) if name is None else name, "meta": import_meta(account, rules)}
    data |= {"crs": frame.crs} if frame.crs else {}
    return Imported(validated(Instance, data, "the imported instance"), account)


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
    raise InputError(f'{option} "{moment}": should be like 2027-05-03 or 2027-05-03T09:00+02:00')


def _name(roads: Any) -> str:
    return (
        Path(roads).name.partition(".")[0].strip() if isinstance(roads, str | os.PathLike) else ""
    )

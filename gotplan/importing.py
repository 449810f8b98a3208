"""Turning a planner's roads, zones and spreadsheets into an instance."""

import os
from collections.abc import Iterable, Mapping
from datetime import datetime, time
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from instances.common.errors import InputError
from instances.data.clock import start_text, time_of_day
from instances.data.fields import Record
from instances.data.instance import Instance
from instances.data.records import Wind
from instances.data.validation import validated
from instances.files.loader import load
from instances.files.reading import FilePath
from instances.importers.account import Account
from instances.importers.base_figures import figures_of
from instances.importers.first_day import Files, first_day
from instances.importers.inputs.frames import PLANAR, is_geographic
from instances.importers.inputs.sources import Source
from instances.importers.joining.origin import SNAP_M, Snap
from instances.importers.next_day import next_day
from instances.importers.roads import read_roads
from instances.importers.roads.rules import RoadRules
from instances.importers.sheets.mixups import refuse_repeats
from instances.importers.tables.grids import Dialect
from instances.importers.terrain.cover import check_cover
from instances.importers.vehicles import read_vehicles
from instances.importers.zones.rules import ZoneRules
from instances.importers.zones.schedules import Window, span


class Imported(NamedTuple):
    """An instance, and the account of what was kept and what was left out."""

    instance: Instance
    account: Account


class _Usual(int):
    """A default that can be told from the same number when it is given."""


USUAL_SNAP = _Usual(SNAP_M)


class _Options(Record):
    snap: Snap
    clearance: Annotated[float, Field(ge=0, le=100_000)]
    ground: Annotated[float, Field(ge=-500, le=9000)] | None
    decimal: Literal[".", ","] | None


def import_instance(
    roads: FilePath | Any = None,
    sites: FilePath | None = None,
    parcels: FilePath | None = None,
    zones: FilePath | Iterable[FilePath] = (),
    *,
    nodes: FilePath | None = None,
    vehicles: FilePath | Mapping[str, Any] | None = None,
    crs: str | None = None,
    snap: float = USUAL_SNAP,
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
    base: FilePath | Instance | None = None,
) -> Imported:
    """Read files into one instance, offline. `roads` may also be a networkx graph.

    The keywords are the options of `gotplan import`; lengths and heights are metres. `vehicles` is
    a TOML file or the same as a mapping. `FILE#NAME` chooses a layer or a sheet. With `base`, an
    earlier instance or its file, only `parcels` is read, and the rest is kept.
    """
    given = {"snap": snap, "clearance": clearance, "ground": ground, "decimal": decimal}
    options = validated(_Options, given, "options")
    wind, dialect, account = _wind(wind_ms, wind_from), Dialect(encoding, decimal), Account()
    leaving = None if start is None else {"start": start_text(start)}
    zone_files, tiles = _sources(zones), _sources(terrain)
    ignored = [ignore] if isinstance(ignore, str) else list(ignore)
    truck = {"truck_weight_t": truck_weight_t, "truck_height_m": truck_height_m, "ferries": ferries}
    if parcels is None:
        raise InputError("give the parcels with --parcels")
    if base is not None:
        settled = {"roads": roads, "sites": sites, "nodes": nodes, "at": at, "until": until}
        settled |= {"zones": zone_files, "terrain": tiles, "ignore": ignored, "ground": ground}
        _refuse_with_base(settled | truck | {"clearance": clearance or None})
        earlier, source = (base, "the base") if isinstance(base, Instance) else (load(base), base)
        figures = read_vehicles(figures_of(earlier), vehicles, leaving)
        changes: dict[str, Any] = {} if snap is USUAL_SNAP else {"snap_m": options.snap}
        changes |= {} if crs is None else {"given_crs": _checked_crs(crs)}
        data = next_day(earlier, source, Source.named(parcels), figures, changes, dialect, account)
        if earlier.wind and not wind:
            account.warnings.append(
                f"{source}: its wind of {earlier.wind.speed_ms:g} m/s from "
                f"{earlier.wind.from_deg:g}° is kept; give the day's with --wind-ms and --wind-from"
            )
    elif roads is None or sites is None:
        raise InputError("give --roads and --sites, or an earlier instance with --base")
    else:
        figures = read_vehicles(vehicles, leaving)
        refuse_repeats({"--sites": sites, "--parcels": parcels, "--roads": roads})
        window = _window(at, until)
        rules = ZoneRules(
            figures.drone.altitude_m, options.ground, options.clearance, window, ignored
        )
        node_table = None if nodes is None else Source.named(nodes)
        lawful = validated(RoadRules, truck, "options")
        road_map = read_roads(roads, node_table, _checked_crs(crs), dialect, account, lawful)
        files = Files(Source.named(sites), Source.named(parcels), zone_files, tiles)
        data = first_day(road_map, files, figures, rules, options.snap, dialect, account)
        data["name"] = _name(roads)
    data |= wind | ({} if name is None else {"name": name})
    instance = validated(Instance, data, "the imported instance")
    check_cover(instance, account)
    return Imported(instance, account)


def _sources(files: FilePath | Iterable[FilePath]) -> list[Source]:
    return list(map(Source.named, [files] if isinstance(files, str | os.PathLike) else files))


def _wind(speed_ms: float | None, from_deg: float | None) -> dict[str, Wind]:
    if speed_ms is None and from_deg is None:
        return {}
    if speed_ms is None or (speed_ms and from_deg is None):
        raise InputError("give both --wind-ms and --wind-from, or neither")
    fields = {"speed_ms": speed_ms, "from_deg": from_deg or 0}
    return {"wind": validated(Wind, fields, "--wind-ms and --wind-from")}


def _refuse_with_base(options: Mapping[str, Any]) -> None:
    given = [key for key, v in options.items() if v is not None and v is not False and v != []]
    if given:
        raise InputError(
            f"{', '.join('--' + key.replace('_', '-') for key in given)}: cannot go with --base, "
            "which keeps the roads, sites, zones and terrain as they were imported; "
            "to change those, import the files again, without --base"
        )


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

"""An instance from a planner's own files."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from instances.geography.ground import Ground
from instances.importers.account import Account
from instances.importers.inputs.layers import Json
from instances.importers.inputs.sources import Source
from instances.importers.joining.accounting import account_for_places, check_region
from instances.importers.joining.assembly import assemble
from instances.importers.roads.network import RoadMap
from instances.importers.sheets.columns import PARCELS, SITES
from instances.importers.sheets.mixups import check_roles, without_repeats
from instances.importers.sheets.parcels import read_parcels
from instances.importers.sheets.places import read_sheet
from instances.importers.sheets.sites import read_sites
from instances.importers.tables.grids import Dialect
from instances.importers.terrain.reading import read_terrain
from instances.importers.vehicles import Vehicles
from instances.importers.zones.reading import Blocking, read_zones
from instances.importers.zones.rules import ZoneRules
from instances.importers.zones.summary import import_meta
from instances.preprocessing.flights import longest_flight_m


class Files(NamedTuple):
    """What is read beside the roads."""

    sites: Source
    parcels: Source
    zones: Sequence[Source]
    terrain: Sequence[Source]


def first_day(
    roads: RoadMap,
    files: Files,
    figures: Vehicles,
    rules: ZoneRules,
    snap_m: float,
    dialect: Dialect,
    account: Account,
) -> Json:
    """The data of the instance that these roads and files make."""
    cap = figures.truck.speed_kmh if "speed_kmh" in figures.truck.model_fields_set else None
    if cap:
        roads.segments["speed_kmh"] = np.minimum(roads.segments["speed_kmh"], cap)
    frame, names, noted = roads.frame, None if roads.matrix else roads.names, len(account.notes)
    site_sheet = read_sheet(files.sites, SITES, frame, names, dialect, account)
    parcel_sheet = read_sheet(files.parcels, PARCELS, frame, names, dialect, account)
    check_roles(site_sheet, parcel_sheet, account)
    uncounted = tuple(site.id for site in site_sheet.places if "drones" not in site.node_fields)
    sites = read_sites(site_sheet, figures, account)
    at = {site.id: site.node for site in sites}
    parcels, start = read_parcels(parcel_sheet, at, figures, dialect, account)
    of_the_day = account.notes[noted:]

    reach_m = longest_flight_m(figures.drone)
    fixed = np.vstack([roads.points, *(site.point for site in sites)])
    terrain = read_terrain(files.terrain, fixed, reach_m, frame, account)
    rules = replace(rules, terrain=Ground(terrain, frame.crs) if terrain else None)
    zones = read_zones(without_repeats(files.zones, "--zones", account), rules, frame, account)

    day, origin = assemble(roads, sites, parcels, snap_m, reach_m, account)
    sources = {"sites": files.sites, "parcels": files.parcels}
    points = account_for_places(day, list(at), sources, [zone.shape for zone in zones], account)
    check_region(zones, points, frame.crs, reach_m, account)
    assumed = start is not None and not figures.start
    origin = origin.model_copy(
        update={"speed_cap_kmh": cap, "start_assumed": assumed, "uncounted": uncounted}
    )
    optional: Json = {
        "crs": frame.crs,
        "start": start,
        "zones": {"features": list(map(_zone_record, zones))} if zones else None,
        "terrain": terrain,
        "flights": None if len(points) else [],  # so that the truck's plan can still be made
        "meta": import_meta(account, rules, of_the_day) | origin.as_meta(),
    }
    given = {key: value for key, value in optional.items() if value is not None}
    return day.records | figures.instance_fields() | given


def _zone_record(zone: Blocking) -> Json:
    properties = {"name": zone.name} | ({"labels": list(zone.labels)} if zone.labels else {})
    return {"properties": properties, "geometry": zone.shape.__geo_interface__}

"""Another day's instance, from an earlier one and new parcels."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from instances.common.errors import InputError
from instances.data.clock import parse_start, start_text
from instances.data.import_facts import ImportFacts
from instances.data.instance import Instance
from instances.files.loader import to_data
from instances.geography.airspace import Airspace
from instances.importers.account import Account
from instances.importers.base_figures import with_figures
from instances.importers.inputs.frames import PLANAR, Frame
from instances.importers.inputs.layers import Json
from instances.importers.inputs.sources import Source
from instances.importers.joining.accounting import account_for_places
from instances.importers.joining.origin import Origin, origin_of
from instances.importers.joining.stops import with_parcels, without_parcels
from instances.importers.sheets.columns import PARCELS
from instances.importers.sheets.mixups import warn_of_a_depot
from instances.importers.sheets.parcels import read_parcels
from instances.importers.sheets.places import read_sheet
from instances.importers.tables.grids import Dialect
from instances.importers.vehicles import Vehicles
from instances.preprocessing.flights import longest_flight_m

_AFRESH = "import the files again, without --base"


def next_day(
    base: Instance,
    source: object,
    parcels: Source,
    figures: Vehicles,
    options: Mapping[str, Any],
    dialect: Dialect,
    account: Account,
) -> Json:
    """The base's data with these parcels. `options` has the `Origin`'s fields that are given."""
    records, origin = _standing(base, source, account)
    origin = origin.model_copy(update=options)
    if "given_crs" in options and (options["given_crs"] == PLANAR) == bool(base.crs):
        raise InputError(
            f"--crs: {source} is on {'the globe' if base.crs else 'a plane'}; {_AFRESH}"
        )
    if figures.start is None and not origin.start_assumed:
        figures = figures.model_copy(update={"start": _daily_start(base, source, account)})
    records, origin = with_figures(records, origin, base, figures, source, account)

    is_open = all(node.get("x") is None for node in records["nodes"])
    frame = Frame(None if is_open else base.crs, origin.given_crs, origin.roads_crs, is_open)
    names = {node["id"] for node in records["nodes"]} | set(origin.aliases) if origin.named else ()
    sheet = read_sheet(parcels, PARCELS, frame, names, dialect, account)
    warn_of_a_depot(sheet, account)
    rows, start = read_parcels(sheet, origin.sites, figures, dialect, account)
    day = with_parcels(records, origin, frame, rows, longest_flight_m(figures.drone), account)
    sources = {"sites": source, "parcels": parcels}
    sites = [
        node.id
        for node in base.nodes
        if node.id in origin.sites and "kind" in node.model_fields_set
    ]
    points = account_for_places(day, sites, sources, [Airspace(base).shape], account)
    _warn_of_airspace(base, start, source, account)

    origin = origin.model_copy(update={"start_assumed": start is not None and not figures.start})
    data = {key: value for key, value in day.records.items() if key not in ("start", "crs")}
    data |= ({"start": start} if start else {}) | ({"crs": frame.crs} if frame.crs else {})
    if not len(points):
        data["flights"] = data.get("flights") or []
    return data | {"meta": base.meta | origin.as_meta()}


def _standing(base: Instance, source: object, account: Account) -> tuple[Json, Origin]:
    """The base without its parcels."""
    data, known = to_data(base), origin_of(base, source)
    is_imported = "import" in base.meta
    origin = known or _guessed_origin(data, is_imported)
    leaves_nodes = is_imported and (known is None or base.drive_matrix is not None)
    records = without_parcels(data, origin, {p.node for p in base.parcels if leaves_nodes})
    if known is None:
        account.warnings.append(
            f"{source}: does not say which of its nodes are there for its parcels alone, so they "
            "stay on the roads. Nor does it tell a --crs or a --snap"
            + f", or where no truck may stop or turn; for those, {_AFRESH}"
            * is_imported
        )
    if is_imported and base.flights == () and all(node.x is None for node in base.nodes):
        del records["flights"]  # the import's own mark that nothing had a position
    elif base.flights is not None:
        account.warnings.append(f"{source}: lists its flights, so no drone flies to other nodes")
    return records, origin.model_copy(update={"nodes": len(records["nodes"])})


def _guessed_origin(data: Json, is_imported: bool) -> Origin:
    """A node keeps its figures, unless an import took them from a parcel's row."""
    bare = {"id", "x", "y", "service_s"} if is_imported else {"id", "x", "y"}
    sites = {node["id"]: "" for node in data["nodes"] if node.keys() - bare}
    uncounted = tuple(
        n["id"] for n in data["nodes"] if n["id"] in sites and n.get("drones") is None
    )
    cap = data.get("truck", {}).get("speed_kmh") if is_imported else None
    return Origin(nodes=len(data["nodes"]), sites=sites, uncounted=uncounted, speed_cap_kmh=cap)


def _daily_start(base: Instance, source: object, account: Account) -> str | None:
    if base.start is None or not isinstance(moment := parse_start(base.start), datetime):
        return base.start
    start = start_text(moment.time())
    account.warnings.append(
        f"{source}: starts on {moment.date()}, so only its time, {start}, is kept; "
        "give the new date with --start"
    )
    return start


def _warn_of_airspace(base: Instance, start: str | None, source: object, account: Account) -> None:
    if (window := ImportFacts(base.meta).window) is None:
        return
    first, last = window
    moment = parse_start(start) if start else None
    if isinstance(moment, datetime):
        if first <= moment.replace(tzinfo=moment.tzinfo or first.tzinfo) <= last:
            return
        cause = f"but the trucks leave at {start}"
    else:
        cause = "and --start gives no date"
    times = " to ".join(dict.fromkeys(f"{end:%Y-%m-%d %H:%M}" for end in window))
    account.warnings.append(
        f"{source}: its zones were chosen for {times}, {cause}. Others may apply at another time; "
        f"for that, {_AFRESH}, with --at and --until for all the days to come"
    )

"""`gotplan inspect`."""

from collections.abc import Callable
from typing import Any

from gotplan.cli.arguments import AsJson, InstanceFile
from gotplan.units import counted
from instances.common.wording import kilograms

_COUNTS = (
    "parcels {parcels:,}, launch sites {launch_sites:,}, zones {zones:,}, roads {roads:,}, "
    "nodes {nodes:,} ({on_road:,} on the road)"
)


def command(instance: InstanceFile, as_json: AsJson = False) -> None:
    """Show the fleet, each parcel's pool, what each site can reach, and the unserved parcels."""
    from gotplan.api import prepare
    from gotplan.cli.terminal import print_columns, print_json, say, warn
    from gotplan.reports.pools import inspection
    from gotplan.reports.timetable import timetable_of

    found = inspection(prepare(instance))
    if as_json:
        print_json(found)
        return
    say(f"{found['name'] or 'instance'}: {_COUNTS.format_map(found['counts'])}", "bold")
    say(_fleet(found["weight_kg"], **found["fleet"]))
    window = timetable_of(found["start"]).window
    print_columns([_pool_row(p, pool, window) for p, pool in found["pools"].items()], ["weight"])
    print_columns([_site_row(*item) for item in found["sites"].items()], ["drones", "reaches"])
    print_columns([{"unserved parcel": p, "reason": why} for p, why in found["unserved"].items()])
    if not found["unserved"]:
        say("No parcel is unserved.")
    for notice in found["notices"]:
        warn(notice)


def _fleet(
    weight_kg: float,
    trucks: int,
    capacity_kg: float | None,
    truck_drones: int | None,
    payload_kg: float | None,
) -> str:
    size = "" if capacity_kg is None else f" of {kilograms(capacity_kg)}"
    drones = "unlimited drones" if truck_drones is None else counted(truck_drones, "drone")
    payload = "" if payload_kg is None else f" A drone carries up to {kilograms(payload_kg)}."
    weight = f" The parcels that can be served weigh {kilograms(weight_kg)}." if weight_kg else ""
    return f"{counted(trucks, 'truck')}{size}, with {drones} on board.{payload}{weight}"


def _pool_row(
    parcel: str, pool: dict[str, Any], window: Callable[[float, float | None], str]
) -> dict[str, str]:
    return {
        "parcel": parcel,
        "node": pool["node"],
        "weight": kilograms(pool["weight_kg"]) if pool["weight_kg"] else "",
        "window": window(pool["earliest_s"], pool["latest_s"]),
        "by truck": "yes" if pool["truck"] else "no",
        "by drone from (nearest first)": ", ".join(pool["drone"]),
    }


def _site_row(node: str, site: dict[str, Any]) -> dict[str, str]:
    parcels = f"none: it is {site['unusable']}" if site["unusable"] else ", ".join(site["parcels"])
    return {
        "site": node,
        "kind": site["kind"].replace("_", " "),
        "drones": "" if site["drones"] is None else str(site["drones"]),
        "reaches": str(len(site["parcels"])),
        "parcels": parcels,
    }

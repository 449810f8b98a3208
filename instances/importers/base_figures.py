"""The vehicles' figures of an earlier day's instance, and new ones in their place."""

from typing import Any

from instances.common.errors import InputError
from instances.data.import_facts import ImportFacts
from instances.data.instance import Instance
from instances.importers.account import Account
from instances.importers.inputs.layers import Json
from instances.importers.joining.origin import Origin
from instances.importers.vehicles import Vehicles


def figures_of(base: Instance) -> dict[str, Any]:
    """The first layer for `read_vehicles`. The truck's speed is no part: to give it caps roads."""
    fields = {"truck", "drone", "service_s", "transshipment_s"}
    return base.model_dump(include=fields, exclude={"truck": {"speed_kmh"}}, exclude_unset=True)


def with_figures(
    records: Json,
    origin: Origin,
    base: Instance,
    figures: Vehicles,
    source: object,
    account: Account,
) -> tuple[Json, Origin]:
    """The records with these figures. Those for which the base lacks something are refused."""
    chosen_for = ImportFacts(base.meta).altitude_m
    if chosen_for is not None and figures.drone.altitude_m not in (
        chosen_for,
        base.drone.altitude_m,
    ):
        raise InputError(
            f"--altitude-m: the zones of {source} were chosen for {chosen_for:g} m; "
            "for another altitude, import the files again, without --base"
        )
    fields = figures.instance_fields()
    if "truck" in fields:
        fields["truck"] = records.get("truck", {}) | fields["truck"]
    records = (
        records | fields | {"nodes": [_stationed(n, origin, figures) for n in records["nodes"]]}
    )
    if figures.remote_depot_drones is not None and not any(
        node.kind == "remote_depot" and node.id in origin.uncounted for node in base.nodes
    ):
        account.warnings.append("drones are given for remote depots, but none lacks its own number")
    if "speed_kmh" not in figures.truck.model_fields_set:
        return records, origin
    cap, before = figures.truck.speed_kmh, origin.speed_cap_kmh
    roads = records.get("roads", [])
    if before and cap > before and any(road.get("speed_kmh") == before for road in roads):
        raise InputError(
            f"--truck-speed-kmh: the roads of {source} are capped at {before:g} km/h; "
            "for a faster truck, import the files again, without --base"
        )
    roads = [r | {"speed_kmh": cap} if (r.get("speed_kmh") or 0) > cap else r for r in roads]
    return records | ({"roads": roads} if roads else {}), origin.model_copy(
        update={"speed_cap_kmh": cap}
    )


def _stationed(node: Json, origin: Origin, figures: Vehicles) -> Json:
    counts = {"depot": figures.depot_drones}
    if node["id"] in origin.uncounted:
        counts["remote_depot"] = figures.remote_depot_drones
    count = counts.get(node.get("kind", "plain"))
    return node if count is None else node | {"drones": count}

"""The figures that a sweep varies, and what its reader must know of each."""

from collections.abc import Iterator, Mapping
from typing import Any

from instances.common.errors import InputError, suggestion
from instances.data.fields import Amount, Record
from instances.data.instance import Instance
from instances.data.records import Drone, Drones, Truck, Wind
from instances.data.validation import validated
from instances.preprocessing.flights import longest_flight_m

FIGURES = (
    *(f"drone.{name}" for name in Drone.model_fields),
    *(f"truck.{name}" for name in Truck.model_fields),
    *(f"wind.{name}" for name in Wind.model_fields),
    *("depot.drones", "remote_depot.drones", "service_s", "transshipment_s"),
)
COUNTS = ("truck.count", "truck.drones", "depot.drones", "remote_depot.drones")
"""The figures that make a fleet larger or smaller."""

Setting = Mapping[str, float | None]
"""A value for each of some figures; None where there is no limit."""

_KINDS = ("depot", "remote_depot")
_WEST = 270
_MEANT = {
    "trucks": "truck.count",
    "drones": "truck.drones, depot.drones or remote_depot.drones",
    "wind": "wind.speed_ms or wind.from_deg",
}


class _Stationed(Record):
    drones: Drones | None


class _Figures(Record):
    drone: Drone | None = None
    truck: Truck | None = None
    wind: Wind | None = None
    depot: _Stationed | None = None
    remote_depot: _Stationed | None = None
    service_s: Amount = 0
    transshipment_s: Amount = 0


def with_figures(instance: Instance, values: Mapping[str, Any]) -> tuple[Instance, Setting]:
    """The instance with other values for some of `FIGURES`, and those values as numbers."""
    checked = validated(_Figures, _parts(instance, values), "vary")
    update = {part: getattr(checked, part) for part in checked.model_fields_set}
    setting = {}
    for figure in values:
        part, _, name = figure.partition(".")
        setting[figure] = getattr(update[part], name) if name else update[part]
    if stationed := {kind: update.pop(kind) for kind in _KINDS if kind in update}:
        update["nodes"] = tuple(
            node.model_copy(update=dict(stationed[node.kind])) if node.kind in stationed else node
            for node in instance.nodes
        )
    return instance.model_copy(update=update), setting


def _parts(instance: Instance, values: Mapping[str, Any]) -> dict[str, Any]:
    wind = dict(instance.wind or {"from_deg": _WEST})
    own: dict[str, Any] = {
        "drone": dict(instance.drone),
        "truck": dict(instance.truck),
        "wind": wind,
    }
    if values.get("drone.payload_kg", 0) is None:
        own["drone"]["laden_range_s"] = None
    parts: dict[str, Any] = {}
    for figure, value in values.items():
        if figure not in FIGURES:
            hint = suggestion(figure, FIGURES) or f"; choose from {', '.join(FIGURES)}"
            hint = f"; use {_MEANT[figure]}" if figure in _MEANT else hint
            raise InputError(f'vary: unknown figure "{figure}"{hint}')
        part, _, name = figure.partition(".")
        parts[part] = parts.get(part, own.get(part, {})) | {name: value} if name else value
    if "wind" in parts and "speed_ms" not in parts["wind"]:
        raise InputError(
            "vary: wind.from_deg: the instance has no wind; vary wind.speed_ms with it, as a grid"
        )
    return parts


def sweep_note(instance: Instance, varied: Instance, setting: Setting) -> str:
    """What these figures do not change, or what had to be assumed."""
    notes = [note for figure in setting for note in _notes(instance, varied, figure, setting)]
    further = longest_flight_m(varied.drone) > longest_flight_m(instance.drone)
    if further and instance.flights is not None:
        notes.insert(0, "the instance lists its flights, so a longer range can add none")
    return "; ".join(filter(None, notes))


def _notes(instance: Instance, varied: Instance, figure: str, setting: Setting) -> Iterator[str]:
    laden_s = None if "drone.laden_range_s" in setting else varied.drone.laden_range_s
    match figure:
        case "drone.altitude_m" if _has_imported_zones(instance):
            yield _altitude_note(instance.drone.altitude_m, varied.drone.altitude_m)
        case "truck.speed_kmh":
            yield _speed_note(instance)
        case "drone.range_s" | "drone.payload_kg" if laden_s is not None:
            yield f"the range with a full payload stays {laden_s:,g} s"
        case "wind.speed_ms" if not instance.wind and "wind.from_deg" not in setting:
            yield "the instance has no wind, so it is taken to come from the west"
        case "remote_depot.drones" if all(node.kind != "remote_depot" for node in instance.nodes):
            yield "the instance has no remote depot"
        case "service_s" | "transshipment_s":
            if own := sum(getattr(node, figure) is not None for node in instance.nodes):
                yield f"{own:,} of {len(instance.nodes):,} nodes keep their own {figure}"
    if figure.endswith("_kg") and not any(parcel.weight_kg for parcel in instance.parcels):
        yield "no parcel has a weight"


def _speed_note(instance: Instance) -> str:
    if instance.drive_matrix:
        return "the drive matrix gives the times, so the truck's speed changes nothing"
    if own := sum(r.speed_kmh is not None or r.time_s is not None for r in instance.roads):
        return f"{own:,} of {len(instance.roads):,} roads keep their own speed or time" + (
            "; import again with --truck-speed-kmh to cap them" * ("import" in instance.meta)
        )
    return ""


def _has_imported_zones(instance: Instance) -> bool:
    account = instance.meta.get("import")
    return isinstance(account, dict) and any(map(account.get, ("zones_kept", "zones_left_out")))


def _altitude_note(imported_m: float, altitude_m: float) -> str:
    if altitude_m == imported_m:
        return ""
    effect = "that were left out may block" if altitude_m > imported_m else "may no longer block"
    return f"the zones were chosen at import, and some {effect}; import again with --altitude-m"

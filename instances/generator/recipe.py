"""What to generate: the options, and the presets that fill in those left out."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from instances.common import limits
from instances.data.clock import Start
from instances.data.fields import Amount, Count, Keyword, Record
from instances.data.instance import Instance
from instances.data.records import Drone, Drones, Truck
from instances.data.validation import validated

Share = Annotated[Amount, Field(le=1)]
Sites = Annotated[Count, Field(le=limits.STOPS)]
ZoneShape = Literal["circle", "corridor", "concave"]

_MEAN_WEIGHT_KG = 3.0
_FLEET_FIGURES = {
    "truck": {"count", "drones", "capacity_kg"},
    "drone": {"preflight_s", "payload_kg", "laden_range_s"},
}


class Recipe(Record):
    """Everything that decides an instance. Options that are None follow from the preset."""

    preset: Annotated[Literal["region", "town", "day"], Keyword] = "region"
    parcels: Annotated[Count, Field(ge=1, le=limits.PARCELS)]
    seed: Annotated[Count, Field(lt=2**32)] = 0
    area_km2: Annotated[Amount, Field(ge=0.01, le=1e8)] | None = None
    demand: Annotated[Literal["uniform", "clustered"], Keyword] = "uniform"
    network: Annotated[Literal["rural", "grid"], Keyword] = "rural"
    remote_depots: Sites | None = None
    hubs: Sites | None = None
    launch_share: Share = 0.2
    """Of the other nodes on the road, those where the truck may launch drones."""
    off_road_share: Share = 0.1
    truck_only_share: Share | None = None
    zone_share: Annotated[Amount, Field(le=0.8)] = 0.08
    zone_shapes: Annotated[tuple[Annotated[ZoneShape, Keyword], ...], Field(min_length=1)] = (
        "circle",
        "corridor",
        "concave",
    )
    truck: Truck = Truck()
    drone: Drone = Drone()
    service_s: Amount = Instance.model_fields["service_s"].default
    transshipment_s: Amount = Instance.model_fields["transshipment_s"].default
    depot_drones: Drones | None = None
    remote_depot_drones: Drones | None = None
    """At each of them."""
    mean_weight_kg: Annotated[Amount, Field(le=1e6)] | None = None
    load_share: Annotated[Share, Field(ge=0.01)] | None = None
    """How full all the parcels make the trucks, unless `truck` gives their capacity."""
    window_s: Annotated[Amount, Field(ge=1, le=1e9)] | None = None
    window_share: Share | None = None
    start: Start | None = None

    @model_validator(mode="after")
    def _shares_fit(self) -> Self:
        if self.off_road_share + (self.truck_only_share or 0) > 1 + 1e-9:
            raise ValueError("off_road_share and truck_only_share add up to more than 1")
        if self.window_share is not None and self.window_s is None:
            raise ValueError("window_share needs the windows' width, window_s")
        return self

    @property
    def side_m(self) -> float:
        """The side of the square area."""
        return 1000 * math.sqrt(self.area_km2 or 0)

    def stated(self) -> dict[str, Any]:
        """As JSON data, without the options for a fleet or windows that it does not use."""
        unused: dict[str, Any] = {name: True for name, value in self if value is None}
        for vehicle, figures in _FLEET_FIGURES.items():
            unused[vehicle] = figures - getattr(self, vehicle).model_fields_set
        return self.model_dump(mode="json", exclude=unused)


def recipe_for(options: Mapping[str, Any]) -> Recipe:
    """The recipe with these options, and the preset's for the rest."""
    preset_day = str(options.get("preset")).strip().lower() == "day"
    given = validated(Recipe, _with_days_drone(options) if preset_day else dict(options), "options")
    preset = _day(given) if preset_day else _one_truck(given)
    if given.load_share or given.truck.capacity_kg or given.drone.payload_kg:
        preset["mean_weight_kg"] = _MEAN_WEIGHT_KG
    chosen = given.model_dump(exclude_unset=True)
    for name, value in preset.items():
        if isinstance(value, dict):
            chosen[name] = value | chosen.get(name, {})
        elif chosen.get(name) is None:
            chosen[name] = value
    return validated(Recipe, chosen, "options")


def _one_truck(given: Recipe) -> dict[str, Any]:
    town, root = given.preset == "town", math.sqrt(given.parcels)
    # A town has a sixteenth of a region's area: drives are short beside the time to load drones.
    return {
        "area_km2": round((62.5 if town else 1000) * root, 1),
        "remote_depots": max(1, round(root / 2)),
        "hubs": max(1, round(given.parcels / 6)),
        "truck_only_share": min(0.03 if town else 0.15, 1 - given.off_road_share),
    }


def _day(given: Recipe) -> dict[str, Any]:
    """A day's work for two to ten vans, each with a drone, and a few drones at the depots."""
    parcels = given.parcels
    trucks = min(max(math.ceil(parcels / 100), 2), 10)
    off_road = given.off_road_share if "off_road_share" in given.model_fields_set else 0.03
    return {
        # A tour's length grows as the root of parcels times area, so each truck drives as far.
        "area_km2": round(min((130 * trucks) ** 2 / parcels, 1500), 1),
        "remote_depots": max(1, round(math.sqrt(parcels) / 10)),
        "hubs": max(1, round(math.sqrt(parcels) / 2)),
        "launch_share": min(0.1, 100 / parcels),
        "off_road_share": min(off_road, 1 - (given.truck_only_share or 0)),
        "truck_only_share": min(0.1, 1 - off_road),
        "truck": {"count": trucks, "drones": 1},
        "transshipment_s": 30,
        "depot_drones": 3,
        "remote_depot_drones": 2,
        "mean_weight_kg": _MEAN_WEIGHT_KG,
        "load_share": 0.85,
        "start": "08:00",
    }


def _with_days_drone(options: Mapping[str, Any]) -> dict[str, Any]:
    """Filled in before the options are checked, since a laden range needs a payload."""
    given = options.get("drone", {})
    if isinstance(given, Drone):
        given = given.model_dump(exclude_unset=True)
    if not isinstance(given, Mapping):
        return dict(options)
    drone = {"range_s": 1800, "preflight_s": 120, "payload_kg": 2.5, **given}
    if not given.keys() & {"range_s", "laden_range_s"} and drone["payload_kg"] is not None:
        drone["laden_range_s"] = 1200
    return {**options, "drone": drone}

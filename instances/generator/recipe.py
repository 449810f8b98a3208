"""What to generate: the options, and the presets that fill in those left out."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from instances.common import limits
from instances.data.fields import Amount, Count, Keyword, Record
from instances.data.instance import Instance
from instances.data.records import Drone, Truck
from instances.data.validation import validated

Share = Annotated[Amount, Field(le=1)]
Sites = Annotated[Count, Field(le=limits.STOPS)]
ZoneShape = Literal["circle", "corridor", "concave"]


class Recipe(Record):
    """Everything that decides an instance. Options that are None follow from the preset."""

    preset: Annotated[Literal["region", "town"], Keyword] = "region"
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

    @model_validator(mode="after")
    def _shares_fit(self) -> Self:
        if self.off_road_share + (self.truck_only_share or 0) > 1 + 1e-9:
            raise ValueError("off_road_share and truck_only_share add up to more than 1")
        return self

    @property
    def side_m(self) -> float:
        """The side of the square area."""
        return 1000 * math.sqrt(self.area_km2 or 0)


def recipe_for(options: Mapping[str, Any]) -> Recipe:
    """The recipe with these options, and the preset's for the rest."""
    given = validated(Recipe, dict(options), "options")
    town, root = given.preset == "town", math.sqrt(given.parcels)
    # A town has a sixteenth of a region's area: drives are short beside the time to load drones.
    preset = {
        "area_km2": round((62.5 if town else 1000) * root, 1),
        "remote_depots": max(1, round(root / 2)),
        "hubs": max(1, round(given.parcels / 6)),
        "truck_only_share": min(0.03 if town else 0.15, 1 - given.off_road_share),
    }
    return given.model_copy(update={k: v for k, v in preset.items() if getattr(given, k) is None})

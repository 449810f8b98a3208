"""`Instance`: the instance file, checked as a whole."""

import hashlib
from collections import Counter
from typing import Any, Self

from pydantic import model_validator

from instances.common.display import facts_html
from instances.common.wording import kilograms
from instances.data.consistency import check_consistency
from instances.data.records import InstanceFields, Node


class Instance(InstanceFields):
    """One day's deliveries: places, roads, parcels, zones and vehicles."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_consistency(self)
        return self

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.parcels)} parcels, {len(self.nodes)} nodes>"

    def _repr_html_(self) -> str:
        kinds, truck = Counter(node.kind.replace("_", " ") for node in self.nodes), self.truck
        timed = sum(bool(p.earliest_s) or p.latest_s is not None for p in self.parcels)
        weight_kg = sum(parcel.weight_kg for parcel in self.parcels)
        facts = {
            "parcels": f"{len(self.parcels):,}",
            "with a window": timed,
            "weight": weight_kg and kilograms(weight_kg),
            "nodes": ", ".join(f"{kind}: {count:,}" for kind, count in kinds.items()),
            "roads": "a drive matrix" if self.drive_matrix else f"{len(self.roads):,}",
            "zones": f"{len(self.zones.features):,}" if self.zones else "none",
            "trucks": truck.count,
            "capacity": truck.capacity_kg is not None and kilograms(truck.capacity_kg),
            "drones on each truck": "no limit" if truck.drones is None else str(truck.drones),
            "drones at the depot": "no limit" if (own := self.depot.drones) is None else str(own),
            "start": self.start,
        }
        return facts_html(f"Instance {self.name}", facts)

    @property
    def depot(self) -> Node:
        """The one node of kind `depot`."""
        return next(node for node in self.nodes if node.kind == "depot")

    def digest(self) -> str:
        """A fingerprint of everything but `name`, `start` and `meta`."""
        text = self.model_dump_json(exclude_defaults=True, exclude={"name", "start", "meta"})
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def replace(self, **changes: Any) -> "Instance":
        """A validated copy with other values for some fields."""
        return Instance(**{name: getattr(self, name) for name in self.model_fields_set} | changes)

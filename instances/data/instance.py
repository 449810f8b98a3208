"""`Instance`: the instance file, checked as a whole."""

import hashlib
from typing import Any, Self

from pydantic import model_validator

from instances.data.consistency import check_consistency
from instances.data.records import InstanceFields, Node


class Instance(InstanceFields):
    """One day's deliveries: places, roads, parcels, zones and vehicles."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_consistency(self)
        return self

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

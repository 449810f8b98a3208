"""The limits of a batch, checked before any work."""

import math
from typing import Annotated, Any

from pydantic import Field

from gotplan.batch.inputs.variants import Variant
from gotplan.solving.limits import Cores, Positive
from gotplan.solving.methods import EXACT_METHODS
from instances.data.fields import Amount, Count, Record

EXACT_LIMIT_S = 60.0
"""An exact method has no end of its own within reach, so a batch always gives it one."""
_FLEET_FACTOR = 5
_GRACE_S = 30.0
_UNLIMITED_HANG_S = 3600.0


class Settings(Record):
    """See `compare`."""

    seeds: Annotated[tuple[Count, ...], Field(min_length=1)]
    time_limit: Positive | None
    iterations: Count | None
    threads: Cores
    workers: Cores
    stop_at_reference: bool
    truck_alone: bool
    tolerance: Amount
    kill_after: Positive | None
    memory_gb: Positive | None
    partial: bool

    def limits(self, variant: Variant, target: float | None) -> dict[str, Any]:
        """The limits of one run, as `solve` takes them. Exact methods run on to their proof."""
        exact = variant.method in EXACT_METHODS
        return {
            "time_limit": self.time_limit or (EXACT_LIMIT_S if exact else None),
            "iterations": None if exact else self.iterations,
            "target": target if self.stop_at_reference and not exact else None,
            "workers": self.threads,
        } | ({"partial": True} if self.partial else {})

    def truck_alone_limits(self, parcels: int, is_tour: bool) -> dict[str, Any]:
        """A time in proportion to the parcels. One tour without windows is the easy case."""
        seconds = (0.1 + parcels / 50) * (1 if is_tour else _FLEET_FACTOR)
        return {"time_limit": min(self.time_limit or math.inf, seconds), "workers": 1}

    def patience_s(self, time_limit: float | None) -> float:
        """How long a method may take before it counts as hung."""
        if self.kill_after is not None:
            return self.kill_after
        return _UNLIMITED_HANG_S if time_limit is None else 1.5 * time_limit + _GRACE_S

"""The limits of a solve, checked before any work."""

import os
from typing import Annotated

from pydantic import Field

from instances.data.fields import Amount, Count, Record
from instances.data.validation import validated

Positive = Annotated[Amount, Field(gt=0)]
Cores = Annotated[int, Field(ge=1, le=1024)]
Seed = Annotated[int, Field(ge=0, lt=2**63)]


class Limits(Record):
    """What `solve` may spend."""

    time_limit: Positive | None
    iterations: Count | None
    target_s: Amount | None
    seed: Seed
    workers: Cores


def checked_limits(
    time_limit: float | None,
    iterations: int | None,
    target: float | None,
    seed: int,
    workers: int | None,
) -> Limits:
    """The limits, with defaults filled in, or an `InputError` that names the bad one."""
    given = {
        "time_limit": time_limit,
        "iterations": iterations,
        "target_s": target,
        "seed": seed,
        "workers": available_cores() if workers is None else workers,
    }
    return validated(Limits, given, "settings")


def available_cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1

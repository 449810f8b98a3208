"""`Tour`: a problem's data and one thread's plan, as the arrays that kernels work on.

All routes are one linked list from `START` to `RETURN`. Between two trucks' stops stands a
*separator*: a copy of the depot, numbered after the problem's stops, that ends one route and
begins the next. Fields that a variant does not need are left out of its records.
"""

from typing import Any, NamedTuple

import numpy as np

from heuristics.kernels.compiling import Variant
from heuristics.kernels.rng import RandomNumberGenerator
from instances import problem
from instances.common.arrays import Floats, Ints
from instances.evaluation.segments import Segment

# numba compiles a function anew for each plain integer or truth constant that it is called with.
NONE: Any = np.int64(-1)
START: Any = np.int64(problem.START)
RETURN: Any = np.int64(problem.RETURN)
YES: Any = np.True_
NO: Any = np.False_

TOLERANCE = 0.9 * problem.TOLERANCE
"""A little under the evaluator's, whose sums round differently."""

Records = Any
"""A NumPy record array; kernels read its fields as attributes."""

# For each variant, the fields that it adds: integers, numbers, and segments.
_FIELDS = {
    "stops": (
        (
            "visited succ pred rank next_depot trucked flown first_parcel"
            " is_depot cap listed first_offer last_offer first_local",
            "wait tail longest leg departure service transshipment",
        ),
        ("route is_separator first_drone drones idlest is_estimate", "load busiest flying"),
        (
            "",
            "arrival tail_end finish_so_far late_so_far work_so_far",
            "handovers flights stay onward",
        ),
    ),
    "options": (("stop parcel drone", "trip"), ("", "weight"), ("", "", "work")),
    "parcels": (
        ("option next prev first_option last_option home next_local",),
        ("left_out",),
        ("by_due_time",),
    ),
    "depots": (("stop", "gap departure latest_before latest_after"), ("", "slope")),
    "changes": (("parcel option after",), ("behind",)),
    "routes": ((), ("begin end", "load"), ("changed", "back finish late work others slope")),
    "flights": ((), ("next prev drone turn", "load"), ("", "", "so_far onward")),
    "totals": (
        ("size depots stale unsettled waiting changes", "got work"),
        (
            "strict keep_out by_due_time troubled estimating sharpness",
            "cvt soonest least_slope pressure violation capacity seconds_per_kg penalty"
            " most_penalty target per_target pressure_weight",
        ),
    ),
}


def new_records(name: str, variant: Variant, count: int, **columns: Any) -> Records:
    """The array `name` of a tour, with those of `columns` that the variant has; None if unused."""
    fields = [
        (field, kind)
        for added in _FIELDS[name][: variant + 1]
        for names, kind in zip(added, ("i8", "f8", "4f8"), strict=False)
        for field in names.split()
    ]
    if not fields:
        return None
    records = np.zeros(count, dtype=np.dtype(fields, align=True))
    for field in columns.keys() & dict(fields):
        records[field] = columns[field]
    return records


class Tour(NamedTuple):
    """A parcel that has no option is *waiting*."""

    drive: Floats
    near: Any
    """Each stop's nearest stops."""
    stops: Records
    options: Records
    offers: Ints
    """The options by stop: the truck's in the order of handing over, then by rising trip."""
    lists: Ints
    """The visit orders, one after another, with `NONE` before and after each."""
    parcels: Records
    """A parcel's `home` is the stop nearest to it; it is one of that stop's locals."""
    depots: Records
    """See `clock`."""
    waiting: Ints
    changes: Records
    totals: Records
    rng: RandomNumberGenerator
    routes: Records
    flights: Records
    """See `drones`."""


class Genes(NamedTuple):
    """A plan as the kernels take it and give it."""

    order: Ints
    """With the separators."""
    choice: Ints
    drone: Ints
    turn: Ints
    """As in `Solution`; `NONE` leaves both to the search."""


def segment_in(field: Floats) -> Segment:
    """The segment that a record's field holds."""
    return Segment(field[0], field[1], field[2], field[3])


def put_segment(field: Floats, segment: Segment) -> None:
    """Keep a segment in a record's field."""
    field[0], field[1], field[2], field[3] = segment

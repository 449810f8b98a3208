"""Which scenarios meet a deadline, and the smallest fleets among them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gotplan.studies.common.solver import undelivered
from gotplan.studies.what_if.scenarios import BASE, Scenario
from gotplan.studies.what_if.sweeps import COUNTS
from instances.common import limits
from instances.data.instance import Instance
from instances.data.result import Result
from instances.problem import TOLERANCE

SIZES = ("trucks", "truck_drones", "depot_drones", "remote_depot_drones")


def fleets_to_try(instance: Instance) -> dict[str, range]:
    """For a deadline with no other question: trucks and their drones, round the instance's."""
    trucks, drones = instance.truck.count, instance.truck.drones
    drones = 2 if drones is None else drones
    return {
        "truck.count": range(max(trucks - 3, 1), min(trucks + 2, limits.TRUCKS) + 1),
        "truck.drones": range(max(drones - 2, 0), min(drones + 1, limits.DRONES) + 1),
    }


def in_time(
    scenarios: Sequence[Scenario], results: Mapping[str, Result], deadline_s: float
) -> Iterator[list[Scenario]]:
    """Of each set of scenarios that differ only in their fleets, those that meet the deadline.

    A fleet is never in time by leaving behind a parcel that another, or the instance, can serve.
    """
    rivals = defaultdict(list)
    for scenario in scenarios:
        others = tuple(item for item in (scenario.setting or {}).items() if item[0] not in COUNTS)
        rivals[others if scenario.setting or scenario.name == BASE else scenario.name].append(
            scenario
        )
    for group in rivals.values():
        excused = set(results[BASE].unserved).intersection(
            *(results[s.name].unserved for s in group)
        )
        yield [
            scenario
            for scenario in group
            if (got_s := results[scenario.name].got_s) is not None
            and got_s <= deadline_s + TOLERANCE
            and undelivered(results[scenario.name]) <= excused
        ]


def smallest(rivals: Sequence[Scenario]) -> list[Scenario]:
    """Those that no other undercuts: with fewer of some vehicles, and more of none."""
    fleets = {_counts(s.instance): s for s in rivals if s.setting or s.name == BASE}
    return [
        fleets[own]
        for own in sorted(fleets)
        if not any(other != own and all(map(float.__le__, other, own)) for other in fleets)
    ]


def sizes_of(instance: Instance) -> dict[str, Any]:
    """The drones of all remote depots are added up. Unlimited drones are infinite."""
    trucks, on_trucks, at_depot, *remote = _counts(instance)
    return dict(zip(SIZES, (int(trucks), on_trucks, at_depot, sum(remote)), strict=True))


def _counts(instance: Instance) -> tuple[float, ...]:
    remote = (node.drones for node in instance.nodes if node.kind == "remote_depot")
    counts = (instance.truck.count, instance.truck.drones, instance.depot.drones, *remote)
    return tuple(math.inf if count is None else float(count) for count in counts)

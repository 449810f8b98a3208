"""What a saving is measured against: trucks that deliver every parcel that they can."""

from collections.abc import Collection

from instances.data.instance import Instance
from instances.data.records import Parcel
from instances.problem import Problem


def by_truck_alone(problem: Problem) -> Instance:
    """The instance without drones. Served parcels that no truck can deliver become unserved."""
    parcels = [_by_truck(each) for each in _served(problem)]
    return problem.instance.replace(parcels=parcels, flights=(), zones=None)


def flying_only(problem: Problem, flown: Collection[str]) -> Instance:
    """The instance in which all parcels but these go by truck."""
    parcels = [each if each.id in flown else _by_truck(each) for each in _served(problem)]
    return problem.instance.replace(parcels=parcels)


def _served(problem: Problem) -> list[Parcel]:
    return [parcel for parcel in problem.instance.parcels if parcel.id not in problem.unserved]


def _by_truck(parcel: Parcel) -> Parcel:
    return parcel.model_copy(update={"mode": "truck", "site": None})

"""The paper's own methods refuse what goes beyond its model, and never ignore it."""

from collections.abc import Iterator
from functools import partial

from instances.common.errors import InputError
from instances.data.instance import Instance
from instances.problem import Problem
from instances.run import Method, Outcome, Run


def paper_only(name: str, method: Method) -> Method:
    """`method`, behind `require_paper_model`."""
    return partial(_run, name, method)


def _run(name: str, method: Method, problem: Problem, run: Run) -> Outcome:
    require_paper_model(name, problem.instance, run.partial)
    return method(problem, run)


def require_paper_model(name: str, instance: Instance, partial: bool = False) -> None:
    """Refuse by name each rule that does more than narrow the pools."""
    if beyond := [*_beyond_the_paper(instance), *(["--partial"] if partial else [])]:
        raise InputError(
            f"{instance.name or 'instance'}: {name} keeps to the paper's model, which has no "
            f"{', '.join(beyond)}; use ga, milp or cpsat"
        )


def _beyond_the_paper(instance: Instance) -> Iterator[str]:
    truck, parcels = instance.truck, instance.parcels
    used = {
        "truck.count": truck.count > 1,
        "truck.drones": truck.drones,
        "truck.capacity_kg": truck.capacity_kg is not None,
        "drones at a depot": any(node.drones for node in instance.nodes),
        "drone.preflight_s": instance.drone.preflight_s,
        "earliest_s": any(parcel.earliest_s for parcel in parcels),
        "latest_s": any(parcel.latest_s is not None for parcel in parcels),
    }
    return (name for name, is_used in used.items() if is_used)

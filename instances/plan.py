"""`Plan`: a route and an assignment, in the instance's own ids."""

from typing import Annotated

from instances.fields import Flag, Id, Keyword, Record
from instances.instance import Mode
from instances.problem import RETURN, START, Problem, Solution


class Assignment(Record):
    """How one parcel goes."""

    mode: Annotated[Mode, Keyword]
    stop: Id
    on_return: Flag = False
    """Whether its drone leaves the depot after the truck is back."""


class Plan(Record):
    """The stops in order, from depot to depot, and how each parcel goes."""

    route: tuple[Id, ...]
    assignment: dict[Id, Assignment]


def assignment_of(problem: Problem, option: int) -> Assignment:
    """An option in the instance's ids."""
    stop = problem.options.stop[option]
    mode: Mode = "drone" if problem.options.drone[option] else "truck"
    if stop == RETURN:
        return Assignment(mode=mode, stop=problem.stop_ids[stop], on_return=True)
    return Assignment(mode=mode, stop=problem.stop_ids[stop])


def to_plan(problem: Problem, solution: Solution) -> Plan:
    """A solution in the instance's ids. `rules.checked` goes the other way."""
    return Plan(
        route=tuple(problem.stop_ids[stop] for stop in (START, *solution.order, RETURN)),
        assignment={
            parcel: assignment_of(problem, option)
            for parcel, option in zip(problem.parcel_ids, solution.choice, strict=True)
        },
    )

"""From a problem's indices to the instance's ids."""

from instances.data.plan import Assignment, Plan
from instances.data.records import Mode
from instances.problem import RETURN, START, Problem, Solution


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

"""`what_if`: solve an instance and its scenarios, each from the others' plans."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from gotplan import api
from gotplan.reports.timetable import StartLike, timetable_of
from gotplan.studies.common.exchange import exchanged
from gotplan.studies.common.solver import Effort, Listener, Solver, Task, open_solver, restated
from gotplan.studies.common.times import Deadline, deadline_seconds
from gotplan.studies.what_if.answer import answers
from gotplan.studies.what_if.fleets import fleets_to_try
from gotplan.studies.what_if.result import WhatIf
from gotplan.studies.what_if.scenarios import BASE, Questions, Scenario, asked_for, to_rank
from instances.common.errors import InputError
from instances.data.result import Result
from instances.data.validation import validated
from instances.problem import Problem


def what_if(
    instance: api.InstanceLike,
    *,
    no_zones: bool = False,
    truck_only: bool = False,
    close: str | Iterable[str] = (),
    turn: Mapping[str, str] | Iterable[tuple[str, str]] = (),
    vary: Mapping[str, Iterable[Any]] | None = None,
    rank: bool = False,
    grid: bool = False,
    turn_drones: int | None = None,
    deadline: Deadline = None,
    start: StartLike = None,
    partial: bool = False,
    method: str = "ga",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: Listener | None = None,
) -> WhatIf:
    """Compare the instance with scenarios. With no question: `no_zones`, `truck_only` and `rank`.

    Args:
        close: sites to close, one in each scenario.
        turn: sites with the kind that each becomes: `remote_depot` or `hub`.
        vary: values for a figure, such as `{"drone.range_s": [1800, 2700]}`; one at a time.
        rank: also lift each zone and close each launch site.
        grid: try every combination of the values in `vary`.
        turn_drones: how many drones a site gets that is turned into a remote depot.
        deadline: seconds from the start, or a time such as `"16:30"`. With no question, it asks
            for a grid of trucks and their drones.
        start: when the trucks leave; by default, the instance's `start`.
        partial: let a plan leave out the parcels that do not fit.
        time_limit: for each solve, like `method`, `iterations` and `seed`.
        progress: called with the number of solves that are done.
    """
    if isinstance(turn, str):
        raise InputError('turn: should give each site its kind, as in {"8": "remote_depot"}')
    problem = api.prepare(instance)
    timetable = timetable_of(start, problem.instance.start)
    deadline_s = deadline_seconds(deadline, timetable)
    asked = {
        "no_zones": no_zones,
        "truck_only": truck_only,
        "close": [close] if isinstance(close, str | int) else list(close),
        "turn": list(turn.items() if isinstance(turn, Mapping) else turn),
        "vary": vary or {},
        "rank": rank,
        "grid": grid,
    }
    if not any(asked.values()) and deadline is None:
        asked |= {"no_zones": True, "truck_only": True, "rank": True}
    elif not any(asked.values()):
        asked |= {"vary": fleets_to_try(problem.instance), "grid": True}
    questions = validated(Questions, asked | {"turn_drones": turn_drones}, "what-if")
    if turn_drones is not None and all(kind != "remote_depot" for _, kind in questions.turn):
        raise InputError("turn_drones: no site is turned into a remote depot")
    shown = {scenario.name: scenario for scenario in asked_for(problem, questions)}
    ranked = {scenario.name: scenario for scenario in to_rank(problem)} if questions.rank else {}
    effort = Effort(method, time_limit, iterations, seed, partial)
    with open_solver(effort, workers, progress) as solver:
        results = _solved(problem, shown | ranked, solver, effort)
    return answers(list(shown.values()), list(ranked.values()), results, timetable, deadline_s)


def _solved(
    base: Problem, scenarios: Mapping[str, Scenario], solver: Solver, effort: Effort
) -> dict[str, Result]:
    """A scenario that changes nothing, or closes a site that is idle, shares the base's result."""
    problems, own = {BASE: base}, {}
    results = solver.solve({BASE: Task(BASE, base.instance, [], effort)})
    waiting = {name: s for name, s in scenarios.items() if name != BASE and not s.moot}
    # A better plan for the base may use a site that was idle, whose closing then needs a solve.
    while due := [name for name in waiting if not _closes_idle_site(waiting[name], results[BASE])]:
        starts, tasks = list(filter(None, [results[BASE].plan])), {}
        for name in due:
            problem = api.prepare(waiting.pop(name).instance)
            if _same_choices(problem, base):
                own[name] = {"unserved": dict(problem.unserved)}
            else:
                problems[name] = problem
                tasks[name] = Task(name, problem.instance, starts, effort)
        results = exchanged(problems, results | solver.solve(tasks), solver, effort)
    return {
        name: results.get(name) or restated(results[BASE], s.instance, **own.get(name, {}))
        for name, s in scenarios.items()
    }


def _closes_idle_site(scenario: Scenario, base: Result) -> bool:
    if scenario.closed is None or base.plan is None or base.left_out:
        return False
    return not any(visit.by_drone for visit in base.timeline if visit.stop == scenario.closed)


def _same_choices(one: Problem, other: Problem) -> bool:
    """Whether all that a solver and the evaluator read is alike."""
    if (one.parcel_ids, one.stop_ids) != (other.parcel_ids, other.stop_ids):
        return False
    arrays = [
        (
            p.drive_s,
            p.back_s,
            *p.stops,
            *p.options,
            *vars(p.fleet).values(),
            *vars(p.demand).values(),
        )
        for p in (one, other)
    ]
    return all(map(np.array_equal, *arrays))

"""`what_if`: solve an instance and its scenarios, each from the others' plans."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from gotplan import api
from gotplan.studies.common.exchange import exchanged
from gotplan.studies.common.solver import Effort, Listener, Solver, Task, open_solver
from gotplan.studies.what_if.result import WhatIf, answers
from gotplan.studies.what_if.scenarios import BASE, Questions, Scenario, asked_for, to_rank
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
        time_limit: for each solve, like `method`, `iterations` and `seed`.
        progress: called with the number of solves that are done.
    """
    asked = {
        "no_zones": no_zones,
        "truck_only": truck_only,
        "close": [close] if isinstance(close, str | int) else list(close),
        "turn": list(turn.items() if isinstance(turn, Mapping) else turn),
        "vary": vary or {},
        "rank": rank,
    }
    if not any(asked.values()):
        asked |= {"no_zones": True, "truck_only": True, "rank": True}
    questions = validated(Questions, asked, "what-if")
    problem = api.prepare(instance)
    shown = {scenario.name: scenario for scenario in asked_for(problem, questions)}
    ranked = {scenario.name: scenario for scenario in to_rank(problem)} if questions.rank else {}
    effort = Effort(method, time_limit, iterations, seed)
    with open_solver(effort, workers, progress) as solver:
        results = _solved(problem, shown | ranked, solver, effort)
    return answers(list(shown.values()), list(ranked.values()), results)


def _solved(
    base: Problem, scenarios: Mapping[str, Scenario], solver: Solver, effort: Effort
) -> dict[str, Result]:
    """A scenario that changes nothing, or closes a site that is idle, shares the base's result."""
    problems = {BASE: base}
    results = solver.solve({BASE: Task(BASE, base.instance, [], effort)})
    waiting = {name: s for name, s in scenarios.items() if name != BASE and not s.moot}
    # A better plan for the base may use a site that was idle, whose closing then needs a solve.
    while due := [name for name in waiting if not _closes_idle_site(waiting[name], results[BASE])]:
        starts, tasks = list(filter(None, [results[BASE].plan])), {}
        for name in due:
            problem = api.prepare(waiting.pop(name).instance)
            if not _same_choices(problem, base):
                problems[name] = problem
                tasks[name] = Task(name, problem.instance, starts, effort)
        results = exchanged(problems, results | solver.solve(tasks), solver, effort)
    return {name: results.get(name, results[BASE]) for name in scenarios}


def _closes_idle_site(scenario: Scenario, base: Result) -> bool:
    if scenario.closed is None or not base.route:
        return False
    return not any(visit.by_drone for visit in base.timeline if visit.stop == scenario.closed)


def _same_choices(one: Problem, other: Problem) -> bool:
    if (one.parcel_ids, one.stop_ids) != (other.parcel_ids, other.stop_ids):
        return False
    arrays = [(problem.drive_s, *problem.stops, *problem.options) for problem in (one, other)]
    return all(map(np.array_equal, *arrays))

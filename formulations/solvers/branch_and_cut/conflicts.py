"""Cuts against whole points whose best schedule is late, or no better than the best plan."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from formulations.models.scope import Scope
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import Point, Row
from formulations.solvers.incumbent import keep_time
from formulations.solvers.scheduling import Scheduler, Stay, paths_of


def conflict_cuts(lp: Relaxation, scope: Scope, point: Point, cutoff_s: float) -> Iterator[Row]:
    """For each route, a short stretch and a few of its options that no better plan has all of."""
    scheduler = Scheduler(lp.problem, partial(keep_time, lp.run), cutoff_s, cutoff_s)

    def fails(path: list[Stay]) -> bool:
        visits = scheduler.along(path, scope.earliest_s[path[0][0]])
        return visits is None or visits[-1].departure_s + scope.homeward_s[path[-1][0]] > cutoff_s

    solution = point.solution(lp.problem)
    for path in filter(fails, paths_of(lp.problem, solution) if solution else ()):
        path = next(path[:end] for end in range(1, len(path) + 1) if fails(path[:end]))
        path = next(path[first:] for first in reversed(range(len(path))) if fails(path[first:]))
        for place, (stop, options) in enumerate(path):
            for option in sorted(options, key=lp.problem.options.trip_s.__getitem__):
                fewer = (stop, [other for other in path[place][1] if other != option])
                if fails([*path[:place], fewer, *path[place + 1 :]]):
                    path[place] = fewer
        yield _row(lp, path)


def _row(lp: Relaxation, path: list[Stay]) -> Row:
    """Σ drive along the path ≤ Σ visit of its inner stops + Σ (visit − assign) of its options."""
    stops, layout = [stop for stop, _ in path], lp.layout
    options = [option for _, options in path for option in options]
    more = layout.visit[[*stops, *lp.problem.options.stop[options]]]
    less = np.append(layout.visit[[stops[0], stops[-1]]], layout.assign[options])
    following = np.full(lp.problem.n_stops, -1)
    following[stops[:-1]] = stops[1:]
    values = np.append(np.ones(len(more)), -np.ones(len(less)))
    return Row(np.append(more, less), values, 0, lambda i, j: -1.0 * (following[i] == j))

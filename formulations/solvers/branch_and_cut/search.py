"""The whole search: the root, then the tree."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from threading import Event
from typing import Any

import numpy as np
import pyomo.environ as pyo

from formulations.models.common import Model
from formulations.solvers import sizes
from formulations.solvers.branch_and_cut.frontier import Frontier, Open
from formulations.solvers.branch_and_cut.passages import MOST_STOPS
from formulations.solvers.branch_and_cut.relaxation import Relaxation, Unsolved
from formulations.solvers.branch_and_cut.root import Root
from formulations.solvers.branch_and_cut.separation import Separator
from formulations.solvers.branch_and_cut.tree import Tree
from formulations.solvers.incumbent import Incumbent, OutOfTime, aside
from instances.problem import Problem
from instances.run import Run

_LOWEST, _NEAR = 0.88, 0.98
"""Shares of the lowest ceiling not ruled out: the next one tried, and a bound that will do."""
_ALONE_S = 0.5
_MOST_THREADS = 4
"""More would wait for Python's lock, which only HiGHS's part of the work lets go of."""


def branch_and_cut(incumbent: Incumbent) -> None:
    """Improve the plan and the bound until they meet, or a much lower ceiling is possible."""
    with suppress(Unsolved):
        problem = incumbent.problem
        has_plan = incumbent.got_s <= incumbent.ceiling_s
        if has_plan and problem.fleet.trucks > 1 and problem.n_stops > MOST_STOPS:
            _try_lower_ceilings(incumbent)
        root = Root(incumbent)
        root.solve()
        incumbent.stats["root_bound_s"] = root_s = incumbent.bound_s
        if root_s >= incumbent.cutoff_s or not sizes.TREE.fits(problem):
            return
        root.hold_all_arcs()
        # A plan that halves the gap makes a new root so much tighter that it pays to start again.
        _search_tree(root, incumbent, restart_s=(root_s + incumbent.ceiling_s) / 2)


def _search_tree(root: Root, incumbent: Incumbent, restart_s: float) -> None:
    """Dive until the tree is done or a plan has `restart_s`. More threads join in a long search."""
    frontier, ended, run = Frontier(Open(incumbent.bound_s, None)), Event(), incumbent.run
    spare = [root.lp.copy() for _ in range(min(run.workers, _MOST_THREADS) - 1)]

    def goes_on() -> bool:
        is_open = not frontier.is_exhausted and frontier.bound_s < incumbent.cutoff_s
        return is_open and incumbent.got_s > restart_s and not ended.is_set()

    def assist(lp: Relaxation) -> None:
        try:
            if not ended.wait(_ALONE_S):
                tree = Tree(lp, Separator(lp, root.scope, incumbent), incumbent, frontier)
                while goes_on():
                    tree.dive()
        finally:
            ended.set()

    with ThreadPoolExecutor(_MOST_THREADS) as threads:
        assistants = [threads.submit(assist, lp) for lp in spare]
        try:
            tree = Tree(root.lp, root.separate, incumbent, frontier)
            while goes_on():
                tree.dive()
                incumbent.prove(min(frontier.bound_s, incumbent.cutoff_s))
        finally:
            ended.set()
    incumbent.prove(min(frontier.bound_s, incumbent.cutoff_s))
    for assistant in assistants:
        assistant.result()


def _try_lower_ceilings(incumbent: Incumbent) -> None:
    """Bisect for the highest ceiling that a root rules out.

    With several trucks it is mainly the ceiling that keeps the LP from giving one all the far
    stops, so a root under a lower one can prove more.
    """
    ceiling = high = incumbent.ceiling_s
    try:
        while max(incumbent.bound_s, 1) < _NEAR * high:
            incumbent.ceiling_s = max((incumbent.bound_s + high) / 2, _LOWEST * high)
            Root(incumbent).solve()
            if incumbent.bound_s < incumbent.cutoff_s:
                high = incumbent.ceiling_s
    finally:
        incumbent.ceiling_s = ceiling


def root_cuts(
    problem: Problem, ceiling_s: float, most_left_out: int, model: Model, run: Run
) -> Iterator[tuple[Any, float]]:
    """Expressions in `model`'s variables with their least values in any plan under the ceiling."""
    incumbent = Incumbent(problem, replace(aside(run), start=None), most_left_out)
    with suppress(Unsolved, OutOfTime):
        root = Root(incumbent, ceiling_s)
        with suppress(Unsolved, OutOfTime):
            root.solve()
        yield from _in_model(root.lp, model)


def _in_model(lp: Relaxation, model: Model) -> Iterator[tuple[Any, float]]:
    variables = [model.component(name)[index] for name, index in lp.layout.names]
    arcs, drive = np.array(list(model.arcs)).T, list(model.drive.values())
    for row in lp.rows:
        if not row.idle:
            terms = [(variables[c], v) for c, v in zip(row.columns, row.values, strict=True)]
            on_arcs = row.on_arcs(*arcs) if row.on_arcs else np.empty(0)
            terms += [(drive[arc], on_arcs[arc]) for arc in np.flatnonzero(on_arcs)]
            yield pyo.quicksum(float(value) * variable for variable, value in terms), row.least

"""Branch and cut: best bound first, diving from each node taken up."""

import math
from functools import partial

import numpy as np

from formulations.solvers.branch_and_cut.branching import Brancher
from formulations.solvers.branch_and_cut.decisions import Decisions
from formulations.solvers.branch_and_cut.frontier import Frontier, Open
from formulations.solvers.branch_and_cut.nodes import Bounds, Node, Position
from formulations.solvers.branch_and_cut.pool import Pool
from formulations.solvers.branch_and_cut.relaxation import Relaxation, Unsolved
from formulations.solvers.branch_and_cut.rows import ZERO, Point
from formulations.solvers.branch_and_cut.separation import Separator
from formulations.solvers.incumbent import SOLVER_GAP, Incumbent, keep_time
from formulations.solvers.scheduling import Scheduler

_PATIENCE_S = 0.01
_WIDEST_GAP = 0.1
"""The share of GOT that counts as a node's gap while no plan is that near."""
_WORTHWHILE = 0.005
"""A node is cut again while a round closes this share of its gap."""


class Tree:
    """One thread's search below a solved root, on its own LP."""

    def __init__(
        self, lp: Relaxation, separate: Separator, incumbent: Incumbent, frontier: Frontier
    ) -> None:
        self._lp, self._separate, self._incumbent = lp, separate, incumbent
        self._position, self._pool = Position(lp), Pool(lp)
        self._brancher = Brancher(lp, self._position)
        self._decisions = Decisions(lp)
        self._frontier = frontier
        layout = lp.layout
        self._plan_columns = np.append(layout.assign, np.arange(layout.first_arc, len(lp.lower)))
        self._binaries = np.concatenate([self._plan_columns, layout.visit, *layout.reach.values()])
        incumbent.stats.setdefault("nodes", 0)

    def dive(self) -> None:
        """Search from the open node with the least bound down to a leaf."""
        if (top := self._frontier.take(_PATIENCE_S)) is None:
            return
        children, unsolved_s = [top], math.inf
        while children and children[0].bound_s < self._incumbent.cutoff_s:
            try:
                children = self._branch(children[0])
            except (Unsolved, RecursionError):  # the latter from a thousand flights to deal
                children, unsolved_s = [], children[0].bound_s
            for other in children[1:]:
                self._frontier.put(other)
        self._frontier.finish(top, unsolved_s)

    def _branch(self, current: Open) -> list[Open]:
        """A node's children, the more promising one first."""
        self._incumbent.stats["nodes"] += 1
        self._position.move_to(current.node)
        point = self._cut(self._lp.solve(self._incumbent.cutoff_s))
        if current.origin:
            decision, side, before = current.origin
            reached = point.got_s if point else self._incumbent.cutoff_s
            self._brancher.learn(decision, side, reached - before)
        if point is None or point.got_s >= self._incumbent.cutoff_s:
            return []
        bound, node = max(point.got_s, current.bound_s), Node(current.node, self._fix(point))
        decisions = self._decisions.fractional(point)
        if not decisions:
            return [Open(bound, Node(node, side)) for side in self._pin(point)]
        self._pool.collect(but=self._position.state.rows)
        chosen, gains = self._brancher.choose(point, decisions, self._incumbent.cutoff_s)
        sides = chosen.sides()
        return [
            Open(bound, Node(node, sides[side]), (chosen, side, point.got_s))
            for side in sorted((1, 0), key=gains.__getitem__)
            if gains[side] < math.inf
        ]

    def _cut(self, point: Point | None) -> Point | None:
        """Add cuts while they pay, and for as long as the point is whole but no plan."""
        lp, incumbent, last_s = self._lp, self._incumbent, -math.inf
        while point is not None:
            plan = point.values[self._plan_columns]
            is_whole = bool(np.abs(plan - plan.round()).max() <= ZERO)
            if is_whole:
                self._offer(point)
            gap = min(incumbent.cutoff_s - point.got_s, _WIDEST_GAP * point.got_s)
            if gap < 0 or (not is_whole and point.got_s - last_s <= _WORTHWHILE * gap):
                break
            if not self._pool.restore(point):
                rows = self._separate(point, is_whole)
                if not rows:
                    break
                lp.add(rows)
                last_s = point.got_s
            before, point = point, lp.solve(incumbent.cutoff_s)
            if point and np.allclose(point.values, before.values, rtol=0, atol=1e-9):
                break  # the cuts are broken by less than HiGHS's tolerance
        return point

    def _offer(self, point: Point) -> None:
        """Offer a whole point with the best deal of its flights, or one that meets its bound."""
        problem, incumbent = self._lp.problem, self._incumbent
        solution = point.solution(problem)
        if solution and problem.shares_drones.any():
            check, better_s = partial(keep_time, incumbent.run), incumbent.got_s * (1 - SOLVER_GAP)
            solution = Scheduler(problem, check, point.got_s, better_s).best(solution)
        incumbent.offer(solution)

    def _fix(self, point: Point) -> Bounds:
        """Fix the binaries whose reduced cost would take the bound past the cutoff."""
        lp, columns = self._lp, self._binaries
        assert point.reduced_s is not None
        dear = np.abs(point.reduced_s[columns]) >= self._incumbent.cutoff_s - point.got_s
        columns = columns[dear & (lp.lower[columns] < lp.upper[columns])]
        values = point.values[columns].round()
        fixed = Bounds(columns, values, values)
        self._position.set(self._position.state.restricted([fixed]))
        return fixed

    def _pin(self, point: Point) -> list[Bounds]:
        """Branch on a whole point that tolerances keep under the cutoff, until it is all fixed."""
        columns = self._plan_columns
        free = columns[(point.values[columns] > 0.5) & (self._lp.lower[columns] == 0)][:1]
        return [Bounds(free, 1, 1), Bounds(free, 0, 0)] if len(free) else []

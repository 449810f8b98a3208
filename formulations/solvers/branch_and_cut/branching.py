"""Reliability branching: a decision is tried out at first, then judged by what it gained before."""

import math
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from formulations.solvers.branch_and_cut.decisions import Decision, Kind
from formulations.solvers.branch_and_cut.nodes import Position
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import Point, Row

_TRIALS = 6
_TRIAL_ITERATIONS = 40
_RELIABLE = 1


class Choice(NamedTuple):
    """A decision, and the bound's likely gain on each side: infinite if it has no better plan."""

    decision: Decision
    gains_s: list[float]

    @property
    def score(self) -> float:
        return math.prod(gain + 1e-3 for gain in self.gains_s)


class Brancher:
    """Chooses the decision to branch on."""

    def __init__(self, lp: Relaxation, position: Position) -> None:
        self._lp, self._position = lp, position
        self._seen: dict[tuple[Hashable, int], tuple[float, int]] = {}
        """For a decision or a kind, and a side: the sum of the gains per unit, and their count."""

    def choose(self, point: Point, decisions: list[Decision], cutoff_s: float) -> Choice:
        ranked = sorted(map(self._expected, decisions), key=lambda choice: -choice.score)
        known = [choice for choice in ranked if self._is_reliable(choice.decision)]
        doubtful = [c.decision for c in ranked if not self._is_reliable(c.decision)]
        best_of_kind = {decision.kind: decision for decision in reversed(doubtful)}
        entries = [decision for decision in doubtful if decision.kind is Kind.ENTRIES]
        trials = {d.key: d for d in (*doubtful[:2], *best_of_kind.values(), *entries, *doubtful)}
        tried = self._tried(point, list(trials.values())[:_TRIALS], cutoff_s)
        return max([*known[:1], *tried], key=lambda choice: choice.score)

    def learn(self, decision: Decision, side: int, gain_s: float) -> None:
        """Note what branching down (side 0) or up (side 1) gained."""
        if math.isfinite(gain_s):
            for key in (decision.key, decision.kind):
                total, count = self._seen.get((key, side), (0, 0))
                rate = max(gain_s, 0) / max(decision.distances[side], 0.01)
                self._seen[key, side] = (total + rate, count + 1)

    def _tried(self, point: Point, trials: list[Decision], cutoff_s: float) -> Iterator[Choice]:
        """Each trial's gains after a few simplex iterations, until one rules a side out."""
        lp, state = self._lp, self._position.state
        sides = [decision.sides() for decision in trials]
        lp.add([side for pair in sides for side in pair if isinstance(side, Row)])
        basis = lp.highs.getBasis()
        for decision, pair in zip(trials, sides, strict=True):
            gains = []
            for side, restriction in enumerate(pair):
                self._position.set(state.restricted([restriction]))
                reached = lp.estimate(cutoff_s, _TRIAL_ITERATIONS)
                lp.highs.setBasis(basis)
                gains.append(max(reached - point.got_s, 0))
                self.learn(decision, side, min(reached, cutoff_s) - point.got_s)
            yield Choice(decision, gains)
            if math.inf in gains or lp.run.is_over():
                return

    def _is_reliable(self, decision: Decision) -> bool:
        return all(self._seen.get((decision.key, side), (0, 0))[1] >= _RELIABLE for side in (0, 1))

    def _expected(self, decision: Decision) -> Choice:
        gains, seen = [], self._seen
        for side, distance in enumerate(decision.distances):
            total, count = seen.get((decision.key, side)) or seen.get((decision.kind, side), (1, 1))
            gains.append(distance * total / count)
        return Choice(decision, gains)

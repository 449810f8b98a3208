"""What is known of each set of open sites: the best plan for each day."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from gotplan.studies.common.solver import Effort, Solver, Task, no_worse
from gotplan.studies.site_choice.candidates import Demand, Opening, Sites
from instances.data.instance import Instance
from instances.data.plan import Plan
from instances.data.result import Result

_PARCELS_PER_GENERATION = 5
_PARCELS_PER_SCREENING_GENERATION = 25
_FEWEST_GENERATIONS = 4


class Score(NamedTuple):
    """Less is better, field by field."""

    days_without_plan: int
    undelivered: int
    """Parcels that are unserved or left out."""
    mean_got_s: float
    """Over the days that have a plan."""


def score_of(days: Sequence[Demand], sites: Sites, results: Sequence[Result]) -> Score:
    """The score of a set of sites with these results, one for each day."""
    gots = [result.got_s for result in results if result.got_s is not None]
    unserved = sum(day.unserved_with(sites) for day in days)
    undelivered = unserved + sum(len(result.left_out) for result in results)
    return Score(len(days) - len(gots), undelivered, math.fsum(gots) / max(len(gots), 1))


@dataclass
class Trials:
    """Sets that differ only in sites that change nothing on a day share that day's solve."""

    days: Sequence[Demand]
    candidates: Sequence[str]
    opening: Opening
    solver: Solver
    effort: Effort
    tried: dict[Sites, bool] = field(default_factory=dict)
    """Whether each set was solved in full, or only screened."""
    screening_error: float = 0.0
    """The largest share by which a full solve has bettered a day's screening."""
    _results: dict[tuple[int, Sites], Result] = field(default_factory=dict)
    _in_full: set[tuple[int, Sites]] = field(default_factory=set)

    def ranked(self, sets: Iterable[Sites], *, screening: bool, near: Sites) -> list[Sites]:
        """Solve the sets, from the plans of `near` and of their subsets; the best comes first.

        A set that leaves more parcels unserved than one with plans fails to deliver cannot win,
        and is not solved.
        """
        solved: list[Sites] = []
        ordered = sorted(dict.fromkeys(sets), key=self.unserved)
        for unserved, group in groupby(ordered, self.unserved):
            if solved and self.score(solved[0])[:2] < (0, unserved):
                break
            equals = list(group)
            self._solve(equals, screening, near)
            solved = sorted(solved + equals, key=self.standing)
        return solved

    def unserved(self, sites: Sites) -> int:
        return sum(day.unserved_with(sites) for day in self.days)

    def results(self, sites: Sites) -> list[Result]:
        return [self._results[self._key(day, sites)] for day in range(len(self.days))]

    def score(self, sites: Sites) -> Score:
        return score_of(self.days, sites, self.results(sites))

    def standing(self, sites: Sites) -> tuple[Score, int, list[int]]:
        """Of equal sets, that with fewer useless sites is first, then that named earlier."""
        score = self.score(sites)
        useless = sum(site in day.remarks for site in sites for day in self.days)
        turns = sorted(map(self.candidates.index, sites))
        return score._replace(mean_got_s=round(score.mean_got_s, 6)), useless, turns

    def instance(self, day: int, sites: Sites) -> Instance:
        return self.opening.of(self.days[day].instance, sites)

    def effort_for(self, day: int, screening: bool = False) -> Effort:
        """Screening is a very short `ga`. A full one has a start, so needs less than usual."""
        effort, parcels = self.effort, len(self.days[day].instance.parcels)
        if screening:
            generations = math.ceil(parcels / _PARCELS_PER_SCREENING_GENERATION)
            return effort._replace(method="ga", iterations=generations)
        if effort.method == "ga" and effort.time_limit is None and effort.iterations is None:
            generations = max(parcels // _PARCELS_PER_GENERATION, _FEWEST_GENERATIONS)
            return effort._replace(iterations=generations)
        return effort

    def _key(self, day: int, sites: Sites) -> tuple[int, Sites]:
        return day, sites.intersection(self.days[day].reach)

    def _solve(self, sets: Sequence[Sites], screening: bool, near: Sites) -> None:
        tasks, done = {}, self._results if screening else self._in_full
        for sites in sets:
            self.tried[sites] = self.tried.get(sites, False) or not screening
            for day, demand in enumerate(self.days):
                if (key := self._key(day, sites)) not in done:
                    starts, effort = self._starts(*key, near), self.effort_for(day, screening)
                    tasks[key] = Task(demand.name, self.instance(*key), starts, effort)
        for key, result in self.solver.solve(tasks).items():
            earlier = self._results.get(key)
            self._results[key] = no_worse(result, earlier)
            alike = earlier and earlier.left_out.keys() == result.left_out.keys()
            if alike and earlier and earlier.got_s and result.got_s:
                self.screening_error = max(self.screening_error, 1 - result.got_s / earlier.got_s)
        if not screening:
            self._in_full.update(tasks)

    def _starts(self, day: int, sites: Sites, near: Sites) -> list[Plan]:
        related = [sites, near, *(sites - {site} for site in sorted(sites))]
        known = (
            self._results.get(key) for key in dict.fromkeys(self._key(day, s) for s in related)
        )
        return [plan for result in known if result and (plan := result.plan)]

"""How the memetic GA makes a plan: from nothing, or from two parents."""

import random
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from heuristics.common.evolution import Evolution
from heuristics.common.operators import NOTHING, is_complete
from heuristics.kernels.education import Schedule
from heuristics.kernels.tour import NONE
from heuristics.memetic.population import Individual
from heuristics.routers.task import Routed
from instances.common.arrays import Bools, Ints
from instances.problem import RETURN, Solution

# Temperatures are shares of what one parcel or stop costs, so that they suit any scale of instance.
_INITIAL_TEMPERATURE = 0.3
_CHILD_TEMPERATURE = 0.1
_FINAL_TEMPERATURE = 0.02
_MOST_REMOVED = 10
_LEAST_FOCUS = 30
_LARGEST_REGION = 100
_TRUCK_WEIGHT = 0.5
_EARLY_DEPOT_SHARE = 0.1
_REDRAWN_SHARE = 0.15
_MOST_REDRAWN = 6


class Breeder:
    """Each plan is a function of its seed and its parents alone."""

    def __init__(self, evolution: Evolution, within_caps: Ints, education: int) -> None:
        self._evolution, self._operators, self._within_caps = (
            evolution,
            evolution.operators,
            within_caps,
        )
        self._problem = problem = evolution.operators.problem
        self._education = education
        remote = np.flatnonzero(problem.stops.is_depot)[RETURN + 1 :]
        flights = [
            np.flatnonzero((problem.options.stop == s) & problem.options.drone) for s in remote
        ]
        self._depot_flights = [options for options in flights if len(options)]

    def initial(self, seed: int, steps: int) -> Routed | None:
        """A plan from nothing, annealed for `steps`, with the router between the stages."""
        rng, parcels = random.Random(seed), self._problem.n_parcels
        early_flights = self._early_flights(rng, rng.randrange(4))
        solution = self._operators.complete(
            Solution(NOTHING, np.full(parcels, NONE)), seed, early_flights
        )
        if not is_complete(solution):  # greed filled a cap that another parcel needed
            solution = self._operators.complete(Solution(NOTHING, self._within_caps), seed)
        stages = 1 if parcels < 30 else 4
        return self._educate(
            solution,
            np.arange(parcels),
            steps,
            np.geomspace(_INITIAL_TEMPERATURE, _FINAL_TEMPERATURE, stages + 1),
            rng,
        )

    def child(self, seed: int, host: Individual, donor: Individual) -> Routed | None:
        """The host with a region of the donor, or with a mutation, educated around the change."""
        rng, problem = random.Random(seed), self._problem
        parts, early_flights, kind = host.solution, NOTHING, rng.random()
        region = np.zeros(problem.n_stops, dtype=np.bool_)
        if kind < _EARLY_DEPOT_SHARE:
            early_flights = self._early_flights(rng, 1)
        elif kind < _EARLY_DEPOT_SHARE + _REDRAWN_SHARE:
            parts = Solution(parts.order, self._redrawn(parts.choice, rng))
        else:
            size = round(_LARGEST_REGION ** rng.uniform(0.4, 1))
            parts, region = self._operators.cross(host.genes, donor.genes, size, seed)
        solution = self._operators.complete(parts, seed, early_flights)
        focus = self._focus(region, solution.choice != host.genes.choice, rng)
        temperature = _CHILD_TEMPERATURE * 3 ** rng.uniform(-1, 1)
        return self._educate(
            solution, focus, self._education * len(focus), (temperature, _FINAL_TEMPERATURE), rng
        )

    def _early_flights(self, rng: random.Random, count: int) -> Ints:
        """A flight from each of some remote depots."""
        depots = rng.sample(self._depot_flights, min(count, len(self._depot_flights)))
        return np.array(
            [flights[rng.randrange(len(flights))] for flights in depots], dtype=np.int64
        )

    def _redrawn(self, choice: Ints, rng: random.Random) -> Ints:
        """Random options for a few neighbouring parcels, which greed might never give together."""
        centre = self._operators.home[rng.randrange(len(choice))]
        nearby = np.flatnonzero(
            np.isin(self._operators.home, [centre, *self._operators.near[centre]])
        )
        choice = choice.copy()
        for parcel in rng.choices(nearby.tolist(), k=rng.randint(1, _MOST_REDRAWN)):
            choice[parcel] = rng.choice(self._problem.pool(parcel))
        return choice

    def _focus(self, region: Bools, changed: Bools, rng: random.Random) -> Ints:
        """The parcels that changed or lie in the region, made up to a fair number by near ones."""
        home = self._operators.home
        chosen = changed | region[home]
        if (count := np.count_nonzero(chosen)) < _LEAST_FOCUS:
            centre = rng.choice((home[chosen] if count else home).tolist())
            region[centre] = region[self._operators.near[centre, : _LEAST_FOCUS - count]] = True
            chosen |= region[home]
        return np.flatnonzero(chosen)

    def _educate(
        self,
        solution: Solution,
        focus: Ints,
        steps: int,
        temperatures: Iterable[float],
        rng: random.Random,
    ) -> Routed | None:
        """Anneal from each temperature to the next. The router orders the stops in between."""
        weight, stages = _TRUCK_WEIGHT * 0.1 ** rng.random(), list(pairwise(temperatures))
        routed = self._evolution.route(solution)
        for hot, cold in stages:
            if self._operators.halt[0] or len(focus) == 0:
                break
            solution, got_s = (routed.solution, routed.times.got_s) if routed else (solution, 1.0)
            scale = 1e-9 + 2 * got_s / (len(solution.order) + len(solution.choice))
            schedule = Schedule(
                steps // len(stages), hot * scale, cold * scale, weight, _MOST_REMOVED
            )
            solution = self._operators.anneal(solution, focus, schedule, rng.getrandbits(63))
            routed = self._evolution.route(solution)
        return routed

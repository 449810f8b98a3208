"""How the memetic GA makes a plan: from nothing, or from two parents."""

import random
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from heuristics.common.evolution import Evolution
from heuristics.common.operators import NOTHING, Candidate, Prices
from heuristics.kernels.compiling import Variant
from heuristics.kernels.education import Schedule
from heuristics.kernels.layout import NONE, Genes
from heuristics.memetic.population import Individual
from instances.common.arrays import Bools, Ints
from instances.problem import RETURN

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
_SQUEEZED_SHARE = 0.4


class Breeder:
    """Each plan is a function of its seed and its parents alone."""

    def __init__(self, evolution: Evolution, within_caps: Ints | None, education: int) -> None:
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

    def initial(self, seed: int, steps: int) -> Candidate:
        """A plan from nothing, annealed for `steps`, with the router between the stages."""
        rng, operators, parcels = random.Random(seed), self._operators, self._problem.n_parcels
        prices = self._prices(rng)
        early_flights = self._early_flights(rng, rng.randrange(4))
        plan = operators.complete(operators.parts(), seed, early_flights, prices)
        if plan.score.missing and self._within_caps is not None:
            # Greed filled a cap that another parcel needed.
            plan = operators.complete(operators.parts(NOTHING, self._within_caps), seed)
        stages = 1 if parcels < 30 else 4
        temperatures = np.geomspace(_INITIAL_TEMPERATURE, _FINAL_TEMPERATURE, stages + 1).tolist()
        return self._educate(plan, np.arange(parcels), steps, temperatures, prices, rng)

    def child(self, seed: int, host: Individual, donor: Individual) -> Candidate:
        """The host with a region of the donor, or with a mutation, educated around the change."""
        rng, operators = random.Random(seed), self._operators
        parts, early_flights, kind = host.parent.genes, NOTHING, rng.random()
        region, prices = np.zeros(len(host.parent.sides), dtype=np.bool_), self._prices(rng, host)
        if self._evolution.run.partial and host.score.missing:
            squeeze = rng.random() < _SQUEEZED_SHARE
            prices = prices._replace(strict=not squeeze, keep_out=True)
        if prices.keep_out and not prices.strict:  # add a parcel even if late, and then make room
            parcel = rng.choice(np.flatnonzero(parts.choice == NONE).tolist())
            parts = self._redrawn(parts, [parcel], rng)
        elif kind < _EARLY_DEPOT_SHARE:
            early_flights = self._early_flights(rng, 1)
        elif kind < _EARLY_DEPOT_SHARE + _REDRAWN_SHARE:
            parts = self._redrawn(parts, self._neighbours(rng), rng)
        else:
            size = round(_LARGEST_REGION ** rng.uniform(0.4, 1))
            parts, region = operators.cross(host.parent, donor.parent, size, seed)
        plan = operators.complete(parts, seed, early_flights, prices)
        focus = self._focus(region, plan.genes.choice != host.parent.genes.choice, rng)
        temperatures = (
            _CHILD_TEMPERATURE * 3 ** rng.uniform(-1, 1),
            _FINAL_TEMPERATURE,
        )
        return self._educate(plan, focus, self._education * len(focus), temperatures, prices, rng)

    def _prices(self, rng: random.Random, host: Individual | None = None) -> Prices:
        if self._operators.variant == Variant.PLAIN:
            return Prices()
        prices = Prices(penalty=10 ** rng.uniform(0, 2))
        if host is None:
            return prices
        target = host.score.got_s * (1 - 0.01 * rng.random())
        return prices._replace(target=target, excess_weight=0)

    def _early_flights(self, rng: random.Random, count: int) -> Ints:
        """A flight from each of some remote depots."""
        depots = rng.sample(self._depot_flights, min(count, len(self._depot_flights)))
        return np.array(
            [flights[rng.randrange(len(flights))] for flights in depots], dtype=np.int64
        )

    def _neighbours(self, rng: random.Random) -> list[int]:
        """A few parcels that are near each other."""
        home = self._operators.home
        centre = home[rng.randrange(len(home))]
        nearby = np.flatnonzero(np.isin(home, [centre, *self._operators.near[centre]]))
        return rng.choices(nearby.tolist(), k=rng.randint(1, _MOST_REDRAWN))

    def _redrawn(self, genes: Genes, parcels: list[int], rng: random.Random) -> Genes:
        """With random options for some parcels, which greed might never give together."""
        choice, drone = genes.choice.copy(), genes.drone.copy()
        for parcel in parcels:
            choice[parcel], drone[parcel] = rng.choice(self._problem.pool(parcel)), NONE
        return genes._replace(choice=choice, drone=drone)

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
        plan: Candidate,
        focus: Ints,
        steps: int,
        temperatures: Sequence[float],
        prices: Prices,
        rng: random.Random,
    ) -> Candidate:
        """Anneal from each temperature to the next. The router orders the stops in between."""
        operators, stages = self._operators, list(pairwise(temperatures))
        weight = _TRUCK_WEIGHT * 0.1 ** rng.random()
        plan = self._evolution.route(plan)
        for hot, cold in stages:
            if operators.halt[0] or len(focus) == 0:
                break
            scale = temperature_scale(plan, weight, self._problem.fleet.trucks)
            schedule = Schedule(
                steps // len(stages), hot * scale, cold * scale, weight, _MOST_REMOVED
            )
            plan = operators.anneal(plan.genes, focus, schedule, rng.getrandbits(63), prices)
            plan = self._evolution.route(plan)
        if plan.score.violation and self._evolution.run.partial and not prices.strict:
            strict = prices._replace(strict=True)
            plan = operators.complete(plan.genes, rng.getrandbits(63), prices=strict)
            return self._educate(plan, focus, steps // 2, temperatures[-2:], strict, rng)
        return plan


def temperature_scale(plan: Candidate, truck_weight: float, trucks: int) -> float:
    """About what one parcel or stop adds to the objective. Each truck's share of GOT is small."""
    seconds = max(plan.score.work_s, plan.score.got_s)
    each = 2 * seconds / (len(plan.genes.order) + len(plan.genes.choice))
    return 1e-9 + each * (truck_weight + 1 / trucks) / (truck_weight + 1)

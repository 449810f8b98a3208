"""How the memetic GA makes a plan: from nothing, or from two parents."""

import random
import time

import numpy as np

from heuristics.common.evolution import Evolution
from heuristics.common.operators import NOTHING, Candidate, Prices
from heuristics.kernels.layout import NONE, Genes
from heuristics.memetic import construction, mutation
from heuristics.memetic.population import Individual
from heuristics.memetic.schedules import Style, child_style, initial_style
from instances.common.arrays import Bools, Ints
from instances.problem import RETURN

_LEAST_FOCUS = 30
_LARGEST_REGION = 100
_TRIAL_STEPS = 1500
_COMPLETING = Prices(penalty=3)
_SQUEEZED_SHARE = 0.4
# The shares of children that come from each mutation; the rest come from crossover.
_PLAIN_MUTATIONS = {"early depot": 0.1, "redraw": 0.15}
_FLEET_MUTATIONS = {"early depot": 0.07, "redraw": 0.08, "double bridge": 0.1, "clear area": 0.08}


class Breeder:
    """Each plan is a function of its seed and its parents alone."""

    def __init__(self, evolution: Evolution, within_caps: Ints | None, education: int) -> None:
        self._evolution, self._within_caps = evolution, within_caps
        self._operators = evolution.operators
        self._problem = problem = evolution.operators.problem
        self._plain, self._everywhere = problem.is_plain, np.arange(problem.n_parcels)
        self._education = education * (1 if self._plain else 2)
        mutations = _PLAIN_MUTATIONS if self._plain else _FLEET_MUTATIONS
        mutations = mutations | {"redeploy": 0.03 * (problem.fleet.trucks > 1)}
        self._kinds = mutations | {"crossover": 1 - sum(mutations.values())}
        remote = np.flatnonzero(problem.stops.is_depot)[RETURN + 1 :]
        flights = [
            np.flatnonzero((problem.options.stop == s) & problem.options.drone) for s in remote
        ]
        self._depot_flights = [options for options in flights if len(options)]

    def steps_per_second(self) -> float:
        """How fast one thread anneals this problem, from a short trial."""
        plan = self._operators.complete(self._operators.parts(), 0, prices=_COMPLETING)
        style = Style(1, 0.1, 0.3, most_removed=22, far_share=0.2, pressure_weight=1)
        began = time.perf_counter()
        self._annealed(plan, self._everywhere, _TRIAL_STEPS, style, 0, Prices(), 0)
        return _TRIAL_STEPS / (time.perf_counter() - began + 1e-6)

    def initial(self, number: int, seed: int, steps: int) -> Candidate:
        """The first population's plan of this number: from nothing, and annealed for `steps`."""
        rng, operators = random.Random(seed), self._operators
        parts, prices = operators.parts(), _COMPLETING._replace(by_due_time=number % 4 != 3)
        if self._problem.fleet.trucks > 1 and number % 4 != 1:
            parts = (construction.far_apart if number % 2 else construction.sectors)(operators, rng)
        plan = operators.complete(parts, seed, self._early_flights(rng, rng.randrange(4)), prices)
        if plan.score.missing and self._within_caps is not None:
            # Greed filled a cap that another parcel needed.
            plan = operators.complete(operators.parts(NOTHING, self._within_caps), seed)
        style = initial_style(self._problem, rng)
        return self._educate(plan, self._everywhere, steps, style, Prices(), rng)

    def child(self, seed: int, host: Individual, donor: Individual) -> Candidate:
        """The host with a region of the donor, or with a mutation, educated around the change."""
        rng, operators, genes = random.Random(seed), self._operators, host.parent.genes
        (kind,), prices = rng.choices(list(self._kinds), list(self._kinds.values())), _COMPLETING
        if self._evolution.partial and host.score.missing:
            kind = "squeeze" if rng.random() < _SQUEEZED_SHARE else kind
            prices = prices._replace(strict=kind != "squeeze", keep_out=True)
        parts, region = self._varied(kind, host, donor, rng)
        early_flights = self._early_flights(rng, kind == "early depot")
        plan = operators.complete(parts, seed, early_flights, prices)
        if self._plain or kind == "double bridge":
            plan = self._evolution.route(plan)
        focus = self._focus(region, plan.genes.choice != genes.choice, rng)
        steps, style = self._education * len(focus), child_style(self._problem, rng)
        if host.score.violation or host.score.missing:
            focus = self._everywhere  # the trouble may be anywhere
        return self._educate(plan, focus, steps, style, prices, rng)

    def _varied(
        self, kind: str, host: Individual, donor: Individual, rng: random.Random
    ) -> tuple[Genes, Bools]:
        """The parts of a child, and the stops around which it has changed."""
        operators, parts = self._operators, host.parent.genes
        region = np.zeros(len(host.parent.sides), dtype=np.bool_)
        if kind == "crossover":
            size = round(_LARGEST_REGION ** rng.uniform(0.4, 1))
            return operators.cross(host.parent, donor.parent, size, rng.getrandbits(63))
        if kind == "redraw":
            parts = mutation.redraw_neighbours(operators, parts, rng)
        elif kind == "squeeze":  # add a parcel even if it is late or too heavy, and then make room
            left_out = np.flatnonzero(parts.choice == NONE).tolist()
            parts = mutation.redrawn(operators, parts, [rng.choice(left_out)], rng)
        elif kind == "double bridge":
            parts, cuts = mutation.double_bridge(operators, parts, rng)
            region[cuts] = region[operators.near[cuts, :8]] = True
        elif kind != "early depot":
            rebuild = mutation.redeploy_truck if kind == "redeploy" else mutation.clear_area
            parts = rebuild(operators, parts, rng)
            region[operators.home[parts.choice != host.parent.genes.choice]] = True
        return parts, region

    def _early_flights(self, rng: random.Random, count: int) -> Ints:
        """A flight from each of some remote depots."""
        depots = rng.sample(self._depot_flights, min(count, len(self._depot_flights)))
        return np.array(
            [flights[rng.randrange(len(flights))] for flights in depots], dtype=np.int64
        )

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
        style: Style,
        prices: Prices,
        rng: random.Random,
    ) -> Candidate:
        """Anneal in stages, each followed by the router. A partial plan then sheds what is late."""
        for stage in range(style.stages):
            plan = self._annealed(plan, focus, steps, style, stage, prices, rng.getrandbits(63))
            plan = self._evolution.route(plan)
            if self._operators.halt[0]:
                break
        if plan.score.violation and self._evolution.partial and not prices.strict:
            strict, style = Prices(strict=True), child_style(self._problem, rng)
            plan = self._operators.complete(plan.genes, rng.getrandbits(63), prices=strict)
            return self._educate(plan, focus, steps // 2, style, strict, rng)
        return plan

    def _annealed(
        self,
        plan: Candidate,
        focus: Ints,
        steps: int,
        style: Style,
        stage: int,
        prices: Prices,
        seed: int,
    ) -> Candidate:
        if len(focus) == 0:
            return plan
        schedule, prices = style.stage(stage, steps, plan, self._problem.fleet.trucks, prices)
        return self._operators.anneal(plan.genes, focus, schedule, seed, prices)

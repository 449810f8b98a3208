"""The kernels' operations on whole plans, for any number of threads."""

import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from heuristics.common.neighbours import nearest_stops, stop_windows
from heuristics.common.setup import blank_tour, variant_for
from heuristics.kernels.compiling import Variant, compiled
from heuristics.kernels.crossover import Parent, cross
from heuristics.kernels.education import Schedule, anneal, complete
from heuristics.kernels.genes import PlanBuffer
from heuristics.kernels.layout import NONE, Genes, Tour
from heuristics.kernels.stitching import new_edges
from instances.common.arrays import Bools, Floats, Ints, frozen
from instances.problem import RETURN, START, Problem, Solution

NOTHING: Ints = np.empty(0, dtype=np.int64)
_SHARED = ("drive", "near", "options", "offers", "lists")


class Score(NamedTuple):
    """The least is the best."""

    violation: float
    """Lateness and overload."""
    missing: float
    """The parcels without an option."""
    got_s: float
    work_s: float
    """The trucks' driving and working at stops, without their waiting for windows."""


class Candidate(NamedTuple):
    """A plan that keeps the caps and the visit orders, with its cost."""

    genes: Genes
    score: Score
    stays: Floats
    """See `PlanBuffer`."""


class Prices(NamedTuple):
    """What a fleet adds to the objective, and to how parcels are inserted."""

    penalty: float = 1000.0
    most_penalty: float = 1000.0
    """For a second of lateness or overload: at first, and at most."""
    pressure_weight: float = 0.0
    target: float = 1.0
    sharpness: int = 0
    """For these three, see `pressure`."""
    strict: bool = False
    """Leave a parcel out rather than be late or overloaded."""
    keep_out: bool = False
    """The same, for the parcels that are left out already."""
    by_due_time: bool = False
    """Complete a plan through the day, not in random order."""


_USUAL = Prices()


class Operators:
    """Each operation takes a seed, so its result does not depend on the thread that runs it."""

    def __init__(self, problem: Problem, partial: bool = False) -> None:
        self.problem, self.variant = problem, variant_for(problem, partial)
        self.halt: Bools = np.zeros(1, dtype=np.bool_)
        """Set, it makes running kernels return what they have."""
        self.near = related = nearest_stops(problem.drive_s)
        if problem.has_windows:
            related = nearest_stops(problem.drive_s, stop_windows(problem))
        self._blank = blank_tour(problem, related, self.variant)
        self.home: Ints = self._blank.parcels["home"].astype(np.int64)
        self._open = np.full(problem.n_parcels, NONE)
        self._local = threading.local()

    def parts(self, order: Ints = NOTHING, choice: Ints | None = None) -> Genes:
        """Genes that leave the drones open, and by default everything."""
        return Genes(order, self._open if choice is None else choice, self._open, self._open)

    def genes_of(self, solution: Solution) -> Genes:
        """A checked solution as genes."""
        order = solution.order.copy()
        order[order == START] = self.problem.n_stops + np.arange((order == START).sum())
        if solution.drone is None or solution.turn is None:
            return self.parts(order, solution.choice)
        # A plan may skip drones' numbers; the kernels have only as many as can be of use.
        drone, stop = solution.drone.copy(), self.problem.options.stop[solution.choice]
        for site in np.flatnonzero(self.problem.shares_drones):
            flown = (stop == site) & (drone >= 0)
            drone[flown] = np.unique(drone[flown], return_inverse=True)[1]
        return Genes(order, solution.choice, drone, solution.turn)

    def solution_of(self, genes: Genes) -> Solution:
        """Where a stop's drones are enough for all its flights, each flight gets its own."""
        problem, (order, choice, drone, turn) = self.problem, genes
        stop = problem.options.stop[choice]
        own = np.flatnonzero((choice != NONE) & problem.options.drone[choice] & (drone == NONE))
        own = own[np.argsort(stop[own], kind="stable")]
        drone, turn = drone.copy(), turn.copy()
        drone[own], turn[own] = np.arange(len(own)) - np.searchsorted(stop[own], stop[own]), 0
        return Solution(np.where(order < problem.n_stops, order, START), choice, drone, turn)

    def complete(
        self, parts: Genes, seed: int, early_flights: Ints = NOTHING, prices: Prices = _USUAL
    ) -> Candidate:
        """See `education.complete`."""
        return self._run(complete, seed, prices, parts, early_flights)

    def reordered(self, plan: Candidate, order: Ints) -> Candidate:
        """The plan with its stops in another order. What it leaves out joins only if it fits."""
        return self.complete(plan.genes._replace(order=order), 0, prices=Prices(keep_out=True))

    def anneal(
        self, genes: Genes, focus: Ints, schedule: Schedule, seed: int, prices: Prices = _USUAL
    ) -> Candidate:
        """See `education.anneal`."""
        return self._run(anneal, seed, prices, genes, focus, schedule, self.halt)

    def cross(self, host: Parent, donor: Parent, size: int, seed: int) -> tuple[Genes, Bools]:
        """The parts of a child, and which stops are in its region; see `crossover.cross`."""
        child, stops = self._room(), len(self._blank.stops)
        inside, edges = np.zeros(stops, dtype=np.bool_), new_edges(stops)
        tour = self.tour(seed)
        size = compiled(cross, self.variant)(tour, host, donor, size, inside, edges, child)
        return child._replace(order=child.order[:size]), inside

    def as_parent(self, genes: Genes) -> Parent:
        """A plan with the stops beside each of its stops."""
        ring = np.concatenate([[RETURN, START], genes.order, [RETURN, START]])
        if self.problem.fleet.trucks > 1:
            ring[(ring >= self.problem.n_stops) | (ring == RETURN)] = START
        sides = np.full((len(self._blank.stops), 2), NONE)
        sides[ring[1:-1], 0], sides[ring[1:-1], 1] = ring[:-2], ring[2:]
        if self.problem.fleet.trucks > 1:
            sides[[START, RETURN]] = START
        return Parent(genes, sides)

    def tour(self, seed: int) -> Tour:
        """This thread's own."""
        if not hasattr(self._local, "tour"):
            arrays = self._blank._asdict().items()
            own = {name: a.copy() for name, a in arrays if name not in _SHARED and a is not None}
            self._local.tour = self._blank._replace(**own)
        tour: Tour = self._local.tour
        tour.rng[0] = seed
        return tour

    def _room(self) -> Genes:
        order, choice = (np.empty(len(a), dtype=np.int64) for a in (self._blank.stops, self._open))
        if self.variant == Variant.PLAIN:
            return self.parts(order, choice)
        return Genes(order, choice, np.empty_like(choice), np.zeros_like(choice))

    def _run(self, kernel: Callable[..., int], seed: int, prices: Prices, *given: Any) -> Candidate:
        tour, rows = self.tour(seed), 5 if self.variant == Variant.WINDOWS else 2
        if self.variant != Variant.PLAIN:
            for name, value in zip(Prices._fields, prices, strict=True):
                tour.totals[name] = value
            tour.totals["per_target"] = 1 / max(prices.target, 1e-9)
        buffer = PlanBuffer(self._room(), np.empty(4), np.empty((rows, self.problem.n_stops)))
        size = compiled(kernel, self.variant)(tour, *given, buffer)
        genes = buffer.genes._replace(order=buffer.genes.order[:size])
        return Candidate(genes, Score(*buffer.score.tolist()), frozen(buffer.stays))

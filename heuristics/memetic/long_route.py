"""One long route on its own, bred by edge assembly crossover.

Ruin and recreate changes a route in one small place at a time, which leaves the last tenths of a
percent on hundreds of stops.
"""

import numpy as np
from scipy.special import entr

from heuristics.common.evolution import Evolution
from heuristics.common.neighbours import nearest_stops
from heuristics.common.operators import Candidate
from heuristics.common.warmup import announcing
from heuristics.kernels.compiling import Variant, compiled
from heuristics.kernels.edge_assembly import Rings, mate, new_scratch
from heuristics.memetic.budget import core_seconds
from instances.common.arrays import Floats, Ints
from instances.problem import RETURN, START

_FEWEST_STOPS = 250
_SHARE = 0.6  # of the run
_POPULATION = (10, 300)  # the least that is of use, and the most
_CORE_S, _POWER = 3.7e-9, 2.25
"""A population takes about `_CORE_S` · stops ** `_POWER` for each member to converge."""
_LOPSIDED = 0.02  # the share by which driving a route the other way round may differ
_JOBS, _PATIENCE = 8, 30
_ROUNDING = 1 + 1e-7


def breed_route(evolution: Evolution) -> None:
    """Where the order of the stops is all there is to find, give the GA a start that is close."""
    operators, size = evolution.operators, _population(evolution)
    if size < _POPULATION[0]:
        return
    plans = evolution.breed(
        lambda seed: evolution.route(operators.complete(operators.parts(), seed)),
        evolution.seeds(size),
    )
    if len(plans) < size:
        return
    stops = np.append(START, np.sort(plans[0].genes.order))
    rings = _rings(evolution, stops, plans)
    lengths = np.take_along_axis(rings.distance[None], rings.sides, 2).sum((1, 2), float) / 2
    shortest, stalls = lengths.min(), 0
    while stalls < _PATIENCE and lengths.max() > shortest * _ROUNDING and not evolution.is_over():
        lengths -= _generation(evolution, rings)
        stalls += 1
        if lengths.min() * _ROUNDING < shortest:
            shortest, stalls = lengths.min(), 0
            order = stops[_order(rings.sides[lengths.argmin()])]
            for way in (order, order[::-1].copy()):
                evolution.offer(operators.reordered(plans[0], way))
    evolution.start = evolution.best


def _population(evolution: Evolution) -> int:
    """As large as can converge in time; 0 where the crossover does not apply."""
    operators, problem = evolution.operators, evolution.operators.problem
    is_given = len(problem.options.stop) == problem.n_parcels and not problem.visit_order
    if not is_given or operators.variant != Variant.PLAIN or problem.n_stops < _FEWEST_STOPS:
        return 0
    order = operators.complete(operators.parts(), 0).genes.order
    there, back = (
        problem.drive_s[np.append(START, way), np.append(way, RETURN)].sum()
        for way in (order, order[::-1])
    )
    if len(order) < _FEWEST_STOPS or abs(there - back) > _LOPSIDED * there:
        return 0
    affordable = _SHARE * core_seconds(evolution.run) / (_CORE_S * len(order) ** _POWER)
    return int(min(affordable, _POPULATION[1]))


def _rings(evolution: Evolution, stops: Ints, plans: list[Candidate]) -> Rings:
    drive = evolution.operators.problem.drive_s[np.ix_(stops, stops)].astype(np.float32)
    distance, size = (drive + drive.T) / 2, len(plans)
    routes = (np.searchsorted(stops, np.append(START, plan.genes.order)) for plan in plans)
    sides, uses = np.array([*map(_sides, routes)]), np.zeros(distance.shape, dtype=np.int16)
    np.add.at(uses, (np.arange(len(stops))[:, None], sides), 1)
    rings = Rings(distance, nearest_stops(distance), sides, uses, entr(np.arange(size + 2) / size))
    with evolution.run.off_the_clock(), announcing():
        compiled(mate)(rings, np.empty((0, 2), np.int64), sides, rings.entropy, new_scratch(1, 0))
    return rings


def _generation(evolution: Evolution, rings: Rings) -> Floats:
    """Each ring gives way to its best child with another. Returns how much shorter that is."""
    children, gains = rings.sides.copy(), np.zeros(len(rings.sides))
    hosts = evolution.rng.permutation(len(gains))
    pairs = np.array_split(np.column_stack([hosts, np.roll(hosts, 1)]), _JOBS)

    def work(job: tuple[Ints, int]) -> None:
        compiled(mate)(rings, job[0], children, gains, new_scratch(len(rings.near), job[1]))

    evolution.breed(work, list(zip(pairs, evolution.seeds(_JOBS), strict=True)))
    changed = np.flatnonzero(children != rings.sides)
    nodes = changed // 2 % len(rings.near)
    np.add.at(rings.uses, (nodes, rings.sides.flat[changed]), -1)
    np.add.at(rings.uses, (nodes, children.flat[changed]), 1)
    rings.sides.flat[changed] = children.flat[changed]
    return gains


def _sides(ring: Ints) -> Ints:
    return np.column_stack([np.roll(ring, 1), np.roll(ring, -1)])[np.argsort(ring)]


def _order(sides: Ints) -> list[int]:
    """A ring's nodes after node 0."""
    both, order = sides.sum(axis=1).tolist(), [0, int(sides[0, 0])]
    while len(order) < len(sides):
        order.append(both[order[-1]] - order[-2])
    return order[1:]

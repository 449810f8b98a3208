"""Random points in the square: where parcels go, and where sites stand."""

import math
from collections.abc import Callable

from numpy.random import RandomState

from instances.common.arrays import Floats
from instances.generator.recipe import Recipe

Demand = Callable[[int], Floats]
"""Draws this many addresses."""

_CANDIDATES = 8
_RURAL_SHARE = 0.1  # of clustered demand, the part that lies between the clusters


def demand_of(recipe: Recipe, random: RandomState) -> Demand:
    """Addresses spread evenly, or gathered round a few centres."""
    side = recipe.side_m
    if recipe.demand == "uniform":
        return lambda count: random.uniform(0, side, (count, 2))
    centres = random.uniform(0.1, 0.9, (max(2, round(math.sqrt(recipe.parcels) / 2)), 2))

    def clustered(count: int) -> Floats:
        points = centres[random.randint(len(centres), size=count)]
        points += random.normal(0, 0.07 / math.sqrt(len(centres)), (count, 2))
        stray = (random.uniform(size=count) < _RURAL_SHARE) | (abs(points - 0.5) > 0.5).any(axis=1)
        points[stray] = random.uniform(size=(stray.sum(), 2))
        return side * points

    return clustered


def spread_evenly(count: int, side_m: float, random: RandomState) -> Floats:
    """Points of which each is, among a few candidates, the farthest from those before it."""
    points = random.uniform(0.05 * side_m, 0.95 * side_m, (count, _CANDIDATES, 2))
    chosen = points[:, 0].copy()
    for index in range(1, count):
        x, y = (points[index, :, axis, None] - chosen[:index, axis] for axis in (0, 1))
        chosen[index] = points[index, (x * x + y * y).min(axis=1).argmax()]
    return chosen

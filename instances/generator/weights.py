"""What parcels weigh, and what the trucks must carry."""

import math

import numpy as np
from numpy.random import RandomState

from instances.common.arrays import Floats
from instances.generator.recipe import Recipe

_HEAVIEST = 10  # times the mean
_LIGHTEST_KG = 0.01


def random_weights(recipe: Recipe, off_road: int, random: RandomState) -> Floats:
    """Many light parcels and a few heavy ones. The last ones, off the road, can all fly."""
    mean = recipe.mean_weight_kg or 0
    weights = mean * np.minimum(random.lognormal(-0.5, 1, recipe.parcels), _HEAVIEST)
    weights = np.maximum(weights.round(2), _LIGHTEST_KG)
    if (payload := recipe.drone.payload_kg) is not None:
        flown = weights[len(weights) - off_road :]
        lighter = np.floor(100 * payload * random.uniform(0.1, 1, off_road)) / 100
        flown[:] = np.where(flown > payload, lighter, flown)
    capacity = recipe.truck.capacity_kg
    return weights if capacity is None else np.minimum(weights, capacity)


def capacity_kg(weights: Floats, trucks: int, load_share: float) -> int:
    """The capacity that the parcels fill to this share, or the least at which they surely fit."""
    each, heaviest = float(weights.sum()) / trucks, float(weights.max())
    return math.ceil(max(each / load_share, each + heaviest * (1 - 1 / trucks)))

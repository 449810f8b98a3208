"""No-fly zones that cover a given share of the area."""

import math
from itertools import cycle

import shapely
from numpy.random import RandomState
from shapely import affinity

from instances.common.arrays import Floats
from instances.generator.recipe import Recipe, ZoneShape

_PRECISION = 0.01  # the covered area may fall short of the wanted one by this share


def random_zones(
    recipe: Recipe, depots: Floats, random: RandomState
) -> list[tuple[ZoneShape, shapely.Polygon]]:
    """Zones, which may overlap, that cover the recipe's share of the square but no depot."""
    side = recipe.side_m
    free, keep_clear = shapely.box(0, 0, side, side), shapely.multipoints(depots)
    wanted = recipe.zone_share * free.area
    usual = wanted / (3 + math.sqrt(recipe.parcels) / 2)
    missing, shapes = wanted, cycle(recipe.zone_shapes)
    zones = []
    # A zone much under a square metre would not survive the rounding of its corners.
    while missing > max(_PRECISION * wanted, 1):
        shape = next(shapes)
        area = min(usual * random.uniform(0.6, 1.6), missing)
        zone = _placed(_outline(shape, random), area, side, random)
        while zone.intersects(keep_clear) or not zone.intersects(free):
            area *= 0.98  # so that one fits in the end, however many depots there are
            zone = _placed(_outline(shape, random), area, side, random)
        zones.append((shape, zone))
        free = free.difference(zone)
        missing = wanted - (side**2 - free.area)
    return zones


def _outline(shape: ZoneShape, random: RandomState) -> shapely.Polygon:
    if shape == "circle":
        return shapely.Point(0, 0).buffer(1, quad_segs=4)
    if shape == "corridor":
        half_length = random.uniform(5, 12)
        return shapely.box(-half_length, -1, half_length, 1)
    width, floor = random.uniform(0.35, 0.65), random.uniform(-0.6, 0)
    pocket = [(width, 1), (width, floor), (-width, floor), (-width, 1)]
    return shapely.Polygon([(-1, 1), (-1, -1), (1, -1), (1, 1), *pocket])


def _placed(
    outline: shapely.Polygon, area: float, side_m: float, random: RandomState
) -> shapely.Polygon:
    scale = math.sqrt(area / outline.area)
    turned = affinity.rotate(affinity.scale(outline, scale, scale), random.uniform(0, 360))
    moved = affinity.translate(turned, *random.uniform(0, side_m, 2))
    return shapely.transform(moved, lambda corners: corners.round(2))

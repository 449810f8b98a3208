"""The ground as a shaded picture under a map."""

from typing import NamedTuple

import numpy as np

from gotplan.reports.geometry import Box
from instances.common.arrays import Floats
from instances.geography.ground import Ground

_PIXELS = 900  # along the longer side
_LOW, _HIGH = np.array([0.90, 0.95, 0.89]), np.array([1.0, 0.97, 0.92])
_SHADE = 0.2  # pale, so that the plan stays the subject


class Relief(NamedTuple):
    box: Box
    picture: Floats
    """Rows from north to south of red, green and blue. It is white where the ground is unknown."""
    label: str


def relief_of(ground: Ground, around: Box, metres: Floats) -> Relief | None:
    """The part of the ground that lies in a box, lit from the north-west."""
    turn = 360 * round((around[0] - ground.bounds[0]) / 360) if ground.crs else 0
    bounds = np.add(ground.bounds, (turn, 0, turn, 0))
    low, high = np.maximum(bounds[:2], around[:2]), np.minimum(bounds[2:], around[2:])
    if (size_m := (high - low) * metres).min() <= 0:
        return None
    counts = np.maximum(np.round(_PIXELS * size_m / size_m.max()), 2).astype(int)
    x, y = (
        a + (b - a) * (np.arange(n) + 0.5) / n for a, b, n in zip(low, high, counts, strict=True)
    )
    points = np.stack(np.meshgrid(x, y[::-1]), axis=-1)
    heights = ground.heights(points.reshape(-1, 2)).reshape(points.shape[:2])
    if np.isnan(heights).all():
        return None
    lowest, highest = np.nanmin(heights), np.nanmax(heights)
    share = (heights - lowest) / max(highest - lowest, 1)
    lit = np.nan_to_num(np.sum(np.gradient(heights, *(size_m / counts)[::-1]), axis=0))
    # Gentle hills are shaded as strongly as mountains, but a plain's bumps are not.
    light = 1 + _SHADE * (np.tanh(lit / max(2 * lit.std(), 0.1)) - 0.35) / 1.35
    picture = (_LOW + share[..., None] * (_HIGH - _LOW)) * light[..., None]
    label = f"Ground, {lowest:,.0f} to {highest:,.0f} m"
    return Relief((*low, *high), np.nan_to_num(picture, nan=1).clip(0, 1), label)

"""Round numbers for scales and axes."""

import math


def round_below(value: float) -> float:
    """The largest 1, 2 or 5 times a power of ten that is at most this positive value."""
    power = math.pow(10, math.floor(math.log10(value)))
    return max(step * power for step in (1, 2, 5) if step == 1 or step * power <= value)


def round_ticks(low: float, high: float) -> list[float]:
    """Three to six round numbers from `low` to `high`."""
    step = round_below((high - low) / 2.5)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]

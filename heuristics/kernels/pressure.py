"""A smooth stand-in for GOT, which gives every truck and depot a reason to finish sooner.

GOT is a maximum, so it is blind to all but the last. The pressure sums a high power of each one's
finish: a second counts in full for those that finish at the target, and less the sooner they do.
"""

from heuristics.kernels.layout import Records


def pressure_of(totals: Records, finish: float) -> tuple[float, float]:
    """weight · target / p · (finish / target)^p, where p is 2^`sharpness`; and its slope."""
    share = min(max(finish * totals.per_target, 1e-9), 4.0)
    power, scale = share, totals.target
    for _ in range(totals.sharpness):
        power, scale = power * power if 1e-30 < power < 1e30 else power, scale / 2
    return totals.pressure_weight * power * scale, totals.pressure_weight * power / share

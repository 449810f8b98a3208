"""Amounts in a planner's words."""

import math


def kilograms(weight_kg: float) -> str:
    """`3.25 kg`."""
    return f"{weight_kg:.4g} kg" if weight_kg < 1000 else f"{weight_kg:,.0f} kg"


def time_span(seconds: float) -> str:
    """`40 s`, `12 min` or `2 h 5 min`, rounded up so that a little late never reads as 0."""
    if seconds < 120:
        return f"{math.ceil(seconds - 1e-9)} s"
    hours, minutes = divmod(math.ceil(seconds / 60 - 1e-9), 60)
    return " ".join(f"{n:,} {unit}" for n, unit in ((hours, "h"), (minutes, "min")) if n)

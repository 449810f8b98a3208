"""Each flight's height profile, as the page draws it."""

from typing import NamedTuple

import numpy as np

from gotplan.reports.geometry import flight_lines
from gotplan.reports.heights import ground_of, turning_points
from gotplan.reports.view import PlanView
from instances.geography.ground import Profile

_DETAIL = 0.015  # of the drawing's height


class Drawing(NamedTuple):
    """SVG points in a box of 1000 by 100, from the site on the left to the address."""

    ground: str
    flight: str
    caption: str


def profiles_of(view: PlanView) -> dict[str, Drawing]:
    """By parcel, where the ground is known all the way."""
    if (ground := ground_of(view.problem)) is None:
        return {}
    profiles = {parcel: ground.profile(line) for parcel, line in flight_lines(view).items()}
    return {
        parcel: _drawing(profile, view.problem.instance.drone.altitude_m)
        for parcel, profile in profiles.items()
        if np.isfinite(profile.ground_m).all()
    }


def _drawing(profile: Profile, altitude_m: float) -> Drawing:
    distance_m, _, ground_m = profile
    top_m = ground_m.max() + altitude_m
    span_m = 1.1 * max(top_m - ground_m.min(), 1)
    kept = turning_points(distance_m, ground_m, _DETAIL * span_m)
    across = 1000 * distance_m[kept] / max(distance_m[-1], 1)
    below, above = (
        [f"{x:.0f},{y:.0f}" for x, y in zip(across, 100 * (top_m - heights) / span_m, strict=True)]
        for heights in (ground_m[kept], ground_m[kept] + altitude_m)
    )
    return Drawing(
        " ".join(["0,100", *below, "1000,100"]),
        " ".join([below[0], *above, below[-1]]),
        f"{ground_m[0]:,.0f} m to {ground_m[-1]:,.0f} m, flying up to {top_m:,.0f} m",
    )

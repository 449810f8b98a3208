"""The ground under a flight, in as few points as keep its shape."""

import numpy as np

from instances.common.arrays import Floats
from instances.geography.ground import Ground
from instances.problem import Problem


def ground_of(problem: Problem) -> Ground | None:
    """The instance's terrain, if it has one."""
    terrain = problem.instance.terrain
    return None if terrain is None else Ground(terrain, problem.instance.crs)


def turning_points(distance_m: Floats, height_m: Floats, tolerance_m: float) -> list[int]:
    """The points to join with straight lines, so that no height is missed by more than this.

    It is Douglas and Peucker's rule, with errors measured vertically: on a cliff, a line that is
    near the ground sideways may be far above or below it.
    """
    kept, pending = [0], [len(distance_m) - 1]
    while pending:
        ends, part = [kept[-1], pending[-1]], slice(kept[-1], pending[-1] + 1)
        error = np.abs(
            height_m[part] - np.interp(distance_m[part], distance_m[ends], height_m[ends])
        )
        error[[0, -1]] = 0
        if error.max() > tolerance_m:
            pending.append(kept[-1] + int(error.argmax()))
        else:
            kept.append(pending.pop())
    return kept

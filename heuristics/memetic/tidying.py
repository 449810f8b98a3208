"""Among plans of equal GOT, the least time on the road.

In a fleet most trucks do not decide GOT, and under windows even the one that does may have time
to spare. The search only leans towards less driving there, so the best plan is tidied at the end.
"""

import math

import numpy as np

from heuristics.common.evolution import Evolution
from heuristics.common.operators import Candidate, Prices
from heuristics.common.routing import task_for, truck_parts
from heuristics.kernels.education import Schedule
from heuristics.memetic.breeding import temperature_scale
from heuristics.routers import local

_TRUCK_WEIGHT = 1e-3
_TEMPERATURES = (0.05, 0.005)


def tidy(evolution: Evolution, steps: int) -> None:
    """Anneal the best plan for less work while the run lasts, then shorten each of its routes."""
    if (best := evolution.best) is None or len(best.genes.choice) == 0:
        return
    scale = _TRUCK_WEIGHT * temperature_scale(best, 0.0, 1)
    hot, cold = (scale * temperature for temperature in _TEMPERATURES)
    schedule, everywhere = (
        Schedule(steps, hot, cold, _TRUCK_WEIGHT, 10),
        np.arange(len(best.genes.choice)),
    )

    def annealed(seed: int) -> Candidate:
        return evolution.operators.anneal(
            best.genes, everywhere, schedule, seed, Prices(strict=True)
        )

    evolution.breed(annealed, evolution.seeds(2), whatever_the_target=True)
    evolution.operators.halt[0] = False
    evolution.offer(_shortened(evolution, evolution.best or best))


def _shortened(evolution: Evolution, plan: Candidate) -> Candidate:
    """With no 2-opt move left that would shorten a route at no cost in GOT."""
    operators, order = evolution.operators, plan.genes.order.copy()
    for part in truck_parts(operators.problem, order):
        task = task_for(operators, order[part], plan.stays, plan.score.got_s, math.inf, 0)
        order[part] = local.route(task, thorough=True)
    return operators.reordered(plan, order)

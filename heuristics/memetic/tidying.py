"""Among plans of equal GOT, the least time on the road.

In a fleet most trucks do not decide GOT, and under windows even the one that does may have time
to spare. The search only leans towards less driving there, so the best plan is tidied at the end.
"""

import math

import numpy as np

from heuristics.common.evolution import Evolution
from heuristics.common.operators import Candidate, Prices
from heuristics.common.routing import task_for, truck_parts
from heuristics.memetic.schedules import Style
from heuristics.routers import local

_STYLE = Style(stages=1, temperature=0.1, truck_weight=1e-3, most_removed=20)


def tidy(evolution: Evolution, steps: int) -> None:
    """Anneal the best plan for less work while the run lasts, then shorten each of its routes."""
    if (best := evolution.best) is None or len(best.genes.choice) == 0:
        return
    operators, everywhere = evolution.operators, np.arange(len(best.genes.choice))
    schedule = _STYLE.stage(0, steps, best, 1, Prices())[0]
    schedule = schedule._replace(
        hot=schedule.hot * _STYLE.truck_weight, cold=schedule.cold * _STYLE.truck_weight
    )

    def annealed(seed: int) -> Candidate:
        return operators.anneal(best.genes, everywhere, schedule, seed, Prices(strict=True))

    evolution.breed(annealed, evolution.seeds(2), whatever_the_target=True)
    operators.halt[0] = False
    evolution.offer(_shortened(evolution, evolution.best or best))


def _shortened(evolution: Evolution, plan: Candidate) -> Candidate:
    """With no 2-opt move left that would shorten a route at no cost in GOT."""
    operators, order = evolution.operators, plan.genes.order.copy()
    for part in truck_parts(operators.problem, order):
        task = task_for(operators, order[part], plan.stays, plan.score.got_s, math.inf, 0)
        order[part] = local.route(task, thorough=True)
    return operators.reordered(plan, order)

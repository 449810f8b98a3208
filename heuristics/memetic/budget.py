"""How the memetic GA divides a run: the population's size, its making, and the generations."""

import math
from typing import NamedTuple

from heuristics.kernels.compiling import Variant
from instances.run import Run

# Rough rates, to divide a run sensibly. Limits are kept by the clock and do not depend on them.
_STEPS_PER_CORE_S = 300_000
_STEPS_PER_S = 2 * _STEPS_PER_CORE_S
_STEPS_PER_GENERATION = 20_000
_SLOWDOWN = {Variant.PLAIN: 1, Variant.FLEET: 1.5, Variant.WINDOWS: 4}
_INITIAL_SHARE = 0.2
_TIDYING_SHARE = 0.02
_LONGEST_S = 180


class Budget(NamedTuple):
    """A run's plan. With a limit on generations, it does not depend on the machine."""

    run: Run
    population: int
    initial_steps: int
    """The annealing steps for each plan of the first population."""
    tidying_steps: int
    by_clock: bool
    """Whether the time limit may set the pace at which the population converges."""


def plan_budget(
    parcels: int, run: Run, population: int | None, variant: Variant = Variant.PLAIN
) -> Budget:
    """Suit the population and its making to the instance and to the run's limits."""
    parcels, by_clock = max(parcels, 1), run.iterations is None
    if run.iterations is None and run.time_limit is None:
        seconds = min(0.2 + 0.025 * parcels, _LONGEST_S)
        generations = math.ceil(seconds * _STEPS_PER_S / _STEPS_PER_GENERATION)
        # The clock ends the run only under a slow router, or on the largest instances.
        run = run.stage(min(5 + 3 * seconds, _LONGEST_S), iterations=generations)
    if run.iterations is None:
        steps = run.remaining() * run.workers * _STEPS_PER_CORE_S / _SLOWDOWN[variant]
    else:
        steps = run.iterations * _STEPS_PER_GENERATION
        if steps > (in_time := (run.time_limit or math.inf) * _STEPS_PER_S / _SLOWDOWN[variant]):
            steps, by_clock = in_time, True  # the generations are far too many to be reached
    if population is None:
        affordable = 0.5 * math.sqrt(steps / parcels)
        population = 2 * round(max(min(affordable, 48, 1200 / math.sqrt(parcels)), 4) / 2)
    initial = min(_INITIAL_SHARE * steps / population, 1000 * parcels)
    return Budget(
        run, population, int(initial), int(min(_TIDYING_SHARE * steps / 2, 300 * parcels)), by_clock
    )

"""How the memetic GA divides a run: the first population, the generations, and the tidying."""

import math
from typing import NamedTuple

from instances.run import Run

# Rough rates, to divide a run sensibly. Limits are kept by the clock and do not depend on them.
STEPS_PER_CORE_S = 300_000
_STEPS_PER_GENERATION = 20_000
_LONGEST_S = 180
TIDYING_SHARE = 0.02


class Budget(NamedTuple):
    """A run's plan. With a limit on generations, it does not depend on the machine."""

    population: int
    initial_steps: int
    """The annealing steps for each plan of the first population."""
    tidying_steps: int
    by_clock: bool
    """Whether the time limit may set the pace at which the population converges."""


def with_limits(parcels: int, run: Run, plain: bool = True) -> Run:
    """The run, with limits that suit the instance if it has none."""
    if run.iterations is not None or run.time_limit is not None:
        return run
    seconds = min(0.2 + 0.025 * parcels, _LONGEST_S)
    steps = seconds * 2 * STEPS_PER_CORE_S / (1 if plain else 3)
    # The clock ends the run only under a slow router, or on the largest instances.
    generations = math.ceil(steps / _STEPS_PER_GENERATION)
    return run.stage(min(5 + 3 * seconds, _LONGEST_S), iterations=generations)


def plan_budget(
    parcels: int, run: Run, population: int | None, rate: float = STEPS_PER_CORE_S, trucks: int = 1
) -> Budget:
    """Suit the population and its making to the instance and to the run's limits.

    `rate` is the annealing steps in a core's second. With several trucks the first plans are
    fewer and get more of the run, since they decide where the trucks go.
    """
    parcels, (steps, by_clock) = max(parcels, 1), _steps(run, rate)
    share = 0.2 if trucks == 1 else min(0.2 + parcels / 2000, 0.6)
    if population is None:
        affordable = min(0.5 * math.sqrt(steps / parcels), 48, 1200 / math.sqrt(parcels))
        if trucks > 1:
            affordable = min(affordable, share * steps / (parcels * min(parcels, 600)))
        population = 2 * round(max(affordable, 4) / 2)
    initial = min(share * steps / population, 1000 * parcels)
    tidying = min(TIDYING_SHARE * steps / 2, 300 * parcels)
    return Budget(population, int(initial), int(tidying), by_clock)


def core_seconds(run: Run) -> float:
    """About how much work the rest of a run is."""
    return _steps(run, STEPS_PER_CORE_S)[0] / STEPS_PER_CORE_S


def _steps(run: Run, rate: float) -> tuple[float, bool]:
    """The annealing steps that a run has room for, and whether its time limit decides that."""
    if run.iterations is None:
        return run.remaining() * run.workers * rate, True
    steps, in_time = run.iterations * _STEPS_PER_GENERATION, (run.time_limit or math.inf) * 2 * rate
    return min(steps, in_time), steps > in_time

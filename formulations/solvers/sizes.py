"""How large a problem each exact method takes."""

from typing import NamedTuple

from instances.common.errors import InputError
from instances.problem import Problem


class Size(NamedTuple):
    """Models grow with the square of the possible stops, and with the options of all parcels."""

    stops: int
    options: int

    def fits(self, problem: Problem) -> bool:
        return problem.n_stops <= self.stops and len(problem.options.stop) <= self.options

    def require(self, problem: Problem, what: str) -> None:
        """Refuse a problem that does not fit, before anything is built."""
        if not self.fits(problem):
            raise InputError(
                f"{problem.instance.name}: too large for {what}: it has {problem.n_stops:,} "
                f"possible stops and {len(problem.options.stop):,} options, and the limits are "
                f"{self.stops:,} and {self.options:,}; use the method ga, with --bound for a gap"
            )


def require_few_turns(problem: Problem) -> None:
    """With windows, the complete model orders each pair of parcels that could share a drone."""
    options = problem.options
    parcels = len(set(options.parcel[options.drone & problem.shares_drones[options.stop]]))
    if problem.has_windows and parcels > _MOST_IN_TURN:
        raise InputError(
            f"{problem.instance.name}: too large for a complete model: {parcels:,} parcels could "
            f"share drones, and with windows the limit is {_MOST_IN_TURN}; use the method milp "
            "without another solver, or ga with --bound"
        )


_MOST_IN_TURN = 250
COMPLETE = Size(stops=250, options=30_000)
"""A model with constraints for every arc."""
TREE = Size(stops=450, options=30_000)
ROOT = Size(stops=1_200, options=60_000)

"""What every method is given besides the problem, and what it gives back."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from instances.data.result import Progress
from instances.problem import Problem, Solution

PROOF_GAP = 1e-6
"""A plan is optimal when its GOT is within this share of a proven bound."""


def proves_optimal(bound_s: float | None, got_s: float) -> bool:
    """Whether a proven bound meets a plan's GOT, relative to GOT or to 1 s if that is more."""
    return bound_s is not None and abs(got_s - bound_s) <= PROOF_GAP * max(got_s, 1.0)


@dataclass(frozen=True)
class Outcome:
    """What a method found. The evaluator costs the solution afterwards."""

    solution: Solution | None = None
    bound_s: float | None = None
    """A proven lower bound on GOT. Beside a solution that leaves parcels out, it says that no plan
    leaves out fewer, and holds for the plans that leave out as many."""
    infeasible: bool = False
    """Proven to have no plan."""
    history: tuple[dict[str, Any], ...] = ()
    stats: dict[str, Any] = field(default_factory=dict)
    closest: Solution | None = None
    """Without a solution: the best one that leaves parcels out, to show what is in the way."""


@dataclass
class Exchange:
    """What a GA and a proof that runs beside it tell each other."""

    is_searching: bool = False
    """Whether the GA has compiled, so that the clock runs."""
    plan: Solution | None = None
    bound_s: float | None = None
    """The GA's next report passes it on."""


@dataclass
class Watch:
    """The clock and the progress of one solve, shared by all its stages."""

    listener: Callable[[Progress], None] | None = None
    interrupted: threading.Event = field(default_factory=threading.Event)
    """Set by Ctrl-C. Python runs that handler in the main thread, which must not block for long."""
    began: float = field(default_factory=time.perf_counter)
    convergence: list[Progress] = field(default_factory=list)
    exchange: Exchange = field(default_factory=Exchange)


@dataclass(frozen=True)
class Run:
    """A method's limits and starting point."""

    time_limit: float | None = None
    """Seconds from the beginning of the solve."""
    iterations: int | None = None
    target_s: float | None = None
    """A GOT at which a search may stop."""
    seed: int = 0
    workers: int = 1
    start: Solution | None = None
    watch: Watch = field(default_factory=Watch)
    partial: bool = False
    """Whether a plan may leave parcels out: as few as possible first, then the least GOT."""

    def elapsed(self) -> float:
        return time.perf_counter() - self.watch.began

    def remaining(self) -> float:
        """Seconds left: infinite without a limit, and 0 after Ctrl-C."""
        if self.watch.interrupted.is_set():
            return 0.0
        return math.inf if self.time_limit is None else max(self.time_limit - self.elapsed(), 0.0)

    def is_over(self) -> bool:
        return self.remaining() == 0

    def stage(self, seconds: float, **changes: Any) -> "Run":
        """A part of this run that ends after `seconds`, or with the run if that is sooner."""
        end = self.elapsed() + min(seconds, self.remaining())
        return replace(self, time_limit=end if math.isfinite(end) else None, **changes)

    def report(self, got_s: float | None = None, bound_s: float | None = None) -> None:
        """Note a plan's GOT or a proven bound. Only improvements are kept and passed on."""
        convergence = self.watch.convergence
        known = (convergence[-1].got_s, convergence[-1].bound_s) if convergence else (None, None)
        got = min(_finite(got_s, known[0]), default=None)
        bound = max(_finite(bound_s, known[1], self.watch.exchange.bound_s), default=None)
        if (got, bound) != known:
            convergence.append(Progress(seconds=self.elapsed(), got_s=got, bound_s=bound))
            if self.watch.listener:
                self.watch.listener(convergence[-1])

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """Leave one-time work, such as compiling or importing, out of the run's time."""
        paused = time.perf_counter()
        try:
            yield
        finally:
            self.watch.began += time.perf_counter() - paused


Method = Callable[[Problem, Run], Outcome]
"""A way to solve a problem."""


def _finite(*values: float | None) -> list[float]:
    return [value for value in values if value is not None and math.isfinite(value)]

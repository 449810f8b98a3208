"""What both GAs need while they run: threads, the router, the best plan and the history."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Any, Self, TypeVar

import numpy as np

from heuristics.common.operators import Operators, is_complete
from heuristics.common.warmup import compile_kernels
from heuristics.routers.task import CachedRouter, NamedRouter, Routed, Times
from instances.evaluation.timing import solution_times
from instances.problem import Problem, Solution
from instances.run import Outcome, Run

Job = TypeVar("Job")

_POLL_S = 0.02
_ROUTER_SHARE = 0.05  # of the time limit, for one call


class Evolution:
    """One run of a GA, as a context manager."""

    def __init__(self, problem: Problem, run: Run, router: NamedRouter) -> None:
        with run.off_the_clock():
            compile_kernels()
        self.run, self.rng, self.operators = (
            run,
            np.random.default_rng(run.seed),
            Operators(problem),
        )
        self.history: list[dict[str, Any]] = []
        self._router = CachedRouter(
            router, problem, self.operators.near, self.operators.halt, run.seed
        )
        self._threads = ThreadPoolExecutor(run.workers)
        self._best: Solution | None = None
        self._best_rank = (math.inf, math.inf, b"", b"")
        self._lock = threading.Lock()
        if run.start is not None:
            times = solution_times(problem, run.start)
            self._offer(Routed(run.start, Times(times.got_s, times.cvt_s)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.operators.halt[0] = True
        self._threads.shutdown(cancel_futures=True)

    @property
    def best_s(self) -> float:
        return self._best_rank[0]

    def is_over(self) -> bool:
        """Whether the time is up, Ctrl-C was pressed, or the plan is good enough."""
        return self.run.is_over() or self.best_s <= (self.run.target_s or 0.0)

    def seeds(self, count: int) -> list[int]:
        """A seed for each job of a generation."""
        return self.rng.integers(2**63, size=count).tolist()  # type: ignore[no-any-return]

    def route(self, solution: Solution) -> Routed | None:
        """A solution in the router's order; None if some parcel has no option."""
        return self._router.route(solution, self._budget) if is_complete(solution) else None

    def _budget(self) -> float:
        return min(self.run.remaining(), _ROUTER_SHARE * (self.run.time_limit or math.inf))

    def breed(self, make: Callable[[Job], Routed | None], jobs: Sequence[Job]) -> list[Routed]:
        """The plans that the threads make, in the jobs' order. Only the first outlasts the run."""
        children: list[Routed | None] = [None] * len(jobs)
        turns = iter(range(len(jobs)))

        def work() -> None:
            for turn in turns:
                if self.operators.halt[0] and (turn or self._best is not None):
                    return
                if child := make(jobs[turn]):
                    children[turn] = child
                    self._offer(child)

        busy = {self._threads.submit(work) for _ in range(min(self.run.workers, len(jobs)))}
        while busy:
            self.operators.halt[0] = self.is_over()
            done, busy = wait(busy, _POLL_S, FIRST_EXCEPTION)
            for finished in done:
                finished.result()
            self.run.report(got_s=self.best_s)
        return [child for child in children if child]

    def _offer(self, routed: Routed) -> None:
        solution, times = routed
        # The plan itself settles ties, whichever thread comes first.
        rank = (times.got_s, times.cvt_s, solution.choice.tobytes(), solution.order.tobytes())
        with self._lock:
            if rank < self._best_rank:
                self._best, self._best_rank = solution, rank

    def record(self, got_s: Sequence[float], new_rate: float, **more: Any) -> None:
        """Add a generation to the history."""
        self.history.append(
            {
                "generation": len(self.history),
                "seconds": self.run.elapsed(),
                "best_got_s": self.best_s,
                "mean_got_s": sum(got_s) / len(got_s),
                "new_rate": new_rate,
                **more,
            }
        )

    @property
    def generations(self) -> int:
        """Those after the first population."""
        return max(len(self.history) - 1, 0)

    def outcome(self, **stats: Any) -> Outcome:
        """The best plan, with the run's history and counts."""
        self.run.report(got_s=self.best_s)
        stats |= {"generations": self.generations, **self._router.stats}
        return Outcome(self._best, history=tuple(self.history), stats=stats)

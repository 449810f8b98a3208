"""What both GAs need while they run: threads, the router, the best plan and the history."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Any, Self, TypeVar

import numpy as np

from heuristics.common.operators import Candidate, Operators, Prices
from heuristics.common.routing import CachedRouter
from heuristics.common.setup import variant_for
from heuristics.common.warmup import compile_kernels
from heuristics.routers.task import NamedRouter
from instances.problem import Problem
from instances.run import Outcome, Run, proves_optimal

Job = TypeVar("Job")

_POLL_S = 0.02
_ROUTER_SHARE = 0.05  # of the time limit, for one call


class Evolution:
    """One run of a GA, as a context manager."""

    def __init__(self, problem: Problem, run: Run, router: NamedRouter) -> None:
        with run.off_the_clock():
            compile_kernels(variant_for(problem, run.partial), router)
        self.run, self.rng = run, np.random.default_rng(run.seed)
        self.operators = operators = Operators(problem, run.partial)
        self.history: list[dict[str, Any]] = []
        self.partial = run.partial
        """Whether plans may leave parcels out; a search that finds no other plan turns it on."""
        self.best: Candidate | None = None
        self._router = CachedRouter(router, operators, run.seed)
        self._threads = ThreadPoolExecutor(run.workers)
        self._best_rank: tuple[Any, ...] = (math.inf,)
        self._lock = threading.Lock()
        self.start: Candidate | None = None
        if run.start is not None:
            genes = operators.genes_of(run.start)
            self.start = operators.complete(genes, 0, prices=Prices(keep_out=True))
            self.offer(self.start)
        self._posted: Candidate | None = None
        run.watch.exchange.is_searching = True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.operators.halt[0] = True
        self._threads.shutdown(cancel_futures=True)

    @property
    def best_s(self) -> float:
        """The best GOT of a plan that delivers every parcel."""
        best = self.best
        return math.inf if best is None or best.score.missing else best.score.got_s

    def is_over(self) -> bool:
        """Whether the time is up, Ctrl-C was pressed, or the plan is good enough."""
        run, best_s = self.run, self.best_s
        is_proven = best_s < math.inf and proves_optimal(run.watch.exchange.bound_s, best_s)
        return run.is_over() or best_s <= (run.target_s or 0.0) or is_proven

    def _report(self) -> None:
        if (best := self.best) is not None and best is not self._posted:
            self.run.watch.exchange.plan, self._posted = (
                self.operators.solution_of(best.genes),
                best,
            )
        self.run.report(got_s=self.best_s)

    def seeds(self, count: int) -> list[int]:
        """A seed for each job of a generation."""
        return self.rng.integers(2**63, size=count).tolist()  # type: ignore[no-any-return]

    def route(self, plan: Candidate) -> Candidate:
        """A plan in the router's orders, unless it is late or overloaded."""
        return plan if plan.score.violation else self._router.route(plan, self._budget)

    def _budget(self) -> float:
        return min(self.run.remaining(), _ROUTER_SHARE * (self.run.time_limit or math.inf))

    def breed(
        self,
        make: Callable[[Job], Candidate | None],
        jobs: Sequence[Job],
        whatever_the_target: bool = False,
    ) -> list[Candidate]:
        """The plans that the threads make, in the jobs' order. Only the first outlasts the run."""
        children: list[Candidate | None] = [None] * len(jobs)
        turns = iter(range(len(jobs)))

        def work() -> None:
            for turn in turns:
                if self.operators.halt[0] and (turn or self.best is not None):
                    return
                if child := make(jobs[turn]):
                    children[turn] = child
                    self.offer(child)

        is_over = self.run.is_over if whatever_the_target else self.is_over
        self.operators.halt[0] = is_over()
        busy = {self._threads.submit(work) for _ in range(min(self.run.workers, len(jobs)))}
        while busy:
            self.operators.halt[0] = is_over()
            done, busy = wait(busy, _POLL_S, FIRST_EXCEPTION)
            for finished in done:
                finished.result()
            self._report()
        return [child for child in children if child]

    def offer(self, plan: Candidate) -> None:
        """Keep a plan if it keeps every rule and is the best so far."""
        genes, score = plan.genes, plan.score
        if score.violation or (score.missing and not self.partial):
            return
        # GOTs that differ by rounding alone tie. The plan itself settles full ties, whichever
        # thread comes first.
        rank = (score.missing, float(f"{score.got_s:.11g}"), score.work_s, *map(bytes, genes))
        with self._lock:
            if rank < self._best_rank:
                self.best, self._best_rank = plan, rank

    def record(self, got_s: Sequence[float], new_rate: float, **more: Any) -> None:
        """Add a generation to the history."""
        self.history.append(
            {
                "generation": len(self.history),
                "seconds": self.run.elapsed(),
                "best_got_s": self.best.score.got_s if self.best else min(got_s),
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
        stats |= {"generations": self.generations, **self._router.stats}
        solution = self.best and self.operators.solution_of(self.best.genes)
        if self.best and self.best.score.missing and not self.run.partial:
            return Outcome(history=tuple(self.history), stats=stats, closest=solution)
        self.run.report(got_s=self.best and self.best.score.got_s)
        return Outcome(solution, history=tuple(self.history), stats=stats)

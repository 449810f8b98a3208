"""The many solves of a study, on the pool of worker processes."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeVar

from gotplan import api
from gotplan.batch.runs.worker import PREPARATION_S
from gotplan.parallel import Done, Job, Pool, open_pool
from gotplan.solving.limits import checked_limits
from gotplan.solving.methods import method_for
from gotplan.studies.common.repair import NO_PLAN, Standing, best_repaired
from instances.data.instance import Instance
from instances.data.plan import Plan
from instances.data.result import Result
from instances.importers.account import some

Key = TypeVar("Key")
Listener = Callable[[int], None]
"""Called with the number of solves that are done."""

_log = logging.getLogger("gotplan")


class Effort(NamedTuple):
    """A method and its limits, as `solve` takes them."""

    method: str
    time_limit: float | None
    iterations: int | None
    seed: int
    partial: bool = False


class Task(NamedTuple):
    """An instance to solve, from the best of some plans of other scenarios."""

    label: str
    instance: Instance
    starts: Sequence[Plan]
    effort: Effort


@dataclass
class Solver:
    """Runs tasks side by side. One that crashes is warned of, and has no plan."""

    pool: Pool | None
    listener: Listener | None
    solves: int = 0

    def solve(self, tasks: Mapping[Key, Task]) -> dict[Key, Result]:
        """Each task's result, in the tasks' order."""
        jobs = (Job(key, partial(_solved, task), _patience_s(task)) for key, task in tasks.items())
        here = (Done(job.key, job.call(), None) for job in jobs)
        results = {}
        for key, result, failure in self.pool.run(jobs) if self.pool else here:
            if failure and failure.error:
                raise failure.error
            results[key] = _failed(tasks[key], failure.cause) if failure else result
            self.solves += 1
            if self.listener:
                self.listener(self.solves)
        return {key: results[key] for key in tasks}


@contextmanager
def open_solver(effort: Effort, workers: int | None, listener: Listener | None) -> Iterator[Solver]:
    """Check the settings, and start workers. A single one is this process itself."""
    cores = checked_limits(effort.time_limit, effort.iterations, None, effort.seed, workers).workers
    method_for(effort.method, options={})
    with open_pool(cores) if cores > 1 else nullcontext() as pool:
        yield Solver(pool, listener)


def standing_of(result: Result, share: float = 1.0) -> Standing:
    """The parcels that a result leaves out, and a share of its GOT."""
    return NO_PLAN if result.got_s is None else (len(result.left_out), result.got_s * share)


def no_worse(new: Result, old: Result | None) -> Result:
    """The new result, unless a failed solve would lose a better plan."""
    return new if old is None or standing_of(new) <= standing_of(old, 1 + 1e-9) else old


def undelivered(result: Result) -> frozenset[str]:
    """The parcels that are unserved or left out."""
    return frozenset([*result.unserved, *result.left_out])


def why_no_plan(result: Result) -> str:
    """What is known of a solve that gave no plan; nothing if it gave one."""
    if result.got_s is not None:
        return ""
    verdict = "no plan exists" if result.status == "infeasible" else "no plan was found"
    without = f", but there is one without {some(result.obstacles)}" * bool(result.obstacles)
    return f"{verdict} that delivers every parcel{without}"


def restated(result: Result, instance: Instance, **changes: Any) -> Result:
    """A result for another instance, whose plans are all plans of the one that was solved."""
    digest = None if result.bound_s is None else instance.digest()
    return result.model_copy(update={"instance_digest": digest, **changes})


def _failed(task: Task, cause: str) -> Result:
    _log.warning("warning: %s: a solve failed: %s", task.label, cause)
    unserved = dict(api.prepare(task.instance).unserved)
    return Result(method=task.effort.method, status="unknown", unserved=unserved)


def _patience_s(task: Task) -> float | None:
    limit = task.effort.time_limit
    return None if limit is None else PREPARATION_S + 2 * limit


def _solved(task: Task) -> Result:
    problem = api.prepare(task.instance)
    start = best_repaired(problem, task.starts, task.effort.partial)
    plan = start.plan if start else None
    result = api.solve(problem, **task.effort._asdict(), workers=1, start=plan)
    if result.stats["interrupted"]:  # Ctrl-C is meant for the study, not for one of its solves
        raise KeyboardInterrupt
    return result

"""Many jobs at once, each in a process whose crash, hang or hunger for memory harms no other.

with open_pool(workers=2) as pool:
    jobs = (Job(name, partial(gotplan.solve, instance, workers=1)) for name, instance in ...)
    for done in pool.run(jobs):
        print(done.key, done.failure.cause if done.failure else done.value)
"""

from collections.abc import Mapping
from contextlib import AbstractContextManager, closing

from gotplan.parallel.jobs import Done, Failure, Job, Pool
from gotplan.parallel.local import LocalPool
from gotplan.parallel.process import Allowance

__all__ = ["Done", "Failure", "Job", "Pool", "open_pool"]


def open_pool(
    workers: int,
    *,
    threads: int = 1,
    memory_gb: float | None = None,
    scheduler: str | None = None,
    files: Mapping[str, bytes] | None = None,
) -> AbstractContextManager[Pool]:
    """Worker processes that last until the block ends, here or on a Dask cluster.

    Args:
        workers: the cores to use on this machine.
        threads: the cores that one job uses.
        memory_gb: the most that one job may use.
        scheduler: the address of a Dask scheduler.
        files: files of the working folder that jobs need, by name. A cluster is sent them.
    """
    allowance = Allowance(threads, None if memory_gb is None else memory_gb * 1e9)
    if scheduler is None:
        return closing(LocalPool(max(1, workers // threads), allowance))
    from gotplan.parallel.cluster import ClusterPool

    return closing(ClusterPool(scheduler, allowance, files or {}))

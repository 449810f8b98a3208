"""A job, what becomes of it, and the loop that keeps a pool busy."""

import pickle
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, Literal, NamedTuple

import cloudpickle

_PATIENCE_S = 0.5  # on Windows, a wait without a limit is deaf to Ctrl-C


class Job(NamedTuple):
    """Something to call in another process. Functions of a script or a notebook will do."""

    key: Any
    """Stays here, to tell the jobs apart when they are done."""
    call: Callable[[], Any]
    timeout_s: float | None = None
    """After this long it counts as hung. A job can move that with `serve.allow`."""


class Failure(NamedTuple):
    """Why a job gave nothing."""

    status: Literal["error", "crashed", "hung", "out_of_memory"]
    cause: str
    error: BaseException | None = None
    """What it raised, if that is one of gotplan's own errors."""
    traceback: str = ""


class Done(NamedTuple):
    """A job's value, or its failure."""

    key: Any
    value: Any
    failure: Failure | None


class Pool(ABC):
    """Runs jobs side by side. Its futures give a job's pickled value, or its `Failure`."""

    def run(self, jobs: Iterable[Job]) -> Iterator[Done]:
        """Each job as it ends. Jobs are drawn only a little ahead, so memory stays flat."""
        waiting = iter(jobs)
        ended: SimpleQueue[Any] = SimpleQueue()
        keys: dict[Any, Any] = {}
        while True:
            for job in islice(waiting, max(0, 2 * self.size() - len(keys))):
                future = self.submit(cloudpickle.dumps(job.call), job.timeout_s)
                keys[future] = job.key
                future.add_done_callback(lambda _, future=future: ended.put(future))
            if not keys:
                return
            try:
                future = ended.get(timeout=_PATIENCE_S)
            except Empty:
                continue
            key, reply = keys.pop(future), self.reply(future)
            if isinstance(reply, Failure):
                yield Done(key, None, reply)
            else:
                yield Done(key, pickle.loads(reply), None)

    @abstractmethod
    def size(self) -> int:
        """How many jobs run at once."""

    @abstractmethod
    def submit(self, call: bytes, timeout_s: float | None) -> Any:
        """The future of a pickled call."""

    @abstractmethod
    def reply(self, future: Any) -> bytes | Failure:
        """What a future that is done holds."""

    @abstractmethod
    def close(self) -> None:
        """End all jobs at once."""

"""A pool on this machine: a thread watches each worker process."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor

from gotplan.parallel.jobs import Failure, Pool
from gotplan.parallel.process import Allowance, Worker


class LocalPool(Pool):
    """Workers start when they are first needed, and again after one has been lost."""

    def __init__(self, size: int, allowance: Allowance) -> None:
        self._size, self._allowance = size, allowance
        self._threads = ThreadPoolExecutor(size, thread_name_prefix="gotplan")
        self._workers: dict[int, Worker] = {}
        self._lock = threading.Lock()
        self._closed = False

    def size(self) -> int:
        return self._size

    def submit(self, call: bytes, timeout_s: float | None) -> Future[bytes | Failure]:
        return self._threads.submit(self._call, call, timeout_s)

    def reply(self, future: Future[bytes | Failure]) -> bytes | Failure:
        return future.result()

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker in self._workers.values():
            worker.kill()
        self._threads.shutdown(cancel_futures=True)

    def _call(self, call: bytes, timeout_s: float | None) -> bytes | Failure:
        thread = threading.get_ident()
        with self._lock:
            if self._closed:
                return Failure("crashed", "the pool was closed")
            if thread not in self._workers or not self._workers[thread].alive:
                self._workers[thread] = Worker(self._allowance)
        return self._workers[thread].call(call, timeout_s)

"""A pool on a Dask cluster. Nothing but messages passes between its machines.

Each thread of a Dask worker keeps a process of its own for the jobs. So a job that crashes, hangs
or eats memory is dealt with as on one machine, and never takes Dask's worker down with it.
"""

import logging
import secrets
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from gotplan.parallel.jobs import Failure, Pool
from gotplan.parallel.process import Allowance, Worker
from instances.common.errors import InputError

_CONNECT_S = 10
_RECOUNT_S = 1
_CHATTY_LOGGERS = ("distributed.client", "distributed.batched")
_log = logging.getLogger("gotplan")

# On a Dask worker: the process and the working folder of each pool's threads.
_kept: dict[tuple[str, int], tuple[Worker, TemporaryDirectory[str]]] = {}


class ClusterPool(Pool):
    """Dask gives the jobs of a worker that is lost to the others."""

    def __init__(self, address: str, allowance: Allowance, files: Mapping[str, bytes]) -> None:
        try:
            from distributed import Client
        except ImportError:
            remedy = 'run pip install ".[cluster]" in a clone of gotplan'
            raise InputError(f"a scheduler needs Dask; {remedy}") from None
        try:
            self._client = Client(address, timeout=_CONNECT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f'scheduler "{address}": cannot connect: {error}') from None
        self._cleanup = ExitStack()
        for name in _CHATTY_LOGGERS:
            logging.getLogger(name).addFilter(_without_traceback)
            self._cleanup.callback(logging.getLogger(name).removeFilter, _without_traceback)
        self._cleanup.callback(self._client.close)
        self._address = address
        self._setup = (secrets.token_hex(8), allowance, dict(files))
        self._open: set[Any] = set()
        self._size, self._counted = 1, -float("inf")

    def size(self) -> int:
        if self._client.status != "running":
            raise self._lost("the connection was lost")
        if time.monotonic() > self._counted + _RECOUNT_S:
            size = sum(self._ask(self._client.nthreads).values())
            if self._size and not size:
                _log.warning("warning: the cluster has no worker; waiting for one")
            self._size, self._counted = size, time.monotonic()
        return max(1, self._size)

    def submit(self, call: bytes, timeout_s: float | None) -> Any:
        future = self._ask(self._client.submit, _call, self._setup, call, timeout_s, pure=False)
        self._open.add(future)
        return future

    def reply(self, future: Any) -> bytes | Failure:
        from distributed import KilledWorker

        def result() -> Any:
            try:
                return future.result()
            except KilledWorker:
                return Failure("crashed", "every cluster worker that took it was lost")

        reply: bytes | Failure = self._ask(result)
        self._open.remove(future)
        future.release()
        return reply

    def close(self) -> None:
        with self._cleanup, suppress(Exception):  # the scheduler may be going at this very moment
            if self._client.status == "running":
                self._client.cancel(list(self._open))
                self._client.run(_release, self._setup[0], on_error="ignore")

    def _ask(self, request: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        """The cluster's answer. Its own troubles stop the pool, and are blamed on no job."""
        try:
            return request(*arguments, **keywords)
        except Exception as error:
            raise self._lost(f"{type(error).__name__}: {error}") from error

    def _lost(self, cause: str) -> InputError:
        return InputError(
            f'scheduler "{self._address}": {cause}\n'
            "the scheduler must be running, with gotplan installed there and on every worker"
        )


def _without_traceback(record: logging.LogRecord) -> bool:
    """Dask logs several when it loses its scheduler, which one error of ours says better."""
    return not record.exc_info


def _call(
    setup: tuple[str, Allowance, dict[str, bytes]], call: bytes, timeout_s: float | None
) -> bytes | Failure:
    pool, allowance, files = setup
    slot = (pool, threading.get_ident())
    # A thread keeps one process, so that of a client that was killed goes with the next one's job.
    for other in list(_kept):
        if other[1] == slot[1] and (other != slot or not _kept[other][0].alive):
            _end(other)
    if slot not in _kept:
        folder = TemporaryDirectory(prefix="gotplan-")
        for name, content in files.items():
            path = Path(folder.name, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        _kept[slot] = Worker(allowance, folder.name), folder
    return _kept[slot][0].call(call, timeout_s)


def _release(pool: str) -> None:
    for slot in list(_kept):
        if slot[0] == pool:
            _end(slot)


def _end(slot: tuple[str, int]) -> None:
    if kept := _kept.pop(slot, None):
        kept[0].kill()
        kept[1].cleanup()

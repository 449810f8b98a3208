"""One worker process, watched from outside.

It is a plain subprocess. `multiprocessing` would run the user's script again, and a Dask worker
may not use it at all.
"""

import json
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, NamedTuple

import psutil

from gotplan.parallel.jobs import Failure
from gotplan.parallel.serve import Extension

_WATCH_S = 0.05
_RESERVE = 0.05  # the share of the machine's memory that must stay free
_THREAD_VARIABLES = [f"{name}_NUM_THREADS" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")]
# The parent's own path comes last, so that a user's `heuristics.py` there cannot hide gotplan's.
_BOOT = """
import json, sys
root, *others = json.loads(sys.argv[1])
sys.path[:0] = [root] * (root not in sys.path)
sys.path += [folder for folder in others if folder not in sys.path]
from gotplan.parallel.serve import serve
serve()
"""


class Allowance(NamedTuple):
    """What one job may use."""

    threads: int
    memory_bytes: float | None


class Worker:
    """A process that runs one call at a time. It ends with the thread that created it."""

    def __init__(self, allowance: Allowance, folder: str | None = None) -> None:
        self._allowance = allowance
        paths = [str(Path(__file__).parents[2]), *map(str, sys.path)]
        self._process = psutil.Popen(
            [sys.executable, "-P", "-c", _BOOT, json.dumps(paths)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=folder,
            env=os.environ | dict.fromkeys(_THREAD_VARIABLES, str(allowance.threads)),
            start_new_session=True,
        )
        self._messages: SimpleQueue[Any] = SimpleQueue()
        threading.Thread(target=self._receive, args=(self._process.stdout,), daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(self, call: bytes, timeout_s: float | None) -> bytes | Failure:
        """A pickled call's pickled value, or its failure. Only an exception spares the process."""
        with suppress(OSError, ValueError):  # if it has died, the watch says how
            pickle.dump(call, self._process.stdin)
            self._process.stdin.flush()
        reply = self._watch(timeout_s)
        if isinstance(reply, Failure) and reply.status != "error":
            self.kill()
        return reply

    def kill(self) -> None:
        """End the process and any that it started."""
        with suppress(psutil.Error):
            for process in [*self._process.children(recursive=True), self._process]:
                with suppress(psutil.Error):
                    process.kill()
        self._process.wait()
        with suppress(OSError):
            self._process.stdin.close()

    def _receive(self, replies: IO[bytes]) -> None:
        with replies, suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._messages.put(pickle.load(replies))

    def _watch(self, timeout_s: float | None) -> bytes | Failure:
        waited, deadline = 0.0, math.inf if timeout_s is None else timeout_s
        while True:
            was_alive, began = self.alive, time.monotonic()
            try:
                message: bytes | Failure | Extension = self._messages.get(timeout=_WATCH_S)
            except Empty:
                # A long gap is a machine that slept or a stopped parent, which is no job's fault.
                waited += min(time.monotonic() - began, 1.0)
                if not was_alive:
                    return Failure("crashed", _death(self._process.returncode))
                if waited > deadline:
                    return Failure("hung", f"no answer after {waited:,.0f} s")
                if failure := self._memory_failure():
                    return failure
                continue
            if not isinstance(message, Extension):
                return message
            deadline = waited + message.seconds

    def _memory_failure(self) -> Failure | None:
        used, limit = _resident(self._process), self._allowance.memory_bytes
        if limit is not None and used > limit:
            return Failure("out_of_memory", f"it used over the limit of {limit / 1e9:g} GB")
        machine = psutil.virtual_memory()
        reserve = _RESERVE * machine.total
        if machine.available < reserve < used and self._is_largest():
            return Failure("out_of_memory", f"memory ran out when it used {used / 1e9:.1f} GB")
        return None

    def _is_largest(self) -> bool:
        return bool(max(psutil.Process().children(), key=_resident).pid == self._process.pid)


def _resident(process: psutil.Process) -> int:
    try:
        return int(process.memory_info().rss)
    except psutil.Error:
        return 0


def _death(code: int) -> str:
    if code >= 0:
        return f"its process ended with exit status {code}"
    hint = ", as happens when memory runs out" if -code == signal.SIGKILL else ""
    return f"its process was ended by signal {-code} ({signal.strsignal(-code)}){hint}"

"""Inside a worker process: take calls from the parent, and answer each."""

import ctypes
import os
import pickle
import signal
import sys
import threading
import traceback
from queue import SimpleQueue
from typing import IO, Any, NamedTuple

import cloudpickle

from gotplan.parallel.jobs import Failure
from instances.common.errors import InputError, PlanError

_PR_SET_PDEATHSIG = 1
_replies: IO[bytes] | None = None


class Extension(NamedTuple):
    """A job's request for a new deadline, this long from now."""

    seconds: float


def allow(seconds: float) -> None:
    """From within a job: count it as hung only `seconds` from now."""
    _send(Extension(seconds))


def serve() -> None:
    """Answer calls until the parent goes."""
    global _replies
    # The pipes move aside, so that what a job prints or reads cannot get among the messages.
    requests, _replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    if sys.platform == "linux":  # this ends even compiled code that lets no other thread run
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    calls: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_receive, args=(requests, calls), daemon=True).start()
    while True:
        _send(_answer(calls.get()))


def _receive(requests: IO[bytes], calls: SimpleQueue[bytes]) -> None:
    try:
        while True:
            calls.put(pickle.load(requests))
    finally:
        os._exit(0)


def _answer(call: bytes) -> bytes | Failure:
    try:
        return bytes(cloudpickle.dumps(pickle.loads(call)()))
    except MemoryError:
        return Failure("out_of_memory", "it asked for more memory than there is")
    except (InputError, PlanError) as error:
        return Failure("error", str(error), error, traceback.format_exc())
    except BaseException as error:  # even a job's sys.exit() is that job's failure alone
        return Failure("error", f"{type(error).__name__}: {error}", None, traceback.format_exc())
    finally:
        sys.stdout.flush()


def _send(message: Any) -> None:
    if _replies is not None:
        _replies.write(pickle.dumps(message))
        _replies.flush()

"""Running a solver's native code without going deaf to Ctrl-C."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from instances.run import Run

Answer = TypeVar("Answer")

_POLL_S = 0.05


def supervised(
    solve: Callable[[], Answer],
    stop: Callable[[], None],
    poll: Callable[[], None],
    run: Run,
    meanwhile: Callable[[], None] = lambda: None,
) -> Answer:
    """Call `solve` in a new thread, `poll` now and then in this one, and `stop` when the run ends.

    `meanwhile` is this thread's own work, which comes before the polling.

    Python handles signals only while its main thread runs bytecode. A new thread also gives HiGHS
    a new pool of workers, whose size cannot be changed once a thread has one.
    """
    with ThreadPoolExecutor(1) as executor:
        answer = executor.submit(solve)
        try:
            meanwhile()
            while not wait([answer], _POLL_S).done:
                poll()
                if run.is_over():
                    stop()
        finally:
            while not answer.done():
                stop()
                wait([answer], _POLL_S)
        poll()
        return answer.result()

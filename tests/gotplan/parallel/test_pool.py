import os
import subprocess
import sys
import time
from functools import partial
from itertools import count

import psutil
import pytest

import gotplan
from gotplan.parallel import Job, open_pool
from gotplan.parallel.serve import allow
from tests.gotplan.parallel.waiting import is_gone, wait_until


def outcomes(calls, workers=1, timeout_s=None, **options):
    with open_pool(workers, **options) as pool:
        jobs = (Job(name, call, timeout_s) for name, call in calls.items())
        return {done.key: done for done in pool.run(jobs)}


def test_a_failure_is_that_jobs_alone():
    done = outcomes(
        {
            "raises": lambda: 1 / 0,
            "exits": lambda: sys.exit(3),
            "dies": lambda: os._exit(3),
            "asks for too much": lambda: bytes(2**60),
            "prints": lambda: print("noise") or "value",
        }
    )
    assert {name: each.failure and each.failure[:2] for name, each in done.items()} == {
        "raises": ("error", "ZeroDivisionError: division by zero"),
        "exits": ("error", "SystemExit: 3"),
        "dies": ("crashed", "its process ended with exit status 3"),
        "asks for too much": ("out_of_memory", "it asked for more memory than there is"),
        "prints": None,
    }
    assert done["prints"].value == "value"


def test_gotplans_own_errors_come_back_whole():
    failure = outcomes({0: partial(gotplan.load, "absent.json")})[0].failure
    assert isinstance(failure.error, gotplan.InputError)


def test_a_job_moves_its_own_deadline():
    done = outcomes({"hangs": lambda: allow(0.1) or time.sleep(60), "next": int}, timeout_s=50)
    assert (done["hangs"].failure.status, done["next"].value) == ("hung", 0)


@pytest.mark.parametrize(("threads", "processes"), [(1, 2), (2, 1)])
def test_workers_persist_share_the_cores_and_end_with_the_pool(threads, processes):
    def call():
        time.sleep(0.02)
        return os.getpid(), os.environ["OMP_NUM_THREADS"]

    seen = {
        done.value for done in outcomes(dict.fromkeys(range(6), call), 2, threads=threads).values()
    }
    assert [setting for _, setting in seen] == [str(threads)] * processes
    assert not any(psutil.pid_exists(pid) for pid, _ in seen)


def test_jobs_are_drawn_only_a_little_ahead():
    numbers = count()
    with open_pool(1) as pool:
        next(pool.run(Job(number, int) for number in numbers))
    assert next(numbers) == 2


SCRIPT = """
import os
from gotplan.parallel import Job, open_pool
open("heuristics.py", "w").write("raise SystemExit('the wrong heuristics')")

def own():
    import heuristics
    print(os.getpid(), flush=True)
    return sum(range(10**15))  # never lets another thread run

with open_pool(1) as pool:
    print(list(pool.run([Job(0, own)])), file=__import__("sys").stderr)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can end a process that is so busy")
def test_a_script_needs_no_guard_and_its_worker_dies_with_it(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    with subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path, stderr=-1) as parent:
        worker = psutil.Process(int(parent.stderr.readline()))
        parent.kill()
    wait_until(lambda: is_gone(worker))

"""A real scheduler and workers, on loopback, whose working folder is not the batch's."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest

import gotplan
from tests.gotplan.parallel.waiting import is_gone, wait_until

pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    with ExitStack() as stack:

        def start(role, *arguments):
            local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *local, *arguments]
            process = stack.enter_context(subprocess.Popen(command, cwd=folder))
            stack.callback(process.kill)
            return process

        file = folder / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", folder]
        yield address, scheduler, [start("worker", address, *options) for _ in range(2)]


@pytest.mark.slow
def test_a_batch_outlives_a_worker_that_is_killed_mid_run(here, cluster, caplog):
    address, scheduler, workers = cluster
    mark = here / "hanging"

    def kill_the_worker_of_the_run_that_hangs():
        orphan = psutil.Process(int(wait_until(lambda: mark.exists() and mark.read_text())))
        parent = orphan.ppid()
        next(worker for worker in workers if worker.pid == parent).kill()
        wait_until(lambda: is_gone(orphan))

    with ThreadPoolExecutor() as threads:
        killed = threads.submit(kill_the_worker_of_the_run_that_hangs)
        method = f"trial:hangs_once[mark={mark}]"
        runs = gotplan.compare("set", method, seeds=4, truck_alone=False, scheduler=address).runs
    killed.result()
    assert list(runs["got_s"]) == [
        gotplan.solve(f"set/{name}.json", "trial:first", seed=seed).got_s
        for name in "ab"
        for seed in range(4)
    ]

    runs = gotplan.compare("set/a.json", "trial:crashes", scheduler=address, truck_alone=False).runs
    assert list(runs["status"]) == ["crashed"]
    (survivor,) = (worker for worker in workers if worker.poll() is None)
    assert psutil.Process(survivor.pid).children() == []

    with pytest.raises(gotplan.InputError, match="the scheduler must be running"):
        gotplan.compare(
            "set",
            "trial:first",
            seeds=9,
            scheduler=address,
            out="cut",
            progress=lambda done, total: done and scheduler.kill(),
        )
    assert 2 <= len((here / "cut/runs.csv").read_text().splitlines()) < 19
    assert "Traceback" not in caplog.text


def test_without_dask_the_error_says_how_to_install_it(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = cli("compare", "paper", "--scheduler", "tcp://127.0.0.1:1", "--out", tmp_path)
    assert done.status == 2
    assert 'pip install ".[cluster]"' in done.err

"""Time and peak memory of each stage at 500 and 5,000 parcels, and the command's start."""

import argparse
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import Any

import psutil

import gotplan
from benchmarks import common

Row = list[object]


def measured(rows: list[Row], stage: str, work: Callable[[], Any]) -> Any:
    """Do the work, and add a row with its time and the process's peak memory meanwhile."""
    process, done, peaks = psutil.Process(), threading.Event(), [0]

    def watch() -> None:
        while not done.wait(0.01):
            peaks.append(process.memory_info().rss)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    began = time.perf_counter()
    value = work()
    seconds = time.perf_counter() - began
    done.set()
    watcher.join()
    rows.append([stage, seconds, round(max(*peaks, process.memory_info().rss) / 2**20)])
    return value


def stages_of(parcels: int, recipe: dict[str, Any]) -> list[Row]:
    rows: list[Row] = []
    gotplan.solve(gotplan.generate(8, **recipe), iterations=0)  # loads the kernels
    with tempfile.TemporaryDirectory() as folder:
        file, page = Path(folder, "day.json"), Path(folder, "plan.html")
        made = measured(rows, "generate", lambda: gotplan.generate(parcels, **recipe))
        measured(rows, "save", lambda: gotplan.save(made, file))
        instance = measured(rows, "load", lambda: gotplan.load(file))
        problem = measured(rows, "preprocess", lambda: gotplan.prepare(instance))
        result = measured(rows, "solve, no options", lambda: gotplan.solve(problem))
        measured(rows, "evaluate", lambda: gotplan.evaluate(problem, result))
        measured(rows, "report", lambda: gotplan.report(problem, result, page))
    return rows


def plain(arguments: argparse.Namespace) -> None:
    stages(arguments, "The paper's model", {})


def fleet(arguments: argparse.Namespace) -> None:
    stages(arguments, "A fleet with two-hour windows", {"preset": "day", "window_s": 7200})


def stages(arguments: argparse.Namespace, title: str, recipe: dict[str, Any]) -> None:
    sizes = (8,) if arguments.tiny else (500, 5000)
    with get_context("spawn").Pool(1, maxtasksperchild=1) as pool:  # a fresh process for each size
        columns = [pool.apply(stages_of, (size, recipe)) for size in sizes]
    headers = [f"{size:,}: {unit}" for size in sizes for unit in ("s", "MB")]
    rows = [
        [parts[0][0], *(cell for part in parts for cell in part[1:])]
        for parts in zip(*columns, strict=True)
    ]
    common.print_table(["stage", *headers], rows, f"{title}: stages, by parcels")


def start(arguments: argparse.Namespace) -> None:
    def seconds(command: str, **environment: str) -> float:
        began, words = time.perf_counter(), [sys.executable, "-m", "gotplan", *command.split()]
        subprocess.run(words, env=os.environ | environment, capture_output=True, check=True)
        return time.perf_counter() - began

    repeats, rows = 1 if arguments.tiny else 5, []
    for command in ("--help", "solve paper", "solve paper --method milp"):
        rows.append([f"`gotplan {command}`", median(seconds(command) for _ in range(repeats))])
    if not arguments.tiny:
        with tempfile.TemporaryDirectory() as empty:
            rows.append(
                ["the first `gotplan solve paper`", seconds("solve paper", NUMBA_CACHE_DIR=empty)]
            )
    common.print_table(["command", "wall time (s)"], rows, "The command", f"Medians of {repeats}.")


if __name__ == "__main__":
    common.run_sections(__doc__, plain, fleet, start)

"""A batch's own cost: overhead a run, memory as runs go by, and the gain from a second worker."""

import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil

import gotplan
from benchmarks import common


class Measured(NamedTuple):
    """One batch, from the call to its last figure."""

    runs: int
    wall_s: float
    solving_s: float
    memory_mb: list[float]
    """Of the command and its workers together, at each tenth of the batch."""


def measure(instances: int, seeds: int, iterations: int, workers: int, out: Path) -> Measured:
    """Time a fresh batch of GA runs, whose work does not depend on the machine's load."""
    cases = [gotplan.generate(10, seed=seed) for seed in range(instances)]
    me, memory = psutil.Process(), []

    def sample(done: int, total: int) -> None:
        if done and done % max(total // 10, 1) == 0:
            memory.append(sum(each.memory_info().rss for each in (me, *me.children())) / 1e6)

    began = time.perf_counter()
    runs = gotplan.compare(
        cases,
        "ga",
        seeds=seeds,
        iterations=iterations,
        truck_alone=False,
        workers=workers,
        out=tempfile.mkdtemp(dir=out),
        progress=sample,
    ).runs
    if runs["got_s"].isna().any():
        raise SystemExit(f"runs failed: {set(runs['cause'])}")
    return Measured(len(runs), time.perf_counter() - began, runs["seconds"].sum(), memory)


def main() -> None:
    arguments = common.parser(__doc__).parse_args()
    instances, seeds = (2, 2) if arguments.tiny else (100, 10)
    gotplan.solve("paper", iterations=1)  # the kernels are compiled once, for all later batches
    with tempfile.TemporaryDirectory() as scratch:
        out = arguments.out or Path(scratch)
        out.mkdir(parents=True, exist_ok=True)
        one, two = (measure(instances, seeds, 5, workers, out) for workers in (1, 2))
    common.print_table(
        [
            "workers",
            "runs",
            "wall (s)",
            "solving (s)",
            "overhead a run (ms)",
            "MB at 10%",
            "at end",
        ],
        [
            [
                workers,
                batch.runs,
                batch.wall_s,
                batch.solving_s,
                1000 * (workers * batch.wall_s - batch.solving_s) / batch.runs,
                f"{batch.memory_mb[0]:,.0f}",
                f"{batch.memory_mb[-1]:,.0f}",
            ]
            for workers, batch in ((1, one), (2, two))
        ],
        title="Batches",
        note=(
            f"Two workers are {one.wall_s / two.wall_s:.2f} times as fast as one. Overhead is all "
            "the workers' time outside the solver: starting, preprocessing, checking, saving, "
            "tables and figures."
        ),
    )
    common.print_machine()


if __name__ == "__main__":
    main()

"""Methods that are quick, wrong on purpose, or that fail in every way a run can."""

import os
import signal
import time
from pathlib import Path

import numpy as np

from instances.evaluation.costs import workload
from instances.evaluation.rules import checked
from instances.evaluation.timing import solution_times
from instances.files.results import load_plan
from instances.problem import Solution
from instances.run import Outcome


def first(problem, run, log=None, pause=0):
    """Each parcel's first option, and the stops in a random order."""
    if log:
        with Path(log).open("a") as file:
            file.write(f"{problem.instance.name} {run.seed} {os.getpid()}\n")
    time.sleep(float(pause))
    choice = problem.options.first[:-1].copy()
    order = np.random.default_rng(run.seed).permutation(workload(problem, choice).visited)
    return Outcome(Solution(order, choice), stats={"target": run.target_s})


def stored(problem, run, plan):
    return Outcome(checked(problem, load_plan(plan), run.partial))


def false_proof(problem, run):
    solution = first(problem, run).solution
    return Outcome(solution, bound_s=solution_times(problem, solution).got_s)


def false_infeasible(problem, run):
    return Outcome(infeasible=True)


def false_cost(problem, run):
    run.report(got_s=1.0)
    return first(problem, run)


def skips_a_stop(problem, run):
    order, choice = first(problem, run).solution
    return Outcome(Solution(order[1:], choice))


def raises(problem, run):
    raise KeyError("lost")


def crashes(problem, run):
    os.kill(os.getpid(), signal.SIGKILL)


def hangs(problem, run):
    time.sleep(600)


def eats_memory(problem, run):
    held = []
    for _ in range(15):
        held.append(b"x" * 100_000_000)
        time.sleep(0.02)
    time.sleep(600)


def fails_once(problem, run, mark):
    if not Path(mark).exists():
        Path(mark).touch()
        raise RuntimeError("not yet")
    return first(problem, run)


def hangs_once(problem, run, mark):
    if (problem.instance.name, run.seed) == ("a", 2) and not Path(mark).exists():
        Path(mark).write_text(str(os.getpid()))
        hangs(problem, run)
    return first(problem, run)

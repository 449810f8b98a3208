"""`ga` with fleets and windows: gaps to published values, OR-Tools beside it, and 1,000 parcels.

`--data` holds `pdstsp/`, `pdsmtsp/`, `mtsp/` and `tsptw/`, each with its files and a `values.csv`.
`--baseline` is a checkout of another version, to compare the speed on the paper's model.
"""

import argparse
import os
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import gotplan
from benchmarks import common
from benchmarks.cases import CORES, batch, values
from benchmarks.search import RIVALS, percent
from gotplan.batch.inputs.references import Reference, with_references
from instances.importers.tables.grids import Dialect

PDSTSP_SMALL = 229  # customers
_PLAIN_CASES = {"town-100-0": 60, "region-200-0": 40, "region-1000-0": 30}  # and the generations
_TIMING = """
import sys, time, gotplan
problem, began = gotplan.prepare(sys.argv[1]), time.process_time()
result = gotplan.solve(problem, iterations=int(sys.argv[2]), workers=1)
print(result.seconds if int(sys.argv[2]) else time.process_time() - began)
"""


class Case(NamedTuple):
    name: str
    instance: gotplan.Instance
    known: Reference


def cases_in(folder: Path, suffix: str = "") -> list[Case]:
    """The instances that a folder's `values.csv` lists, each with its fleet."""
    files = {name: folder / f"{name}{suffix}" for name in values(folder / "values.csv")}
    sources, known = with_references(folder / "values.csv", files, Dialect())
    return [Case(name, gotplan.load(source), known[name]) for name, source in sources.items()]


def published(arguments: argparse.Namespace, name: str) -> list[Case]:
    if arguments.tiny or arguments.data is None:
        print(f"{name} is left out: it needs --data, without --tiny.\n")
        return []
    return cases_in(arguments.data / name)


def gaps(title: str, cases: list[Case], time_limit: float, may_end_early: bool = True) -> None:
    """One run each. To end it at the known value can only make its gap look worse."""
    rows, shares = [], []
    for name, instance, known in cases:
        early = may_end_early and not known.left_out
        result = gotplan.solve(
            instance,
            time_limit=time_limit,
            workers=CORES,
            partial=known.left_out > 0,
            target=known.got_s + max(known.rounding_s, 0.005) if early else None,
        )
        if result.got_s is None or len(result.left_out) != known.left_out:
            raise SystemExit(f"{name}: no plan that delivers as many parcels as the known one")
        shares.append(result.got_s / known.got_s - 1)
        rows.append([name, known.got_s, result.got_s, percent(shares[-1]), result.seconds])
    if rows:
        common.print_table(
            ["instance", "known", "GOT", "gap", "time (s)"],
            rows,
            f"{title}, {time_limit:g} s",
            f"{len(rows)} cases: mean {percent(statistics.mean(shares))}, "
            f"worst {percent(max(shares))}.",
        )


def rival(arguments: argparse.Namespace, title: str, cases: list[Case], time_limit: float) -> None:
    """OR-Tools' routing solver, which uses one core."""
    if not cases:
        return
    instances = [case.instance.replace(name=str(number)) for number, case in enumerate(cases)]
    method = {"OR-Tools": RIVALS["OR-Tools"]}
    runs = batch(
        arguments, title, instances, method, time_limit=time_limit, threads=1, reference=None
    ).runs.dropna(subset="got_s")
    shares = [run.got_s / cases[int(run.instance)].known.got_s - 1 for run in runs.itertuples()]
    print(
        f"OR-Tools on {title}, {time_limit:g} s: a plan for {len(shares)} of {len(cases)}; "
        f"mean {percent(statistics.mean(shares))}, worst {percent(max(shares))}.\n"
    )


def reference(arguments: argparse.Namespace) -> None:
    cases = cases_in(common.CASES / "fleet", ".json")[: 1 if arguments.tiny else None]
    gaps("Fleet cases", [case for case in cases if "planted" not in case.name], 2)
    gaps("Planted windows", [case for case in cases if "planted" in case.name], 10)


def pdstsp(arguments: argparse.Namespace) -> None:
    cases = published(arguments, "pdstsp")
    gaps("PDSTSP, small", [c for c in cases if len(c.instance.parcels) <= PDSTSP_SMALL], 10)
    gaps("PDSTSP, large", [c for c in cases if len(c.instance.parcels) > PDSTSP_SMALL], 60)


def pdsmtsp(arguments: argparse.Namespace) -> None:
    gaps("PDSMTSP", published(arguments, "pdsmtsp"), 10, may_end_early=False)


def mtsp(arguments: argparse.Namespace) -> None:
    gaps("mTSP", cases := published(arguments, "mtsp"), 30)
    rival(arguments, "mtsp", cases, 30)


def tsptw(arguments: argparse.Namespace) -> None:
    gaps("TSPTW", cases := published(arguments, "tsptw"), 3)
    rival(arguments, "tsptw", cases, 3)


def _large_run(parcels: int, options: dict[str, Any], seed: int, limit: float) -> list[float]:
    instance = gotplan.generate(parcels, preset="day", seed=2, truck={"count": 10}, **options)
    result = gotplan.solve(instance, time_limit=limit, seed=seed, workers=CORES)
    return [result.got_s or float("nan"), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]


def large(arguments: argparse.Namespace) -> None:
    parcels, seeds, limit = (8, 1, 0.1) if arguments.tiny else (1000, 3, 60)
    rows = []
    with get_context("spawn").Pool(1) as pool:  # for its own peak of memory
        for name, options in {"none": {}, "two hours": {"window_s": 7200}}.items():
            runs = [
                pool.apply(_large_run, (parcels, options, seed, limit)) for seed in range(seeds)
            ]
            got, memory = zip(*runs, strict=True)
            figures = ", ".join(f"{value:,.0f}" for value in got)
            rows.append([name, figures, f"{max(got) / min(got) - 1:.2%}", round(max(memory))])
    headers = ["windows", "GOT by seed (s)", "spread", "peak memory (MB)"]
    common.print_table(headers, rows, f"{parcels:,} parcels and 10 trucks, {limit:g} s")


def _plain_seconds(checkout: Path) -> Iterator[float]:
    """The time to compile, and then that for each case's generations."""
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"PYTHONPATH": str(checkout), "NUMBA_CACHE_DIR": cache}
        for name, generations in {"rules-6-0": 0, **_PLAIN_CASES}.items():
            words = [sys.executable, "-c", _TIMING, common.CASES / f"{name}.json", str(generations)]
            yield float(subprocess.check_output(words, env=environment, cwd=cache))


def plain(arguments: argparse.Namespace) -> None:
    if arguments.tiny or arguments.baseline is None:
        print("The speed on the paper's model is left out: it needs --baseline, without --tiny.\n")
        return
    before, now = map(_plain_seconds, (arguments.baseline.resolve(), common.CASES.parents[1]))
    times = zip(["compiling", *_PLAIN_CASES], before, now, strict=True)
    rows = [[name, old, new, new / old] for name, old, new in times]
    common.print_table(["", "before (s)", "now (s)", "ratio"], rows, "The paper's model, one core")


if __name__ == "__main__":
    common.run_sections(__doc__, reference, pdstsp, pdsmtsp, mtsp, tsptw, large, plain)

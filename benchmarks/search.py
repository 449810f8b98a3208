"""The GAs against their targets: gaps to known values, other solvers, and time to a plan.

`--data` is a folder that holds `tsplib/` and `gtsp/`, each with its files and a `values.csv`.
The comparisons with other solvers need the extra `benchmarks`.
"""

import argparse
import statistics
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import gotplan
from benchmarks import common
from benchmarks.cases import REFERENCE, batch, cases, libraries_in, values

SEEDS = 3
UP_TO_20 = ("air-*", "rules-*", "*n-[12][05]-*")
BASELINE_S = 60
LONG_TSPLIB, LONG_RANDOM = ("pcb442", "pr1002"), (1000, 1500, 2000, 2500)
LONG_TARGET = 0.0005
RIVALS = {"PyVRP": "benchmarks.rivals:pyvrp_search", "OR-Tools": "benchmarks.rivals:ortools_search"}


def gaps(
    arguments: argparse.Namespace,
    title: str,
    instances: Any,
    time_limit: float,
    methods: Any = "ga",
    reference: Path = REFERENCE,
    **settings: Any,
) -> None:
    """Print how far above the reference values a batch ends. A proven value ends a GA's run."""
    limits = {"time_limit": 0.2, "seeds": 1} if arguments.tiny else {"time_limit": time_limit}
    settings = (
        {"seeds": SEEDS, "reference": reference, "stop_at_reference": True} | settings | limits
    )
    name = "-".join(filter(str.isalnum, title.lower().split()))
    runs, known = batch(arguments, name, instances, methods, **settings).runs, values(reference)
    runs["known_s"] = [float(known[instance]["got_s"]) for instance in runs.instance]
    runs["above"] = (runs.got_s.round(2) - runs.known_s) / runs.known_s.clip(lower=1)
    rows = [
        [
            *key,
            part.known_s.iloc[0],
            part.got_s.min(),
            *map(percent, (part.above.mean(skipna=False), part.above.max())),
            part.seconds_to_best.mean(),
        ]
        for key, part in runs.groupby(["instance", "method"], sort=False)
    ]
    means = (f"{m}: {percent(part.above.mean(skipna=False))}" for m, part in runs.groupby("method"))
    headers = [
        "instance",
        "method",
        "known (s)",
        "best (s)",
        "mean gap",
        "worst gap",
        "found after (s)",
    ]
    common.print_table(
        headers, rows, f"{title}, {time_limit:g} s", f"Mean gap, {'; '.join(means)}."
    )


def percent(share: float) -> str:
    return f"{share:+.3%}"


def proven(arguments: argparse.Namespace) -> None:
    known = values()
    paths = [
        p for p in cases(arguments, *UP_TO_20, "*-[35]0-*") if known[p.stem]["kind"] == "optimal"
    ]
    gaps(arguments, "Proven cases", ["paper", *paths], 2)


def medium(arguments: argparse.Namespace) -> None:
    gaps(arguments, "Medium cases", cases(arguments, "town-[35]0-*", "*-[12]00-*"), 10)


def large(arguments: argparse.Namespace) -> None:
    gaps(arguments, "Large cases", cases(arguments, "region-500-*", "region-1000-*"), 60, seeds=1)


def ortools(arguments: argparse.Namespace) -> None:
    gaps(
        arguments,
        "With OR-Tools as router",
        ["paper", *cases(arguments, *UP_TO_20)],
        10,
        "ga:ortools",
    )


def libraries(arguments: argparse.Namespace) -> None:
    for name, instances, reference in libraries_in(arguments, 1002):
        gaps(arguments, name, instances, 10, reference=reference)
        if name == "tsplib":
            methods, alike = {"ga": "ga", **RIVALS}, {"threads": 1, "seeds": 1}
            gaps(arguments, "tsplib on one core", instances, 10, methods, reference, **alike)


def long_routes(arguments: argparse.Namespace) -> None:
    """`ga` on one core, with the time that one run of LKH takes."""
    if arguments.tiny or arguments.data is None:
        print("The long routes are left out: they need --data, without --tiny.\n")
        return
    folder, rows, gaps = arguments.data / "tsplib", [], []
    optima = {name: float(row["got_s"]) for name, row in values(folder / "values.csv").items()}
    published = [gotplan.load(folder / f"{name}.tsp") for name in LONG_TSPLIB]
    for instance in (*published, *map(_scattered, LONG_RANDOM)):
        problem = gotplan.prepare(instance)
        lkh = gotplan.solve(problem, "benchmarks.rivals:lkh_search")
        limits = {"time_limit": lkh.seconds, "workers": 1, "target": optima.get(instance.name)}
        ours = gotplan.solve(problem, **limits)
        best = optima.get(instance.name) or min(lkh.got_s, ours.got_s)
        gaps.append(ours.got_s / best - 1)
        rows.append(
            [instance.name, best, lkh.seconds, *map(percent, (lkh.got_s / best - 1, gaps[-1]))]
        )
    common.print_table(
        ["instance", "optimum, or the better of the two", "LKH's time (s)", "LKH", "ga"],
        rows,
        "Long routes on one core",
        f"Mean gap of ga: {percent(statistics.mean(gaps))}; target {percent(LONG_TARGET)}.",
    )


def _scattered(nodes: int) -> gotplan.Instance:
    """Uniform points in a square, as a TSPLIB instance."""
    points = np.random.default_rng(nodes).integers(10**5, size=(nodes, 2))
    head = f"NAME: random{nodes}\nTYPE: TSP\nDIMENSION: {nodes}\nEDGE_WEIGHT_TYPE: EUC_2D\n"
    lines = (f"{number} {x} {y}\n" for number, (x, y) in enumerate(points, start=1))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"random{nodes}.tsp")
        path.write_text("".join([head, "NODE_COORD_SECTION\n", *lines]))
        return gotplan.load(path)


def baseline(arguments: argparse.Namespace) -> None:
    """How much sooner `ga` has the GOT with which `ga-paper` ends."""
    paths, limit = cases(arguments, "*-50-*", "*-100-*"), 0.2 if arguments.tiny else BASELINE_S
    paper = batch(arguments, "baseline", paths, "ga-paper", time_limit=limit, threads=1)
    ours = batch(arguments, "sooner", paths, "ga", time_limit=limit / 20, threads=1, seeds=SEEDS)
    rows = []
    for run in paper.runs.itertuples():
        curves = (ours.result(run.instance, "ga", seed).convergence for seed in range(SEEDS))
        seconds = statistics.mean(
            next((at.seconds for at in curve if at.got_s <= run.got_s + 0.01), limit)
            for curve in curves
        )
        rows.append([run.instance, run.got_s, run.seconds_to_best, seconds, limit / seconds])
    common.print_table(
        [
            "instance",
            "ga-paper's GOT (s)",
            "it found that after (s)",
            "ga after (s)",
            "times sooner",
        ],
        rows,
        f"ga against {limit:g} s of ga-paper, one core each",
        f"Geometric mean {statistics.geometric_mean(row[-1] for row in rows):,.0f}. "
        f"A run of ga that has not got there in {limit / 20:g} s counts as {limit:g} s.",
    )


if __name__ == "__main__":
    common.run_sections(__doc__, proven, medium, large, ortools, libraries, long_routes, baseline)

"""The GAs against their targets: gaps to known values, other solvers, and time to a plan.

`--data` is a folder that holds `tsplib/` and `gtsp/`, each with its files and a `values.csv`.
The comparison on TSPLIB needs the extra `benchmarks`.
"""

import argparse
import statistics
from pathlib import Path
from typing import Any

from benchmarks import common
from benchmarks.cases import REFERENCE, batch, cases, libraries_in, values

SEEDS = 3
UP_TO_20 = ("air-*", "rules-*", "*n-[12][05]-*")
BASELINE_S = 60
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
    gaps(arguments, "Large cases", cases(arguments, "region-500-*", "region-1000-*"), 60)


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
    common.run_sections(__doc__, proven, medium, large, ortools, libraries, baseline)

"""The exact methods against their targets: proofs in time, the gain over the paper, and bounds.

`--data` is a folder that holds `tsplib/` and `gtsp/`, each with its files and a `values.csv`.
"""

import argparse
import csv
import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import gotplan
from benchmarks import common
from instances.tsplib import read_tsplib

CORES = 2
PROOF_TARGETS_S = {
    "rules-*": 5,
    "region-[123][05]-*": 5,
    "region-50-*": 15,
    "region-100-*": 120,
    "town-[12][05]-*": 20,
    "town-30-*": 120,
}
LIBRARY_TARGET_S, LIBRARY_MOST_NODES = 60, 100
RATIO_CASES, RATIO_LIMIT_S, RATIO_TARGET = ("*-15-*", "*-20-*"), 120, 20
BOUND_CASES, BOUND_LIMIT_S, BOUND_TARGET = "region-200-*", 60, 0.03
REFERENCE = common.CASES / "values.csv"
TINY_CASE = "rules-6-0"


def cases(arguments: argparse.Namespace, *patterns: str) -> list[Path]:
    chosen = [TINY_CASE] if arguments.tiny else patterns
    return [path for pattern in chosen for path in sorted(common.CASES.glob(f"{pattern}.json"))]


def batch(
    arguments: argparse.Namespace, name: str, instances: Any, methods: Any, **settings: Any
) -> list[Any]:
    """A batch's runs. Methods that contradict each other or the reference end the benchmark."""
    given: dict[str, Any] = {"reference": REFERENCE, "threads": CORES, "workers": CORES}
    comparison = gotplan.compare(
        instances,
        methods,
        out=common.batch_folder(arguments, name),
        truck_alone=False,
        **given | settings,
    )
    if comparison.faults:
        raise SystemExit("\n".join(comparison.faults))
    return list(comparison.runs.itertuples())


def print_proofs(title: str, runs: Sequence[tuple[Any, float]]) -> None:
    common.print_table(
        ["instance", "status", "GOT (s)", "bound (s)", "time (s)", "target (s)", "met"],
        [
            [
                *(run.instance, run.status, run.got_s, run.bound_s, run.seconds, target_s),
                verdict(run.status == "optimal" and run.seconds <= target_s),
            ]
            for run, target_s in runs
        ],
        title,
        note="`milp` on two cores, with the GA's first plan counted in its time.",
    )


def verdict(met: bool) -> str:
    return "yes" if met else "no"


def proofs(arguments: argparse.Namespace) -> None:
    targets = {
        path: target_s
        for pattern, target_s in PROOF_TARGETS_S.items()
        for path in cases(arguments, pattern)
    }
    runs = []
    for limit in sorted(set(targets.values())):
        paths = [path for path, target_s in targets.items() if target_s == limit]
        done = batch(arguments, f"proofs-{limit}", paths, "milp", time_limit=limit)
        runs += [(run, limit) for run in done]
    print_proofs("Proofs on the reference cases", runs)


def library_instances(folder: Path) -> Iterator[gotplan.Instance]:
    with (folder / "values.csv").open(encoding="utf-8", newline="") as file:
        depots = {row["name"]: row.get("depot") for row in csv.DictReader(file)}
    for path in sorted(folder.glob("*tsp")):
        instance = read_tsplib(path, depot=depots.get(path.stem))
        if instance.drive_matrix and len(instance.drive_matrix.nodes) <= LIBRARY_MOST_NODES:
            yield instance.model_copy(update={"name": path.stem})


def libraries(arguments: argparse.Namespace) -> None:
    if arguments.tiny or arguments.data is None:
        print("TSPLIB and GTSPLIB are left out: they need --data, without --tiny.\n")
        return
    runs = []
    for name in ("tsplib", "gtsp"):
        folder = arguments.data / name
        settings = {"time_limit": LIBRARY_TARGET_S, "reference": folder / "values.csv"}
        runs += batch(arguments, name, list(library_instances(folder)), "milp", **settings)
    print_proofs("Proofs on TSPLIB and GTSPLIB", [(run, LIBRARY_TARGET_S) for run in runs])


def ratio(arguments: argparse.Namespace) -> None:
    paths, methods = cases(arguments, *RATIO_CASES), ("milp-paper", "milp")
    runs = batch(arguments, "ratio", paths, methods, time_limit=RATIO_LIMIT_S, threads=1)
    seconds = {
        (run.instance, run.method): run.seconds if run.status == "optimal" else RATIO_LIMIT_S
        for run in runs
    }
    times = {path.stem: [seconds[path.stem, method] for method in methods] for path in paths}
    mean = statistics.geometric_mean(paper / strong for paper, strong in times.values())
    common.print_table(
        ["instance", "milp-paper (s)", "milp (s)", "times as fast"],
        [[name, paper, strong, paper / strong] for name, (paper, strong) in times.items()],
        "milp against milp-paper",
        note=(
            f"Geometric mean {mean:,.1f}; target {RATIO_TARGET}, met: "
            f"{verdict(mean >= RATIO_TARGET)}. One core a run; no proof counts as "
            f"{RATIO_LIMIT_S} s."
        ),
    )


def bounds(arguments: argparse.Namespace) -> None:
    method = {"ga --bound": {"method": "ga", "bound": True}}
    limit = 1 if arguments.tiny else BOUND_LIMIT_S
    with REFERENCE.open(encoding="utf-8", newline="") as file:
        known = {row["name"]: float(row["got_s"]) for row in csv.DictReader(file)}
    rows = []
    for run in batch(arguments, "bounds", cases(arguments, BOUND_CASES), method, time_limit=limit):
        gap = 1 - run.bound_s / known[run.instance]
        values = [run.got_s, known[run.instance], run.bound_s, f"{gap:.2%}", run.seconds]
        rows.append([run.instance, *values, verdict(gap <= BOUND_TARGET)])
    common.print_table(
        ["instance", "GOT (s)", "best known (s)", "bound (s)", "gap", "time (s)", "met"],
        rows,
        "A bound beside the GA's plan",
        note=f"The target is a bound within {BOUND_TARGET:.0%} of the best known in {limit} s.",
    )


SECTIONS = {section.__name__: section for section in (proofs, libraries, ratio, bounds)}


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--sections", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    arguments = parser.parse_args()
    for name in arguments.sections:
        SECTIONS[name](arguments)
    common.print_machine()


if __name__ == "__main__":
    main()

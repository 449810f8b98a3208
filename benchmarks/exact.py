"""The exact methods against their targets: proofs in time, the gain over the paper, and bounds.

`--data` holds `tsplib/`, `gtsp/` and `pdstsp/`, each with its files and a `values.csv`.
"""

import argparse
import statistics
from collections.abc import Sequence
from typing import Any

import gotplan
from benchmarks import common
from benchmarks.cases import batch, cases, libraries_in, values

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
BOUND_LIMIT_S = 60
BOUND_TARGETS = {"region-200": 0.03, "region-500": 0.01, "region-1000": 0.03, "town-200": 0.05}
FLEET_TARGET_S, FLEET_MOST_PARCELS = 60, 15
PDSTSP_SMALL, PDSTSP_TARGET, PDSTSP_MOST_CUSTOMERS = ("att48", "berlin52"), 0.8, 229
PDSTSP_OTHERS_S = 15
FLEET_BOUND_PRESETS, FLEET_BOUND_TARGET = ("day", "region", "town"), 0.15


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
        runs += [(run, limit) for run in done.runs.itertuples()]
    print_proofs("Proofs on the reference cases", runs)


def libraries(arguments: argparse.Namespace) -> None:
    for name, instances, reference in libraries_in(arguments, LIBRARY_MOST_NODES):
        done = batch(
            arguments, name, instances, "milp", time_limit=LIBRARY_TARGET_S, reference=reference
        )
        print_proofs(
            f"Proofs on {name}", [(run, LIBRARY_TARGET_S) for run in done.runs.itertuples()]
        )


def ratio(arguments: argparse.Namespace) -> None:
    paths, methods = cases(arguments, *RATIO_CASES), ("milp-paper", "milp")
    runs = batch(arguments, "ratio", paths, methods, time_limit=RATIO_LIMIT_S, threads=1).runs
    seconds = {
        (run.instance, run.method): run.seconds if run.status == "optimal" else RATIO_LIMIT_S
        for run in runs.itertuples()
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
    known = {name: float(row["got_s"]) for name, row in values().items()}
    paths = cases(arguments, *(f"{kind}-*" for kind in BOUND_TARGETS))
    done = batch(arguments, "bounds", paths, method, time_limit=limit)
    rows = []
    for run in done.runs.itertuples():
        gap, target = 1 - run.bound_s / run.got_s, BOUND_TARGETS.get(run.instance[:-2], 1)
        figures = [run.got_s, known[run.instance], run.bound_s, f"{gap:.2%}", run.seconds]
        rows.append([run.instance, *figures, f"{target:.0%}", verdict(gap <= target)])
    common.print_table(
        ["instance", "GOT (s)", "best known (s)", "bound (s)", "gap", "time (s)", "target", "met"],
        rows,
        "A bound beside the GA's plan",
        note=f"The gap is between the run's own plan and its bound, after {limit} s.",
    )


def fleet(arguments: argparse.Namespace) -> None:
    known = values(common.CASES / "fleet" / "values.csv")
    rows = []
    for name in ["mixed-6-1"] if arguments.tiny else known:
        problem = gotplan.prepare(common.CASES / "fleet" / f"{name}.json")
        got_s, left_out = float(known[name]["got_s"]), int(known[name]["left_out"])
        result = gotplan.solve(problem, "milp", time_limit=FLEET_TARGET_S, partial=left_out > 0)
        proven = result.status == "optimal"
        if proven and (len(result.left_out) != left_out or abs((result.got_s or 0) - got_s) > 0.01):
            raise SystemExit(f"{name}: the proof contradicts the reference")
        in_target = len(problem.instance.parcels) <= FLEET_MOST_PARCELS
        figures = [len(result.left_out), result.got_s, result.bound_s, result.seconds]
        rows.append([name, result.status, *figures, verdict(proven) if in_target else None])
    common.print_table(
        ["instance", "status", "left out", "GOT (s)", "bound (s)", "time (s)", "met"],
        rows,
        "Proofs with a fleet and windows",
        note=f"The target is a proof in {FLEET_TARGET_S} s up to {FLEET_MOST_PARCELS} parcels.",
    )


def pdstsp(arguments: argparse.Namespace) -> None:
    if arguments.tiny or arguments.data is None:
        print("The PDSTSP instances are left out: they need --data, without --tiny.\n")
        return
    folder, rows, small = arguments.data / "pdstsp", [], []
    for name, published in values(folder / "values.csv").items():
        instance = gotplan.load(folder / name)
        if len(instance.parcels) > PDSTSP_MOST_CUSTOMERS:
            continue
        limit = FLEET_TARGET_S if name.startswith(PDSTSP_SMALL) else PDSTSP_OTHERS_S
        result = gotplan.solve(instance, "milp", time_limit=limit)
        times = (result.got_s, result.bound_s, float(published["got_s"]))
        figures = [None if time is None else f"{time:,.3f}" for time in times]
        rows.append([name, result.status, *figures, published["kind"], result.seconds])
        if name.startswith(PDSTSP_SMALL):
            small.append(result.status == "optimal")
    common.print_table(
        ["instance", "status", "GOT", "bound", "published", "published as", "time (s)"],
        rows,
        "Proofs on the parallel drone scheduling TSP",
        note=(
            f"Proven in {FLEET_TARGET_S} s: {sum(small)} of the {len(small)} with 48 or 52 "
            f"customers; target {PDSTSP_TARGET:.0%}, met: "
            f"{verdict(sum(small) >= PDSTSP_TARGET * len(small))}. "
            f"The others had {PDSTSP_OTHERS_S} s."
        ),
    )


def fleet_bounds(arguments: argparse.Namespace) -> None:
    parcels, limit = (6, 1) if arguments.tiny else (100, BOUND_LIMIT_S)
    drones = {"truck": {"count": 3, "drones": 1}, "depot_drones": 3, "remote_depot_drones": 2}
    rows = []
    for preset in FLEET_BOUND_PRESETS:
        for seed in range(1 if arguments.tiny else 2):
            instance = gotplan.generate(parcels=parcels, preset=preset, seed=seed, **drones)
            result = gotplan.solve(instance, bound=True, time_limit=limit)
            gap = 1.0 if result.gap is None else result.gap
            figures = [result.got_s, result.bound_s, f"{gap:.2%}", result.seconds]
            rows.append([preset, seed, *figures, verdict(gap <= FLEET_BOUND_TARGET)])
    common.print_table(
        ["preset", "seed", "GOT (s)", "bound (s)", "gap", "time (s)", "met"],
        rows,
        f"A bound for {parcels} parcels, three trucks and limited drones",
        note=f"The target is a bound within {FLEET_BOUND_TARGET:.0%} of the plan in {limit} s.",
    )


if __name__ == "__main__":
    common.run_sections(__doc__, proofs, libraries, ratio, bounds, fleet, pdstsp, fleet_bounds)

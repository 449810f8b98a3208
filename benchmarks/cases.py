"""The instances that benchmarks run on, and one way to run a batch of them."""

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import gotplan
from benchmarks import common

CORES = 2
REFERENCE = common.CASES / "values.csv"
_TINY_CASE = "rules-6-0"


def cases(arguments: argparse.Namespace, *patterns: str) -> list[Path]:
    """The reference cases whose names match; with `--tiny`, one small one."""
    chosen = [_TINY_CASE] if arguments.tiny else patterns
    return [path for pattern in chosen for path in sorted(common.CASES.glob(f"{pattern}.json"))]


def values(path: Path = REFERENCE) -> dict[str, dict[str, str]]:
    """The rows of a `values.csv`, by name."""
    with path.open(encoding="utf-8", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def libraries_in(
    arguments: argparse.Namespace, most_nodes: int
) -> Iterator[tuple[str, list[gotplan.Instance], Path]]:
    """GTSPLIB and TSPLIB: the name, the instances, and the file of values, which names depots."""
    if arguments.tiny or arguments.data is None:
        print("TSPLIB and GTSPLIB are left out: they need --data, without --tiny.\n")
        return
    for name in ("gtsp", "tsplib"):
        reference = arguments.data / name / "values.csv"
        known = values(reference)
        paths = sorted(reference.parent.glob("*tsp"))
        read = (gotplan.read_tsplib(path, known[path.stem].get("depot")) for path in paths)
        small = [i for i in read if i.drive_matrix and len(i.drive_matrix.nodes) <= most_nodes]
        yield name, small, reference


def batch(
    arguments: argparse.Namespace, name: str, instances: Any, methods: Any, **settings: Any
) -> gotplan.Comparison:
    """A batch on both cores. Results that contradict each other or the reference end the run."""
    defaults = {"reference": REFERENCE, "threads": CORES, "workers": CORES, "truck_alone": False}
    comparison = gotplan.compare(
        instances, methods, out=common.batch_folder(arguments, name), **defaults | settings
    )
    if comparison.faults:
        raise SystemExit("\n".join(comparison.faults))
    return comparison

"""Each run set against the others on its instance: gaps, savings and faults."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from gotplan.batch.inputs.references import Reference
from gotplan.batch.runs.crosscheck import (
    BEST_KNOWN,
    OPTIMUM,
    Claim,
    Tolerance,
    conflicts,
    contradicts,
    standing,
)
from gotplan.batch.runs.records import Row

_COLUMNS = {
    "instance": "str",
    "method": "str",
    "seed": "int64",
    "status": "str",
    **dict.fromkeys(("got_s", "bound_s", "seconds", "seconds_to_best", "cvt_s"), "float64"),
    **dict.fromkeys(("parcels", "served"), "Int64"),
    "gap": "float64",
    "gap_to": "str",
    **dict.fromkeys(("best_s", "best_bound_s", "gap_to_bound", "truck_alone_s"), "float64"),
    "truck_served": "Int64",
    "saving": "float64",
    "cause": "str",
    "fault": "str",
    "baseline_s": "float64",
    **dict.fromkeys(("left_out", "best_left_out", "trucks_used"), "Int64"),
}


def score(
    rows: Iterable[Row],
    instances: Mapping[str, Mapping[str, Any]],
    references: Mapping[str, Reference],
    tolerance: Tolerance,
    partial: bool = False,
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The table of `runs.csv`, and a sentence for each fault."""
    groups: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        groups[row.instance].append(row)
    records, sentences = [], []
    for name, group in groups.items():
        runs = [row for row in group if row.method is not None]
        truck = next((row for row in group if row.method is None), None)
        plans, bounds = _claims(runs, references.get(name), partial)
        faults = {_source(row): row.fault for row in group if row.fault}
        sentences += [f"{name}: {source}: {fault}" for source, fault in faults.items()]
        for plan, bound, text in conflicts(plans, bounds, tolerance):
            sentences.append(f"{name}: {text}")
            faults = {plan.source: text, bound.source: text} | faults
        for row, scores in zip(runs, _gaps(runs, plans, bounds, tolerance), strict=True):
            own = {"parcels": instances[name].get("parcels"), "fault": faults.get(_source(row), "")}
            records.append((row._asdict() | scores | _saving(row, truck) | own).get)
    columns = {
        column: pd.Series([get(column) for get in records], dtype=kind)
        for column, kind in _COLUMNS.items()
    }
    return pd.DataFrame(columns), tuple(sentences)


def _source(row: Row) -> str:
    return "the truck alone" if row.method is None else f"{row.method} (seed {row.seed})"


def _claims(
    runs: list[Row], reference: Reference | None, partial: bool
) -> tuple[list[Claim], list[Claim]]:
    plans: list[Claim] = []
    bounds: list[Claim] = []
    for row in runs:
        source, left_out = _source(row), row.left_out or 0
        for claims, value in ((plans, row.got_s), (bounds, row.bound_s)):
            if value is not None:
                claims.append(Claim(value, source, left_out=left_out))
        if row.status == "infeasible" or (row.status == "optimal" and left_out):
            bounds.append(Claim(math.inf, source, left_out=max(left_out - 1, 0)))
    if reference:
        source, left_out = "the reference", reference.left_out
        for claims, value in ((plans, reference.got_s), (bounds, reference.bound_s)):
            if value is not None and (partial or not left_out):
                claims.append(Claim(value, source, reference.rounding_s, left_out))
        if left_out and reference.optimum_s is not None:
            bounds.append(Claim(math.inf, source, left_out=left_out - 1))
    return plans, bounds


def _gaps(
    runs: list[Row], plans: list[Claim], bounds: list[Claim], tolerance: Tolerance
) -> Iterator[dict[str, Any]]:
    best, bound, proven = standing(plans, bounds, tolerance)

    def gap(row: Row, base: Claim | None) -> float | None:
        if (got_s := row.got_s) is None or base is None or (row.left_out or 0) != base.left_out:
            return None
        if not contradicts(base, Claim(got_s, "", left_out=base.left_out), tolerance):
            return 0.0
        return got_s / base.value_s - 1 if base.value_s > 0 else math.inf

    for row in runs:
        yield {
            "gap": gap(row, best),
            "gap_to": "" if best is None else OPTIMUM if proven else BEST_KNOWN,
            "best_s": best and best.value_s,
            "best_left_out": best and best.left_out,
            "best_bound_s": bound and bound.value_s,
            "gap_to_bound": gap(row, best if proven else bound),
        }


def _saving(row: Row, truck: Row | None) -> dict[str, Any]:
    if truck is None:
        return {}
    baseline, saving = truck.baseline_s, None
    if baseline and row.got_s is not None and not row.left_out:
        saving = 1 - row.got_s / baseline
    alone = {"truck_alone_s": truck.got_s, "truck_served": truck.served}
    return alone | {"baseline_s": baseline, "saving": saving}

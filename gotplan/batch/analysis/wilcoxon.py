"""Whether two methods differ: Wilcoxon's signed-rank test, paired by instance."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy.stats import wilcoxon

from gotplan.batch.runs.crosscheck import Tolerance
from gotplan.batch.runs.records import REFUSED
from instances.common.arrays import Floats

LEVEL = 0.05
_COLUMNS = ["first", "second", "wins", "ties", "losses", "p_value"]


def paired_tests(runs: pd.DataFrame, tolerance: Tolerance) -> pd.DataFrame:
    """A row for each pair of methods. Seeds are averaged, since they are no new evidence."""
    groups = runs.groupby("method", sort=False)
    outcomes = {name: _outcomes(own[own["status"] != REFUSED]) for name, own in groups}
    rows = []
    for first, second in combinations(outcomes, 2):
        both = pd.concat([outcomes[first], outcomes[second]], axis=1, join="inner")
        pairs = both.to_numpy().reshape(-1, 2, 3)
        lead = np.array([_lead(a, b, tolerance) for a, b in pairs if a[0] or b[0]])
        p_value = wilcoxon(lead[lead != 0]).pvalue if lead.any() else 1.0
        rows.append((first, second, sum(lead > 0), sum(lead == 0), sum(lead < 0), p_value))
    table = pd.DataFrame(rows, columns=_COLUMNS)
    table["p_holm"] = holm(table["p_value"].to_numpy(dtype=float))
    table["differ"] = table["p_holm"] < LEVEL
    return table


def holm(p_values: Floats) -> Floats:
    """Holm's correction for testing several pairs at once."""
    order = np.argsort(p_values)
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1.0)


def _outcomes(runs: pd.DataFrame) -> pd.DataFrame:
    marked = runs.assign(left_out=runs["left_out"].astype(float).fillna(0))
    means = {"left_out": ("left_out", "mean"), "got_s": ("got_s", "mean")}
    return marked.groupby("instance").agg(plans=("got_s", "count"), **means)


def _lead(ours: Floats, theirs: Floats, tolerance: Tolerance) -> float:
    """The share by which our mean GOT is lower. More plans, then fewer left out, outweigh it."""
    (our_plans, our_left_out, our_got), (their_plans, their_left_out, their_got) = ours, theirs
    if our_plans != their_plans:
        return float(np.sign(our_plans - their_plans))
    if our_left_out != their_left_out:
        return float(np.sign(their_left_out - our_left_out))
    low, high = sorted((our_got, their_got))
    return float((their_got - our_got) / high) if tolerance.below(low, high) else 0.0

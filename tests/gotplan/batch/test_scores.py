import math

import numpy as np
import pytest

from gotplan.batch.analysis.aggregates import by_method
from gotplan.batch.analysis.gaps import score
from gotplan.batch.analysis.wilcoxon import holm, paired_tests
from gotplan.batch.inputs.references import Reference
from gotplan.batch.output.figures import profile_ratios
from gotplan.batch.runs.crosscheck import Tolerance
from gotplan.batch.runs.records import Row

TOLERANCE = Tolerance(0.01)


def run(method, got, bound=None, instance="a", seed=0, seconds=1.0):
    status = "unknown" if got is None else "optimal" if got == bound else "feasible"
    return Row(instance, method, seed, status, got, bound, seconds, seconds, baseline_s=got)


def scored(*rows, reference=None, partial=False):
    references = {"a": reference} if reference else {}
    return score(rows, {row.instance: {} for row in rows}, references, TOLERANCE, partial)


def test_gaps_are_to_the_optimum_where_one_is_proven():
    runs, faults = scored(run("milp", 100, 100), run("ga", 110), run(None, 200))
    assert list(runs["gap"]) == pytest.approx([0, 0.1])
    assert list(runs["saving"]) == pytest.approx([0.5, 0.45])
    assert (set(runs["gap_to"]), faults) == ({"optimum"}, ())


def test_otherwise_gaps_are_to_the_best_known_and_the_best_bound():
    runs, _ = scored(run("milp", 120, 80), run("ga", 110), reference=Reference(100, 50))
    assert set(runs["gap_to"]) == {"best known"}
    assert list(runs["gap"]) == pytest.approx([0.2, 0.1])
    assert list(runs["gap_to_bound"]) == pytest.approx([0.5, 0.375])


def test_one_runs_bound_proves_anothers_plan():
    runs, _ = scored(run("milp", None, 100), run("ga", 100))
    assert set(runs["gap_to"]) == {"optimum"}


def test_an_optimum_of_zero():
    runs, faults = scored(run("milp", 0, 0), run("ga", 5), run(None, 0))
    assert (list(runs["gap"]), faults) == ([0, math.inf], ())
    assert runs["saving"].isna().all()


@pytest.mark.parametrize(
    ("rows", "reference", "flagged"),
    [
        ([run("milp", 120, 100), run("ga", 99.9)], None, True),
        ([run("milp", 120, 100), run("ga", 99.995)], None, False),
        ([run("milp", 100, 100), run("cpsat", 101, 101)], None, True),
        ([run("milp", 1e6, 1e6), run("cpsat", 1e6 + 0.9, 1e6 + 0.9)], None, False),
        ([run("milp", 100, 150)], None, True),
        ([Row("a", "milp", 0, "infeasible"), run("ga", 100)], None, True),
        ([Row("a", "milp", 0, "infeasible"), Row("a", "ga", 0, "infeasible")], None, False),
        ([run("ga", 99)], Reference(100, 100, 0.5), True),
        ([run("ga", 99.6)], Reference(100, 100, 0.5), False),
        ([run("milp", 100.4, 100.4)], Reference(100, 100, 0.5), False),
        ([run("ga", 90)], Reference(100, None), False),
        ([run("milp", 101, 101)], Reference(100, None), True),
    ],
)
def test_contradictions_beyond_the_tolerance_are_faults(rows, reference, flagged):
    runs, faults = scored(*rows, reference=reference)
    assert len(faults) == flagged
    assert list(runs["fault"] != "") == [flagged] * len(rows)


def test_a_plan_within_a_references_rounding_has_no_gap():
    runs, _ = scored(run("ga", 100.4), reference=Reference(100, 100, 0.5))
    assert (runs["gap"][0], runs["gap_to"][0]) == (0, "optimum")


def test_the_summary_keeps_solved_and_open_instances_apart():
    runs, _ = scored(
        run("milp", 100, 100),
        run("ga", 100),
        run("ga", 120, seed=1, seconds=3),
        run("milp", 300, 100, instance="b"),
        run("ga", 200, instance="b", seconds=4),
        Row("b", "ga", 1, "crashed"),
    )
    milp, ga = by_method(runs).drop(columns=["method", "saving", "left_out"]).to_dict("records")
    assert (milp["proven"], milp["gap_to_best_known"]) == (0.5, 0.5)
    assert ga == pytest.approx(
        {
            "runs": 4,
            "plans": 3,
            "failed": 1,
            "proven": 0,
            "at_optimum": 0.5,
            "gap_to_optimum": 0.1,
            "gap_to_bound": 1.0,
            "gap_to_best_known": 0,
            "seconds": 3,
            "seconds_to_best": 3,
            "refused": 0,
            "spread": math.sqrt(200) / 110,
        }
    )


@pytest.mark.parametrize(("instances", "differ"), [(5, False), (6, True)])
def test_winning_everywhere_has_the_chance_of_as_many_coin_tosses(instances, differ):
    rows = [
        run(method, got, instance=str(n), seed=seed)
        for n in range(instances)
        for method, got in (("good", 100), ("bad", 110 + n))
        for seed in range(3)
    ]
    tie = [run("good", 100, instance="tie"), run("bad", 100.001, instance="tie")]
    (test,) = paired_tests(scored(*rows, *tie)[0], TOLERANCE).to_dict("records")
    assert (test["wins"], test["ties"], test["losses"]) == (instances, 1, 0)
    assert (test["p_holm"], test["differ"]) == (pytest.approx(2 / 2**instances), differ)


def test_no_plan_is_a_loss_and_a_missing_run_is_not():
    runs, _ = scored(run("x", None), run("y", 100), run("y", 50, instance="b"))
    assert list(paired_tests(runs, TOLERANCE).loc[0, ["wins", "ties", "losses"]]) == [0, 0, 1]


def test_holms_correction():
    assert list(holm(np.array([0.04, 0.01, 0.03, 0.9]))) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_the_profile_counts_only_runs_that_reach_the_best():
    runs, _ = scored(run("x", 100, seconds=2), run("y", 100, seconds=6), run("z", 101, seconds=1))
    assert list(profile_ratios(runs)) == pytest.approx([1, 3, math.nan], nan_ok=True)


def partial(method, got, left_out, bound=None):
    return run(method, got, bound)._replace(left_out=left_out)


def test_fewer_parcels_left_out_come_before_a_lower_got():
    truck = run(None, 400)
    runs, faults = scored(partial("cpsat", 200, 1, 200), partial("ga", 100, 2), truck)
    assert (list(runs["best_s"]), list(runs["best_left_out"]), faults) == ([200] * 2, [1] * 2, ())
    assert list(runs["gap"]) == pytest.approx([0, math.nan], nan_ok=True)
    assert set(runs["gap_to"]) == {"optimum"} and runs["saving"].isna().all()
    assert list(paired_tests(runs, TOLERANCE).loc[0, ["wins", "losses"]]) == [1, 0]
    assert list(by_method(runs)["at_optimum"]) == [1, 0]


def test_a_bound_proves_nothing_while_fewer_might_be_left_out():
    runs, _ = scored(partial("cpsat", 210, 1, 200), partial("ga", 200, 1))
    assert set(runs["gap_to"]) == {"best known"}


@pytest.mark.parametrize(
    ("rows", "reference", "fault"),
    [
        ([partial("x", 200, 2, 200), partial("y", 300, 1)], None, "leaves out at least 2"),
        ([partial("x", 200, 1, 200), partial("y", 300, 0)], None, "there is no plan"),
        ([partial("x", 200, 1, 200), partial("y", 150, 1)], None, "none is below 200"),
        ([partial("x", 250, 1, 200), partial("y", 150, 0)], None, ""),
        ([partial("x", 900, 0)], Reference(100, 100, left_out=1), "there is no plan"),
        ([partial("x", 900, 0)], Reference(100, None, left_out=1), ""),
        ([partial("x", 50, 2)], Reference(100, 100, left_out=1), ""),
        ([partial("x", 50, 1)], Reference(100, 100, left_out=1), "none is below 100"),
        ([partial("x", 50, 2, 50)], Reference(100, None, left_out=1), "at least 2"),
    ],
)
def test_contradictions_among_partial_plans(rows, reference, fault):
    _, faults = scored(*rows, reference=reference, partial=True)
    assert [fault in each for each in faults] == [True] * bool(fault)


def test_a_partial_reference_is_no_plan_for_a_batch_that_must_serve_all():
    reference = Reference(100, 100, left_out=1)
    runs, faults = scored(Row("a", "cpsat", 0, "infeasible"), reference=reference)
    assert runs["best_s"].isna().all() and faults == ()


def test_a_refusal_is_neither_a_failure_nor_a_loss():
    rows = [run("x", 100, 100), run("y", 100), run("y", 50, 50, instance="b")]
    runs, _ = scored(*rows, Row("b", "x", 0, "refused"))
    summary = by_method(runs).loc[0, ["refused", "failed", "proven", "at_optimum"]]
    assert list(summary) == [1, 0, 1, 1]
    assert list(paired_tests(runs, TOLERANCE).loc[0, ["wins", "ties", "losses"]]) == [0, 1, 0]

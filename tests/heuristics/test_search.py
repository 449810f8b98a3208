"""Behaviour that both GAs share."""

import signal
from itertools import pairwise

import pytest
from hypothesis import given, settings

import gotplan
from tests.brute_force import brute_force
from tests.strategies import tiny_instance, tiny_instances
from tests.support import VALUES, case, plan_path, reference_got

METHODS = ["ga", "ga-paper"]
ROUTERS = ["local", "ortools", "exact", "ga"]


@settings(max_examples=150)
@given(tiny_instances)
def test_ga_equals_brute_force_on_tiny_instances(instance):
    problem = gotplan.prepare(instance)
    result = gotplan.solve(problem, iterations=3, workers=1, options={"population": 6})
    best = brute_force(problem)
    if best is None:
        assert result.status in ("infeasible", "unknown")
    else:
        assert result.got_s == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("router", ROUTERS)
def test_every_router_keeps_every_rule_and_never_beats_brute_force(method, router):
    for seed in range(25):
        problem = gotplan.prepare(tiny_instance(seed))
        result = gotplan.solve(
            problem, method, router=router, iterations=2, options={"population": 6}
        )
        best = brute_force(problem)
        assert (result.got_s is None) == (best is None)
        assert best is None or result.got_s >= best - 1e-6


@pytest.mark.parametrize(
    "name", [name for name in VALUES if name.startswith(("rules", "town-20-"))]
)
def test_ga_finds_the_proven_optima(name):
    result = gotplan.solve(case(name), iterations=60, target=reference_got(name) + 0.005)
    assert result.got_s == pytest.approx(reference_got(name), abs=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_the_papers_case_is_solved_with_no_options(method):
    assert gotplan.solve("paper", method).got_s == pytest.approx(15589.74, abs=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_a_seed_with_an_iteration_limit_repeats_on_any_number_of_threads(method):
    def run(seed, workers):
        result = gotplan.solve(case("town-100-0"), method, iterations=2, seed=seed, workers=workers)
        return result.plan, [generation["mean_got_s"] for generation in result.history]

    assert run(seed=5, workers=1) == run(seed=5, workers=2) != run(seed=6, workers=2)


@pytest.mark.parametrize("method", METHODS)
def test_the_result_is_never_worse_than_the_starting_plan(method):
    result = gotplan.solve(
        case("region-200-0"), method, iterations=0, start=plan_path("region-200-0")
    )
    assert result.got_s <= reference_got("region-200-0") + 0.01


@pytest.mark.parametrize("method", METHODS)
def test_a_run_with_no_time_still_gives_a_plan(method):
    assert gotplan.solve(case("region-200-0"), method, time_limit=1e-6).status == "feasible"


@pytest.mark.parametrize("method", METHODS)
def test_ctrl_c_returns_the_best_plan_so_far(method):
    seen = []

    def interrupt_once(progress):
        seen.append(progress.got_s)
        if len(seen) == 1:
            signal.raise_signal(signal.SIGINT)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = gotplan.solve(
            case("region-100-0"), method, time_limit=600, progress=interrupt_once
        )
    finally:
        signal.signal(signal.SIGINT, handler)
    assert result.stats["interrupted"]
    assert result.got_s == pytest.approx(min(seen))


@pytest.mark.parametrize("method", METHODS)
def test_caps_that_only_a_matching_can_keep_are_kept(method):
    """Each parcel has a near hub and a far one; only one chain of choices serves them all."""
    hubs = [f"h{number}" for number in range(40)]
    instance = gotplan.Instance(
        truck={"max_launches": 1},
        nodes=[{"id": "d", "kind": "depot"}]
        + [{"id": hub, "kind": "hub"} for hub in hubs]
        + [{"id": f"at {hub}"} for hub in hubs],
        roads=[{"from": "d", "to": hub, "time_s": 10} for hub in hubs],
        parcels=[{"id": hub, "node": f"at {hub}"} for hub in hubs],
        flights=[{"site": hub, "node": f"at {hub}", "length_m": 9000} for hub in hubs]
        + [{"site": b, "node": f"at {a}", "length_m": 10} for a, b in pairwise(hubs)],
    )
    result = gotplan.solve(instance, method, iterations=1)
    assert {parcel: way.stop for parcel, way in result.assignment.items()} == {h: h for h in hubs}


def test_the_papers_ga_keeps_the_history_of_its_figures():
    result = gotplan.solve("paper", "ga-paper", iterations=12, options={"population": 20})
    assert [record["generation"] for record in result.history] == list(range(13))
    best = [record["best_got_s"] for record in result.history]
    assert best == sorted(best, reverse=True)
    assert best[-1] == pytest.approx(result.got_s, rel=1e-12)
    assert result.got_s < result.history[0]["mean_got_s"]
    assert result.history[0]["new_rate"] == 1 > result.history[-1]["new_rate"]
    assert len(result.history[-1]["genes"]) == 13


def test_the_papers_ga_starts_afresh_when_it_stalls_and_keeps_its_best_plan():
    result = gotplan.solve("paper", "ga-paper", iterations=80, options={"patience": 5})
    assert result.stats["generations"] == 80
    means = [record["mean_got_s"] for record in result.history]
    assert any(later > 1.5 * earlier for earlier, later in pairwise(means))
    assert result.got_s == pytest.approx(min(r["best_got_s"] for r in result.history), rel=1e-12)

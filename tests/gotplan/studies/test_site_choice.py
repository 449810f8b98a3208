from itertools import combinations
from statistics import fmean

import pytest

import gotplan
from benchmarks.studies import days_of_demand
from tests.gotplan.studies.sketches import sketch, squares

QUICK = {"iterations": 1, "workers": 1}


def enumerated(days, candidates, count, kind):
    """Each set's unserved parcels and mean GOT, by `milp` and none of the study's own code."""
    scores = {}
    for sites in combinations(candidates, count):
        results = []
        for day in days:
            opened = {"kind": kind, "launch": True}
            nodes = [n.model_dump() | (opened if n.id in sites else {}) for n in day.nodes]
            results.append(gotplan.solve(day.replace(nodes=nodes), "milp", workers=1))
        scores[sites] = sum(len(r.unserved) for r in results), fmean(r.got_s for r in results)
    return scores


def street(parcels="PQRSTU", **fields):
    """A reaches P, Q and R; B reaches S, T and U; M, between them, reaches Q, R, S and T."""
    places = {"D": (0, -20000), "A": (-5000, 0), "M": (0, 0), "B": (5000, 0), "Z": (0, -10000)}
    xs = (-8000, -3000, -2000, 2000, 3000, 8000)
    places |= {node: (x, 1000) for node, x in zip("PQRSTU", xs, strict=True)}
    zones = squares(("yard", (0, -10000), 100))
    return sketch(places, "D-Z Z-M M-A M-B", parcels, **{"zones": zones} | fields)


@pytest.mark.slow
@pytest.mark.parametrize(("preset", "kind"), [("region", "remote_depot"), ("town", "hub")])
def test_it_matches_enumeration_with_milp(preset, kind):
    days, candidates = days_of_demand(preset, parcels=6, days=2, candidates=4, seed=1)
    scores = enumerated(days, candidates, 2, kind)
    for how in ({"method": "milp"}, {"iterations": 1}, {"iterations": 1, "exhaustive": False}):
        choice = gotplan.choose_sites(days, candidates, 2, kind=kind, workers=1, **how)
        assert (choice.unserved, choice.mean_got_s) == pytest.approx(min(scores.values()))
        assert scores[choice.open] == pytest.approx(min(scores.values()))
        assert set(choice.days["status"]) == {"optimal" if "method" in how else "feasible"}


@pytest.mark.parametrize("exhaustive", [True, False])
def test_parcels_come_first_and_the_best_pair_need_not_hold_the_best_site(exhaustive):
    choice = gotplan.choose_sites(street(), ["M", "A", "B"], 2, exhaustive=exhaustive, **QUICK)
    assert list(choice.steps["open"]) == [(), ("M",), ("A", "B")]
    assert list(choice.steps["unserved"]) == [6, 2, 0]
    assert list(choice.steps["gain_parcels"]) == [0, 4, 2]
    # The truck drives 60 km and unloads six parcels; every drone is home before it is.
    assert choice.mean_got_s == pytest.approx(6000 + 6 * 10)
    (name,) = choice.results
    assert gotplan.evaluate(choice.instances[name], choice.results[name]).got_s == choice.mean_got_s


def test_swaps_mend_a_greedy_choice_on_got():
    instance = street()
    far = [{"from": "D", "to": node, "time_s": 50000} for node in "PQRSTU"]
    instance = instance.replace(roads=[*instance.roads, *far])
    choice = gotplan.choose_sites(instance, ["M", "A", "B"], 2, exhaustive=False, **QUICK)
    assert list(choice.steps["open"]) == [(), ("M",), ("A", "B")]
    assert choice.steps["gain_s"][1:].sum() == pytest.approx(6 * 100000 + 60 - 6060)


def test_candidates_that_change_nothing_are_explained():
    monday = street("PQ", name="monday", kinds={"B": "remote_depot"})
    tuesday = sketch({"D": (0, 0), "B": (90000, 0)}, "D-B", "", {"B": "remote_depot"}, name="tue")
    choice = gotplan.choose_sites([monday, tuesday], ["P", "Z", "B", "A"], 1, **QUICK)
    assert (choice.open, choice.unserved) == (("A",), 0)
    assert {
        'opening "P" changes nothing on monday: it is off the road',
        'opening "Z" changes nothing on monday: it is inside a no-fly zone',
        'opening "B" changes nothing: it is a remote depot already, and stays one',
        'opening "A" changes nothing on tue: it is not among the nodes',
    } <= set(choice.notes)


def test_a_set_without_a_plan_loses_to_one_that_serves_less():
    instance = street("QRSTU", truck={"speed_kmh": 36, "max_launches": 3})
    choice = gotplan.choose_sites(instance, ["M", "A", "B"], 1, kind="hub", **QUICK)
    assert (choice.open, choice.unserved) == (("B",), 2)


@pytest.mark.slow
def test_workers_do_not_change_the_answer():
    days, candidates = days_of_demand("town", parcels=10, days=2, candidates=3, seed=0)
    one, two = (gotplan.choose_sites(days, candidates, 2, iterations=1, workers=n) for n in (1, 2))
    assert one.tried.equals(two.tried)


def test_the_command(cli, tmp_path):
    (days := tmp_path / "days").mkdir()
    gotplan.save(street("PQ"), days / "mon.json")
    gotplan.save(street("U"), days / "tue.json")
    asked = ["site", days, "--candidates", "A, B,Z", "--open", 2, "--workers", 1, "--iterations", 1]
    done = cli(*asked, "--json", "--out", tmp_path / "t.csv", "--figure", tmp_path / "f.svg")
    assert (done.json["open"], done.json["mean_got_s"]) == (["A", "B"], pytest.approx(5015))
    assert "inside a no-fly zone" in done.err
    assert '2,"A, B",0,5015' in (tmp_path / "t.csv").read_text()
    assert "3 unserved" in (tmp_path / "f.svg").read_text()
    assert "Open A, B: mean GOT 5,015.00 s" in cli(*asked).out


def test_no_plan_on_some_day_is_exit_status_1(cli, tmp_path):
    gotplan.save(street(truck={"max_launches": 0}), file := tmp_path / "day.json")
    asked = ["--candidates", "A", "--open", 1, "--kind", "hub", "--workers", 1, "--json"]
    done = cli("site", file, *asked)
    assert (done.status, done.json["mean_got_s"]) == (1, None)
    assert [step["gain_parcels"] for step in done.json["steps"]] == [0, None]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--candidates 3,99 --open 1", 'unknown node "99"'),
        ("--candidates 3,0 --open 1", '"0" is the depot'),
        ("--candidates 3,3 --open 2", "more than the number of candidates"),
        ("--candidates 3 --open -1", "must not be negative"),
        ("--candidates 3 --open 1 --kind depot", "kind"),
    ],
)
def test_a_bad_question_is_refused(cli, arguments, message):
    done = cli("site", "paper", *arguments.split())
    assert (done.status, done.out) == (2, "")
    assert message in done.err

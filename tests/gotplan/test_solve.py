"""`solve` and `check`, as a user runs them, with every method."""

import json
import shutil

import pytest

import gotplan
from gotplan import Instance, Node, Parcel, Road
from gotplan.solving.methods import EXACT_METHODS, METHODS
from tests.support import case_path, plan_path

DEPOT = Node(id="D", x=0, y=0, kind="depot")
NEAR, FAR = Node(id="A", x=1445, y=0), Node(id="B", x=10**6, y=0)
FLAT = {"altitude_m": 0}
CORNER_CASES = {
    "no parcels": (Instance(nodes=[DEPOT]), 0, "DD"),
    "nothing servable": (Instance(nodes=[DEPOT, FAR], parcels=[Parcel(id=1, node="B")]), 0, "DD"),
    "a parcel for the depot": (Instance(nodes=[DEPOT], parcels=[Parcel(id=1, node="D")]), 0, "DD"),
    "a truck that never moves, with start and return both launching": (
        Instance(nodes=[DEPOT, NEAR], drone=FLAT, parcels=[Parcel(id=n, node="A") for n in "12"]),
        60 + 300 + 260,
        "DD",
    ),
    "parcels that share a node": (
        Instance(
            nodes=[DEPOT, FAR],
            roads=[Road(from_="D", to="B", time_s=100)],
            parcels=[Parcel(id=n, node="B") for n in "123"],
        ),
        200 + 180,
        "DBD",
    ),
    "no time at all": (
        Instance(
            service_s=0,
            nodes=[DEPOT, NEAR, FAR],
            roads=[Road(from_=a, to=b, length_m=0) for a, b in ("DA", "AB")],
            parcels=[Parcel(id=node, node=node) for node in "AB"],
            visit_order=[["B", "A"]],
        ),
        0,
        "DBAD",
    ),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", CORNER_CASES)
def test_every_method_solves_the_corner_cases(method, name):
    instance, got_s, route = CORNER_CASES[name]
    result = gotplan.solve(instance, method, iterations=2)
    assert (result.got_s, "".join(result.route)) == (pytest.approx(got_s), route)
    assert result.status == ("optimal" if method in EXACT_METHODS else "feasible")


@pytest.mark.parametrize("method", METHODS)
def test_caps_that_leave_no_plan_exit_1_as_infeasible(cli, tmp_path, method):
    depot = Node(id="D", x=0, y=0, kind="depot", max_launches=1)
    instance = Instance(nodes=[depot, NEAR], parcels=[Parcel(id=n, node="A") for n in "123"])
    gotplan.save(instance, path := tmp_path / "capped.json")
    done = cli("solve", path, "--method", method, "--json")
    assert (done.status, done.json["status"], done.json["got_s"]) == (1, "infeasible", None)
    assert "No plan exists" in cli("solve", path, "--method", method).out


def test_a_saved_result_is_the_printed_one_and_checks_to_the_same_cost(cli, tmp_path):
    instance, out = case_path("region-10-0"), tmp_path / "result.json"
    solved = cli("solve", instance, "--json", "--out", out)
    assert solved.json == json.loads(out.read_text()) == gotplan.load_result(out).to_data()
    assert (solved.status, solved.json["bound_s"]) == (0, None)
    assert 'warning: parcel "p0" is unserved' in solved.err
    assert cli("check", instance, out, "--json").json["got_s"] == solved.json["got_s"]


def test_the_schedule_is_plain_text_with_the_stops_in_order(cli):
    done = cli("check", "paper", plan_path("paper-published"))
    rows = [line.split() for line in done.out.splitlines() if line.strip()[:1].isdigit()]
    assert [row[1] for row in rows] == ["0", "2", "13", "12", "8", "7", "0"]
    assert "GOT 16,340.61 s (4:32:21)" in done.out
    assert "\x1b" not in done.out + done.err


def test_ids_are_printed_as_they_are(cli, tmp_path):
    instance = Instance(nodes=[DEPOT], parcels=[Parcel(id="[/bold]:dog:\x1b[2J", node="D")])
    gotplan.save(instance, path := tmp_path / "odd.json")
    assert "[/bold]:dog:\ufffd[2J" in cli("solve", path).out


def test_check_lists_every_broken_rule_and_exits_1(cli, tmp_path):
    plan = json.loads(plan_path("paper").read_text())
    del plan["assignment"]["4"]
    (path := tmp_path / "plan.json").write_text(json.dumps(plan))
    done = cli("check", "paper", path, "--json")
    assert done.status == 1
    breaches = ['parcel "4" is not assigned', 'the route stops at "7", which has no work']
    assert done.json == {"violations": breaches}
    assert all(breach in done.err for breach in breaches)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--method", "mip"], 'did you mean "milp"'),
        (["--method", "milp", "--router", "local"], "milp takes none"),
        (["--time-limit", "-1"], "time_limit: must not be negative"),
        (["--time-limit", "nan"], "finite"),
        (["--workers", "0"], "workers"),
        (["--option", "populaton=4"], 'did you mean "population"'),
        (["--option", "population"], "NAME=VALUE"),
        (["--time-limit", "999", "--out", "nowhere/result.json"], "folder does not exist"),
        (["--time-limit", "999", "--report", "day.json"], "is an input"),
        (["--time-limit", "999", "--out", "a", "--report", "a"], "two outputs"),
    ],
)
def test_bad_usage_exits_2_before_any_solving(cli, tmp_path, monkeypatch, arguments, cause):
    shutil.copy(case_path("paper"), tmp_path / "day.json")
    monkeypatch.chdir(tmp_path)
    done = cli("solve", "day.json", *arguments)
    assert (done.status, done.out) == (2, "")
    assert cause in done.err


def test_a_proof_is_not_shown_for_another_instance(tmp_path):
    proven = gotplan.solve("paper", "milp")
    paper = gotplan.load("paper")
    more_flights = paper.replace(flights=[*paper.flights, {"site": "0", "node": "7"}])
    for instance, shown in ((paper, True), (more_flights, False)):
        gotplan.report(instance, proven, page := tmp_path / "plan.html")
        assert ("optimal" in page.read_text().lower()) == shown

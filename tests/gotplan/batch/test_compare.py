import inspect
import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import psutil
import pytest
import typer.main

import gotplan
from gotplan.batch.runs.baseline import by_truck_alone
from gotplan.cli import app
from tests.gotplan.parallel.waiting import is_gone, wait_until
from tests.support import CASES, ROOT, reference_got

LOGGED = "trial:first[log=log.txt]"


def compare(methods=LOGGED, instances="set", **options):
    defaults = {"out": "out", "workers": 1, "truck_alone": False}
    return gotplan.compare(instances, methods, **defaults | options)


def logged():
    log = Path("log.txt")
    return [line.split() for line in log.read_text().splitlines()] if log.exists() else []


@pytest.mark.slow
def test_exact_against_ga(here, cli):
    arguments = ["--methods", "milp,ga", "--seeds", 2, "--iterations", 3, "--workers", 1]
    case, values = CASES / "rules-6-0.json", CASES / "values.csv"
    finished = cli("compare", case, *arguments, "--reference", values, "--out", "out")
    assert finished.status == 0
    assert "gap to optimum" in finished.out and "\x1b" not in finished.out + finished.err
    runs = pd.read_csv("out/runs.csv")
    assert list(runs["status"]) == ["optimal", "optimal", "feasible", "feasible"]
    assert list(runs["got_s"]) == pytest.approx([reference_got("rules-6-0")] * 4, abs=0.01)
    plan = gotplan.evaluate("out/inputs/rules-6-0.json", "out/plans/rules-6-0/ga/seed-1.json")
    assert plan.got_s == pytest.approx(runs["got_s"][3])
    alone = gotplan.load_result("out/truck-alone/rules-6-0.json")
    assert {each.mode for each in alone.assignment.values()} == {"truck"}
    assert runs["saving"][0] == pytest.approx(1 - runs["got_s"][0] / runs["baseline_s"][0])
    assert json.loads(Path("out/batch.json").read_text())["settings"]["seeds"] == [0, 1]
    assert len(list(Path("out/figures").iterdir())) == 8


@pytest.mark.slow
def test_every_failure_is_a_row_and_the_others_go_on(here):
    (here / "set/b.json").write_text("{")
    (here / "set/c.json").write_text(
        '{"nodes": [{"id": 0, "kind": "depot"}, {"id": 1}], "parcels": [{"id": 1, "node": 1}]}'
    )
    names = ["crashes", "hangs", "eats_memory", "raises", "first"]
    methods = {name: f"trial:{name}" for name in names}
    runs = compare({"hangs": methods.pop("hangs")}, "set/a.json", kill_after=0.2, out=None).runs
    assert list(runs["status"]) == ["hung"]
    found = compare(methods, memory_gb=0.6, out=None)
    assert list(found.runs["status"]) == [
        *("crashed", "out_of_memory", "error", "feasible"),
        *["unreadable"] * 8,
    ]
    causes = found.runs["cause"]
    assert (
        "KeyError: 'lost'" in causes[2] and "b.json: line 1" in causes[4] and "x and y" in causes[8]
    )
    assert found.faults == ()


def test_methods_that_are_wrong_on_purpose(here, cli, no_figures):
    wrong = ["false_proof", "false_infeasible", "false_cost", "skips_a_stop"]
    methods = ",".join(f"trial:{name}" for name in wrong)
    arguments = ["--methods", methods, "--seeds", 3, "--no-truck-alone", "--workers", 1]
    finished = cli("compare", "set/a.json", *arguments)
    assert finished.status == 1
    assert "CROSS-VALIDATION FAILED" in finished.out
    for words in ("proves that none is below", "there is no plan", "GOT of 1.00 s", "breaks the"):
        assert words in finished.err
        assert words in Path("comparison/summary.md").read_text()


def test_resuming_runs_only_what_is_new_damaged_or_to_be_replaced(here, no_figures):
    first = compare()
    pd.testing.assert_frame_equal(compare().runs, first.runs)
    assert len(logged()) == 2

    next(Path("out/plans/a").glob("*/seed-0.json")).write_text("")
    assert len(compare(seeds=2).runs) == 4
    assert [line[:2] for line in logged()[2:]] == [["a", "0"], ["a", "1"], ["b", "1"]]

    kept = Path("out/runs.csv").read_text()
    with pytest.raises(gotplan.InputError, match="time_limit was None, and is now 5"):
        compare(time_limit=5)
    gotplan.save(gotplan.load("set/b.json").replace(service_s=0), "set/b.json")
    with pytest.raises(gotplan.InputError, match=r'"b" .* the instance has changed'):
        compare()
    assert Path("out/runs.csv").read_text() == kept
    assert list(compare(replace=True).runs["got_s"] < first.runs["got_s"]) == [False, True]
    assert len(logged()) == 6

    Path("trial.py").write_text(Path("trial.py").read_text() + "# edited\n")
    with pytest.raises(gotplan.InputError, match="the code has changed"):
        compare()


def test_a_stored_plan_is_costed_again(here, no_figures):
    compare(instances="set/a.json")
    path = next(Path("out/plans/a").glob("*/seed-0.json"))
    path.write_text(json.dumps(json.loads(path.read_text()) | {"got_s": 5}))
    (fault,) = compare(instances="set/a.json").faults
    assert "its file gives a GOT of 5.00 s" in fault


@pytest.mark.slow
def test_a_failed_run_is_repeated_only_on_request(here, no_figures):
    statuses = [
        compare("trial:fails_once[mark=tried]", "set/a.json", retry=retry).runs["status"][0]
        for retry in (False, False, True)
    ]
    assert statuses == ["error", "error", "feasible"]


def test_instances_in_memory_results_and_targets(here):
    Path("values.csv").write_text("name,got_s,kind\n=x,9,optimal\ny,9,best known")
    instances = [gotplan.generate(3, name=name) for name in ("=x", "y")]
    found = compare(
        "trial:first",
        instances,
        seeds=[7],
        reference="values.csv",
        stop_at_reference=True,
        out=None,
    )
    results = [found.result(name, "trial:first", 7) for name in ("=x", "y")]
    assert [result.stats["target"] for result in results] == [9.5, None]
    assert [result.got_s for result in results] == list(found.runs["got_s"])


def test_nothing_of_the_users_is_overwritten(here):
    Path("out").mkdir()
    Path("out/summary.md").write_text("mine")
    with pytest.raises(gotplan.InputError, match=r"summary\.md: would be overwritten"):
        compare()
    shutil.copytree("set", "inputs")
    Path("inputs/a.json").write_text(Path("set/a.json").read_text() + "\n")
    with pytest.raises(gotplan.InputError, match="is an input of this command"):
        compare(instances="inputs", out=".")


@pytest.mark.parametrize("file", ["inputs/a.json", "truck-alone/a.json", "side_by_side.csv"])
def test_a_users_file_in_the_folder_is_kept(here, file):
    mine = Path("out", file)
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    if mine.suffix == ".csv":  # a name that release 0.1 did not use
        Path("out/batch.json").write_text('{"format": "gotplan-batch/1"}')
    with pytest.raises(gotplan.InputError, match="would be overwritten"):
        compare()
    assert mine.read_text() == "mine"


@pytest.mark.slow
def test_a_resumed_batch_notices_a_value_that_a_router_closes_over(here, no_figures):
    def methods(reverse):
        return {"m": {"method": "ga-paper", "router": lambda t: sorted(t.stops, reverse=reverse)}}

    first = compare(methods(False), "set/a.json", iterations=1).runs
    pd.testing.assert_frame_equal(compare(methods(False), "set/a.json", iterations=1).runs, first)
    with pytest.raises(gotplan.InputError, match="a value or a function that the code uses"):
        compare(methods(True), "set/a.json", iterations=1)


@pytest.mark.slow
def test_a_folder_of_release_0_1_resumes_with_its_saving_corrected(here, no_figures, caplog):
    shutil.copytree(ROOT / "tests/stored/0.1/batch", "out")
    stored = gotplan.load_batch("out").runs
    assert "against a truck that delivers fewer parcels" in caplog.text
    instance = ROOT / "tests/stored/0.1/instance.json"
    runs = compare("milp,ga", instance, iterations=1, truck_alone=True).runs
    assert list(runs["seconds"]) == list(stored["seconds"])
    assert (stored["saving"] < 0).all() and (runs["saving"] >= 0).all()


def test_an_upgrade_keeps_the_runs_and_says_so(here, no_figures, caplog):
    compare(instances="set/a.json")
    path = next(Path("out/plans/a").glob("*/seed-0.json"))
    data = json.loads(path.read_text())
    del data["run"]["recipe"]["values"]
    data["run"]["recipe"] |= {"gotplan": "0.0.9", "numpy": "1.0"}
    path.write_text(json.dumps(data))
    compare(instances="set/a.json")
    assert len(logged()) == 1 and "made by an earlier release" in caplog.text
    compare(instances="set/a.json", replace=True)
    assert len(logged()) == 2


@pytest.mark.slow
def test_a_saving_compares_the_same_parcels(here):
    places = {"D": (0, 0), "A": (1000, 0), "B": (0, 9000)}
    nodes = [{"id": name, "x": x, "y": y} for name, (x, y) in places.items()]
    nodes[0]["kind"] = "depot"
    parcels = [{"id": "p", "node": "A"}, {"id": "q", "node": "B"}]
    day = gotplan.Instance(nodes=nodes, roads=[{"from": "D", "to": "A"}], parcels=parcels)
    (run,) = compare("ga", day, iterations=2, truck_alone=True, out=None).runs.to_dict("records")
    assert (run["truck_alone_s"], run["truck_served"]) == (pytest.approx(240), 1)
    assert (run["baseline_s"], run["saving"]) == (pytest.approx(run["got_s"]), pytest.approx(0))


def test_the_trucks_alone_keep_their_number_the_weights_and_the_windows():
    day = gotplan.generate(8, preset="day", window_s=3600)
    alone = by_truck_alone(gotplan.prepare(day))
    assert alone.truck == day.truck and not gotplan.prepare(alone).options.drone.any()
    assert [each.model_copy(update={"mode": None}) for each in alone.parcels] == list(day.parcels)


@pytest.mark.slow
def test_a_partial_batch_on_a_fleet_with_a_method_that_refuses_it(here, cli, no_figures):
    shutil.copy(CASES / "fleet/plans/trucks-6-3.json", "plan.json")
    arguments = [CASES / "fleet/trucks-6-3.json", "--reference", CASES / "fleet/values.csv"]
    arguments += ["--methods", "trial:stored[plan=plan.json],ga-paper"]
    arguments += ["--no-truck-alone", "--workers", 1]
    for _ in ("fresh", "resumed"):
        finished = cli("compare", *arguments, "--partial")
        assert finished.status == 0 and "ga-paper refuses 1 of the instances" in finished.err
    runs = gotplan.load_batch("comparison").runs
    assert list(runs["status"]) == ["feasible", "refused"]
    assert list(runs.loc[0, ["left_out", "gap", "gap_to"]]) == [1, 0, "optimum"]
    assert runs["trucks_used"][0] == 2
    assert "partial was on, and is now off" in cli("compare", *arguments).err


def test_every_flag_is_a_keyword_and_the_manual_names_both():
    flags = typer.main.get_command(app).commands["compare"].params
    keywords = inspect.signature(gotplan.compare).parameters
    assert {flag.name for flag in flags} == keywords.keys() - {"progress"}
    manual = (ROOT / "docs/batches.md").read_text()
    for flag in flags[1:]:
        assert flag.opts[0] == "--" + flag.name.replace("_", "-")
        assert (flag.secondary_opts or flag.opts)[0] in manual


def test_a_later_folder_format_says_so(here):
    Path("out").mkdir()
    Path("out/batch.json").write_text('{"format": "gotplan-batch/2"}')
    with pytest.raises(gotplan.InputError, match="later version"):
        compare()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("blow", ["SIGINT", "SIGKILL"])
def test_a_stopped_command_resumes(here, no_figures, blow):
    Path("heuristics.py").write_text("raise SystemExit('the wrong heuristics')")
    Path("instances").mkdir()
    method = "trial:first[log=log.txt,pause=0.15]"
    arguments = f"set --methods {method} --seeds 6 --workers 1 --no-truck-alone --out out".split()
    with subprocess.Popen([sys.executable, ROOT / "compare.py", *arguments], stderr=-1) as command:
        wait_until(lambda: len(list(Path("out").glob("plans/*/*/seed-*"))) >= 2)
        worker = psutil.Process(int(logged()[0][2]))
        command.send_signal(signal.SIGSTOP)
        try:
            with pytest.raises(gotplan.InputError, match="another batch is running"):
                compare(method, seeds=6)
        finally:
            command.send_signal(getattr(signal, blow))
            command.send_signal(signal.SIGCONT)
        assert b"Traceback" not in command.stderr.read()
    wait_until(lambda: is_gone(worker))
    finished = {path: path.read_bytes() for path in Path("out").glob("plans/*/*/seed-*")}
    assert 2 <= len(finished) < 12
    assert command.returncode == (130 if blow == "SIGINT" else -9)

    started = len(logged())
    assert list(compare(method, seeds=6).runs["status"]) == ["feasible"] * 12
    assert len(logged()) - started == 12 - len(finished)
    assert all(path.read_bytes() == content for path, content in finished.items())

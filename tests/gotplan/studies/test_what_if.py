import math
import os

import numpy as np
import openpyxl
import pytest

import gotplan
from gotplan.studies.common import changes
from instances.evaluation.matching import assignment_within_caps
from instances.problem import Solution
from instances.run import Outcome
from tests.brute_force import brute_force
from tests.gotplan.studies.sketches import sketch, squares
from tests.instances.importers.samples import REGION, region
from tests.support import case

QUICK = {"iterations": 1, "workers": 1}
HERE = "tests.gotplan.studies.test_what_if"


def valley(**fields):
    """P needs the hub H and a way round the wall, Q lies in a zone, and R is far by road."""
    places = {"D": (0, 0), "H": (6000, 0), "P": (10000, 0), "Q": (0, 3000), "R": (6000, -4000)}
    zones = squares(("far", (0, 50000), 10), ("wall", (8000, 0), 500), ("=roof", (0, 3000), 100))
    given = {"kinds": {"H": "hub", "I": "hub"}, "zones": zones} | fields
    return sketch(places | {"I": (-9000, 0)}, "D-H H-R D-I", "PQR", **given)


def careless(problem, run):
    """A method that ignores its start, and whose luck differs from scenario to scenario."""
    choice = assignment_within_caps(problem)
    stops = sorted(set(problem.options.stop[choice]) - {0, 1})
    turn = len(problem.options.stop) % len(stops)
    order = stops[turn::2] + [stop for stop in stops if stop not in stops[turn::2]]
    return Outcome(Solution(np.array(order), choice))


def dying(problem, run):
    if problem.instance.drone.range_s == 2000:
        os._exit(3)
    return careless(problem, run)


def test_every_scenario_has_its_optimum():
    study = gotplan.what_if(
        valley(),
        no_zones=True,
        truck_only=True,
        close="H",
        turn={"H": "Remote depot"},
        vary={"drone.range_s": [700, 2400], "service_s": [0]},
        rank=True,
        **QUICK,
    )
    assert list(study.scenarios["scenario"]) == [
        *("as given", "no zones", "truck only", "close H", "H as remote depot"),
        *("drone.range_s=700", "drone.range_s=2400", "service_s=0"),
    ]
    assert list(study.scenarios["unserved"]) == [1, 0, 2, 2, 1, 2, 1, 1]
    for name, result in study.results.items():
        problem = gotplan.prepare(study.instances[name])
        assert gotplan.evaluate(problem, result).got_s == result.got_s
        assert result.got_s == pytest.approx(brute_force(problem)), name


def test_parcels_rank_before_got():
    study = gotplan.what_if(valley(), **QUICK)
    assert list(study.zones["zone"]) == ["=roof", "wall", "far"]
    detour_m = 2 * math.hypot(1500, 500) + 1000 - 4000
    costs = [math.nan, 2 * detour_m / 10, 0]
    assert list(study.zones["cost_s"]) == pytest.approx(costs, nan_ok=True)
    # Closing H makes the day shorter, but only because P is given up.
    hub, idle = study.sites.to_dict("records")
    assert (hub["site"], hub["lost"], idle["site"], idle["saving_s"]) == ("H", 1, "I", 0)
    assert hub["got_s"] < study.results["as given"].got_s
    assert math.isnan(hub["saving_s"])
    others = study.scenarios[1:]
    assert others["change_s"].isna().all()
    assert others["note"].str.contains("different parcels").all()


def test_a_looser_scenario_never_looks_worse():
    instance = gotplan.generate(20, seed=3, off_road_share=0)
    vary = {"drone.range_s": range(600, 6000, 600), "truck.max_launches": [0, 1, 2, None]}
    method = f"{HERE}:careless"
    study = gotplan.what_if(instance, vary=vary, rank=True, method=method, workers=1)
    ranges = [f"drone.range_s={value}" for value in vary["drone.range_s"]]
    alone = [gotplan.solve(study.instances[name], method).got_s for name in ranges]
    assert alone != sorted(alone, reverse=True)
    for _, rows in study.scenarios.groupby("figure"):
        assert rows["got_s"].is_monotonic_decreasing
    assert (study.zones["cost_s"] >= 0).all()
    assert (study.sites["saving_s"] >= 0).all()


def test_listed_flights_are_straight_without_zones_and_gain_none_from_range():
    study = gotplan.what_if("paper", no_zones=True, vary={"drone.range_s": [3000, 9000]}, **QUICK)
    free_air = gotplan.solve(case("paper").instance.replace(flights=None), **QUICK)
    _, straight, shorter, longer = study.scenarios.to_dict("records")
    assert straight["got_s"] == pytest.approx(free_air.got_s)
    assert straight["change_s"] < 0
    assert "straight flights" in straight["note"]
    assert (longer["change_s"], shorter["note"]) == (0, "")
    assert "can add none" in longer["note"]


def test_a_listed_flight_stays_where_no_straight_line_is_as_short():
    nodes = [{"id": "D", "x": 0, "y": 0, "kind": "depot"}, {"id": "A"}]
    nodes += [{"id": node, "x": 900, "y": 0} for node in "BCE"]
    flights = [("A", 700), ("B", 800), ("C", 2000)]
    instance = gotplan.Instance(
        nodes=nodes,
        parcels=[{"id": node, "node": node} for node in "ABCE"],
        flights=[{"site": "D", "node": node, "length_m": length} for node, length in flights],
    )
    options = gotplan.prepare(changes.without_zones(instance)).options
    assert list(options.length_m[options.first[:-1]]) == [700, 800, 900, 900]


def test_a_scenario_without_a_plan_says_so():
    study = gotplan.what_if(valley(), vary={"truck.max_launches": [0]}, **QUICK)
    assert list(study.scenarios["status"]) == ["feasible", "infeasible"]
    assert math.isnan(study.scenarios["got_s"][1])


@pytest.mark.slow
def test_a_crashed_solve_takes_another_scenarios_plan(caplog):
    vary = {"drone.range_s": [2000]}
    study = gotplan.what_if(valley(), vary=vary, method=f"{HERE}:dying", workers=2)
    assert "drone.range_s=2000: a solve failed" in caplog.text
    assert study.scenarios["change_s"][1] <= 0


def test_the_command_writes_tables_and_figures(cli, tmp_path):
    gotplan.save(valley(), file := tmp_path / "valley.json")
    table, chart, maps = (tmp_path / name for name in ("t.xlsx", "f.svg", "m.svg"))
    asked = ["--no-zones", "--rank", "--vary", "drone.range_s=700,1000", "--iterations", 1]
    files = ["--out", table, "--figure", chart, "--maps", maps]
    done = cli("what-if", file, *asked, "--workers", 1, "--json", *files)
    assert [row["change_s"] for row in done.json["scenarios"]] == [0, None, None, 0]
    cell = openpyxl.load_workbook(table)["zones"]["A2"]
    assert (cell.value, cell.data_type) == ("=roof", "s")
    assert "other parcels" in chart.read_text()
    assert "no zones: GOT" in maps.read_text()
    assert "GOT is not comparable" in cli("what-if", file, *asked, "--workers", 1).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--vary drone.range=1", 'did you mean "drone.range_s"'),
        ("--vary drone.range_s", "should be FIGURE=A,B,C"),
        ("--vary drone.range_s=-1", "drone.range_s: must not be negative"),
        ("--vary service_s=soon", "service_s: should be a valid number"),
        ("--vary service_s=,", "at least one value"),
        ("--close 99", 'unknown node "99"'),
        ("--turn 0=hub", "is the depot"),
        ("--turn 2=castle", "castle"),
        ("--method simplex", "unknown method"),
        ("--figure f.bmp", "should end in"),
        ("--out nowhere/t.csv", "folder does not exist"),
    ],
)
def test_a_bad_question_is_refused(cli, arguments, message):
    done = cli("what-if", "paper", *arguments.split())
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_zones_out_of_reach_are_ranked_without_preprocessing(cli, tmp_path):
    assert changes.zones_in_reach(gotplan.prepare(valley())) == {1, 2}
    gotplan.save(valley(), file := tmp_path / "valley.json")
    shown = cli("what-if", file, "--rank", "--iterations", 1, "--workers", 1).out
    assert 'cost nothing, each lifted alone: "far"' in shown


def test_an_imported_instance_says_what_a_sweep_cannot_change():
    instance = region(zones=REGION / "airspace.openair").instance
    vary = {"drone.altitude_m": [60, 120, 300], "truck.speed_kmh": [30]}
    _, lower, same, higher, slower = gotplan.what_if(instance, vary=vary, **QUICK).scenarios["note"]
    assert "may no longer block" in lower
    assert "left out may block" in higher
    assert not same
    assert "keep their own speed or time; import again" in slower

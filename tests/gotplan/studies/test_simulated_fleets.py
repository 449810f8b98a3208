"""Fleets, windows, partial plans, terrain and forecasts in `simulate`."""

import math
from datetime import time

import numpy as np
import pytest

import gotplan
from gotplan.reports.timetable import timetable_of
from gotplan.studies.common.times import deadline_seconds
from tests.gotplan.studies.sketches import FIGURES, sketch, squares
from tests.gotplan.studies.test_simulation import DRIVEN, FLOWN, STILL, errand, lognormal
from tests.instances.importers.samples import REGION, region
from tests.support import FLEET_VALUES, fleet_case, fleet_plan

WEST = {"speed_ms": 3, "from_deg": 270}
HEIGHTS = [[0, 900, 100, 300]] * 2
RIDGE = {"west": -100, "north": 1000, "step_x": 1400, "step_y": 2000, "heights_m": HEIGHTS}


def with_parcel(instance, **fields):
    return instance.replace(parcels=[{"id": "p", "node": "P", **fields}])


@pytest.mark.parametrize("name", FLEET_VALUES)
def test_without_noise_it_equals_the_evaluator(name):
    problem, plan = fleet_case(name), fleet_plan(name)
    result = gotplan.evaluate(problem, plan, partial=True)
    study = gotplan.simulate(problem, plan, draws=2, partial=True, **STILL)
    assert list(study.draws["plan 1"]) == [result.got_s] * 2
    begins = dict(zip(study.parcels["parcel"], study.parcels["p95_s"], strict=True))
    assert begins == {parcel: given.handover_s for parcel, given in result.deliveries.items()}
    assert not study.summary[["any_late", "over_range"]].any(axis=None)


def test_a_parcels_chance_of_being_late():
    instance = with_parcel(errand(), latest_s=450)
    study = gotplan.simulate(instance, DRIVEN, **STILL | {"drive_cv": 0.2})
    chance = pytest.approx(lognormal(400, 0.2).sf(450), abs=0.015)
    assert (study.parcels["late"][0], study.summary["any_late"][0]) == (chance, chance)
    flown = gotplan.simulate(instance, FLOWN, **STILL | {"flight_cv": 0.2})
    assert flown.parcels["late"][0] == pytest.approx(lognormal(400, 0.2).sf(430), abs=0.015)


def test_waiting_for_a_window_takes_up_delays():
    study = gotplan.simulate(with_parcel(errand(), earliest_s=2000, latest_s=2000), DRIVEN)
    assert list(study.parcels.loc[0, ["p95_s", "late"]]) == pytest.approx([2000, 0])


def test_a_drones_turns_add_up_and_trucks_run_side_by_side():
    instance = sketch({"D": (0, 0), "P": (4000, 0), "Q": (-4000, 0)}, "D-P D-Q", "PQ")
    depot = {"id": "D", "x": 0, "y": 0, "kind": "depot", "drones": 1}
    instance = instance.replace(
        nodes=[depot, *instance.nodes[1:]], truck={"speed_kmh": 36, "count": 2}
    )
    flown = {"route": ["D", "D"], "assignment": dict.fromkeys("pq", FLOWN["assignment"]["p"])}
    driven = {
        "routes": [["D", "P", "D"], ["D", "Q", "D"]],
        "assignment": {p: {"mode": "truck", "stop": p.upper()} for p in "pq"},
    }
    noise = STILL | {"flight_cv": 0.1, "drive_cv": 0.1}
    study = gotplan.simulate(instance, [flown, driven], correlation=0, deadline_s=850, **noise)
    assert study.summary["sd_s"][0] == pytest.approx(80 * math.sqrt(2), rel=0.03)
    assert study.summary["on_time"][1] == pytest.approx(
        lognormal(800, 0.1).cdf(840) ** 2, abs=0.015
    )


@pytest.mark.parametrize(
    "fields",
    [
        {"terrain": RIDGE},
        {"terrain": RIDGE, "wind": WEST},
        {"zones": squares(("wall", (1500, 100), 600)), "flights": [{"site": "D", "node": "P"}]},
    ],
)
@pytest.mark.parametrize("draws", [1, 200])
def test_a_days_wind_costs_what_planning_for_it_would(fields, draws):
    instance = errand(drone=FIGURES["drone"] | {"range_s": 3000}, **fields)
    study = gotplan.simulate(instance, FLOWN, draws=draws, wind_ms=5, wind_from=200, **STILL)
    windy = gotplan.evaluate(instance.replace(wind={"speed_ms": 5, "from_deg": 200}), FLOWN)
    assert windy.got_s > study.summary["planned_s"][0]
    assert study.summary["p50_s"][0] == pytest.approx(windy.got_s)
    assert study.parcels["p95_s"][0] == pytest.approx(windy.deliveries["p"].handover_s)


def test_the_wind_varies_round_the_forecast():
    instance = errand(wind=WEST, terrain=RIDGE, drone=FIGURES["drone"] | {"range_s": 3000})
    steady, calm = (gotplan.simulate(instance, FLOWN, **STILL | w) for w in ({}, {"wind_ms": 0}))
    assert set(steady.draws["plan 1"]) == {gotplan.evaluate(instance, FLOWN).got_s}
    in_still_air = gotplan.evaluate(instance.replace(wind=None), FLOWN).got_s
    assert calm.summary["mean_s"][0] == pytest.approx(in_still_air)
    settings = gotplan.simulate(instance, FLOWN, draws=1).settings
    assert [round(settings[key]) for key in ("wind_ms", "wind_from", "wind_sd_deg")] == [3, 270, 17]
    # Along the path is the worst direction, so a wind that only turns can only help.
    turning = gotplan.simulate(errand(wind=WEST), FLOWN, wind_sd_deg=20, **STILL).summary.iloc[0]
    assert turning["p5_s"] < turning["p95_s"] <= turning["planned_s"]


@pytest.mark.parametrize("source", [90, 270])
def test_the_laden_range_is_that_of_preprocessing(source):
    drone = FIGURES["drone"] | {"payload_kg": 4, "laden_range_s": 700}
    instance, overs = with_parcel(errand(drone=drone), weight_kg=2), []
    for speed in np.arange(1, 5, 0.5):
        wind = {"speed_ms": speed, "from_deg": source}
        barred = ("p", "D", False) in gotplan.prepare(instance.replace(wind=wind)).barred
        study = gotplan.simulate(instance, FLOWN, draws=1, wind_ms=speed, wind_from=source, **STILL)
        overs.append(study.flights["over_range"][0])
        assert overs[-1] == barred
    assert set(overs) == {0, 1}
    assert study.flights["range_s"][0] == pytest.approx(2 / (1 / 850 + 1 / 1000))


def test_a_storm_makes_a_flown_parcel_late():
    study = gotplan.simulate(with_parcel(errand(), latest_s=9000), [FLOWN, DRIVEN], wind_ms=99)
    assert list(study.summary["any_late"]) == [1, 0]


def test_partial_plans_are_not_compared_with_whole_ones(cli, tmp_path):
    nothing = {"route": ["D", "D"], "assignment": {}}
    gotplan.save(errand(), file := tmp_path / "errand.json")
    plans = {"road": DRIVEN, "idle": nothing, "air": FLOWN}
    for name, plan in plans.items():
        gotplan.save(gotplan.evaluate(file, plan, partial=True), tmp_path / f"{name}.json")
    asked = ["simulate", file, *(tmp_path / f"{name}.json" for name in plans), "--no-noise"]
    road, idle, air = cli(*asked, "--json").json["summary"]
    assert (road["fastest"], air["difference_s"]) == (1, 20)
    assert (idle["left_out"], idle["fastest"], idle["difference_s"]) == (1, None, None)
    assert "idle: other parcels" in cli(*asked).out
    with pytest.raises(gotplan.PlanError, match="--partial accepts"):
        gotplan.simulate(file, nothing)


def test_the_instances_start_gives_times_of_day(cli, tmp_path):
    instance = with_parcel(errand(start="08:00"), latest_s=420)
    gotplan.save(instance, file := tmp_path / "errand.json")
    gotplan.save(gotplan.evaluate(file, DRIVEN), plan := tmp_path / "<b>.json")
    done = cli("simulate", file, plan, "--deadline", "8:15 am", "--figure", tmp_path / "f.svg")
    assert all(text in done.out for text in ("08:13:30", "Done by 08:15", "08:07:00", "08:06:40"))
    assert "no no-fly zones" in done.err
    assert "08:15" in (tmp_path / "f.svg").read_text()
    page = gotplan.simulate(file, plan)._repr_html_()
    assert all(text in page for text in ("&lt;b&gt;", "Parcels at risk", "no no-fly zones"))


@pytest.mark.parametrize(
    ("deadline", "start", "seconds"),
    [
        (90, "08:00", 90),
        ("5 pm", "08:00", 9 * 3600),
        (time(9, 30), "08:00", 5400),
        ("09:00 +1d", "08:00", 25 * 3600),
        ("2027-05-05 08:00", "2027-05-04T08:00+02:00", 24 * 3600),
        ("2027-05-04T08:00Z", "2027-05-04T08:00+02:00", 2 * 3600),
    ],
)
def test_deadlines(deadline, start, seconds):
    assert deadline_seconds(deadline, timetable_of(start)) == seconds


def test_a_slow_day_may_outlast_the_zones():
    times = {"at": "2027-05-03T08:00Z", "until": "2027-05-03T12:00Z"}
    meta = region(zones=REGION / "geozones.ed318.json", **times).instance.meta
    instance = errand(meta=meta, start="2027-05-03T11:45Z")
    slow, steady = (gotplan.simulate(instance, DRIVEN, **noise).notices for noise in ({}, STILL))
    (more,) = set(slow) - set(steady)
    assert more.startswith("On one day in twenty: The no-fly zones were chosen for")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((gotplan.evaluate(errand(), FLOWN), errand()), "the instance comes first"),
        ((errand(), errand()), "an instance is given where the plan belongs"),
        ((errand(), 5), "a plan or its path is needed"),
    ],
)
def test_mistaken_arguments_are_recognised(arguments, message):
    with pytest.raises(gotplan.InputError, match=message):
        gotplan.simulate(*arguments)

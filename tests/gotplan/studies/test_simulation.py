import math

import numpy as np
import pytest
from scipy import stats

import gotplan
from tests.gotplan.studies.sketches import sketch, squares
from tests.support import VALUES, case, plan_path

STILL = {"drive_cv": 0, "flight_cv": 0, "service_cv": 0, "wind_cv": 0}
FLOWN = {"route": ["D", "D"], "assignment": {"p": {"mode": "drone", "stop": "D"}}}
DRIVEN = {"route": ["D", "P", "D"], "assignment": {"p": {"mode": "truck", "stop": "P"}}}
PAPERS = [plan_path("paper"), plan_path("paper-published")]


def errand(**fields):
    """One parcel 4 km to the east: 800 s there and back, by road or by air."""
    return sketch({"D": (0, 0), "P": (4000, 0)}, "D-P", "P", **fields)


def lognormal(mean, cv):
    return stats.lognorm(math.sqrt(math.log(1 + cv**2)), scale=mean / math.sqrt(1 + cv**2))


def round_trip_s(path, wind, speed=10):
    """By the wind triangle, a segment and a direction at a time."""
    total = 0
    for step in (*np.diff(path, axis=0), *np.diff(path[::-1], axis=0)):
        length = math.hypot(*step)
        tail = np.dot(wind, step) / length
        total += length / (tail + math.sqrt(speed**2 - np.dot(wind, wind) + tail**2))
    return total


@pytest.mark.parametrize("name", [n for n in VALUES if "-500-" not in n and "-1000-" not in n])
def test_without_noise_it_equals_the_evaluator(name):
    study = gotplan.simulate(case(name), plan_path(name), draws=2, **STILL)
    assert list(study.draws[name]) == [gotplan.evaluate(case(name), plan_path(name)).got_s] * 2
    assert study.summary["over_range"][0] == 0


@pytest.mark.parametrize(
    "network",
    [{}, {"roads": (), "drive_matrix": {"nodes": ["D", "P"], "time_s": [[0, 300], [500, 0]]}}],
)
def test_drive_times_are_lognormal_about_the_plan(network):
    instance = errand().replace(**network)
    study = gotplan.simulate(instance, DRIVEN, deadline_s=910, **STILL | {"drive_cv": 0.2})
    law, row = lognormal(800, 0.2), study.summary.iloc[0]
    assert stats.kstest(study.draws["plan 1"] - 10, law.cdf).pvalue > 0.01
    assert row["on_time"] == pytest.approx(law.cdf(900), abs=0.015)
    assert (row["mean_s"], row["sd_s"]) == pytest.approx((810, 160), rel=0.03)
    assert row["p95_s"] == pytest.approx(10 + law.ppf(0.95), rel=0.015)


@pytest.mark.parametrize(("correlation", "sd_s"), [(0, 80 / math.sqrt(2)), (1, 80)])
def test_roads_share_the_days_traffic(correlation, sd_s):
    instance = sketch({"D": (0, 0), "M": (2000, 0), "P": (4000, 0)}, "D-M M-P", "P")
    study = gotplan.simulate(instance, DRIVEN, correlation=correlation, **STILL | {"drive_cv": 0.1})
    assert study.summary["sd_s"][0] == pytest.approx(sd_s, rel=0.03)


def test_loading_and_handing_over_vary_apart():
    study = gotplan.simulate(errand(), [FLOWN, DRIVEN], **STILL | {"service_cv": 0.3})
    assert list(study.summary["sd_s"]) == pytest.approx([math.hypot(6, 3), 3], rel=0.04)
    loading_s = study.draws["plan 1"] - study.draws["plan 2"]  # both share the handover's draw
    assert stats.kstest(loading_s, lognormal(20, 0.3).cdf).pvalue > 0.01


def test_the_risk_to_range_leaves_out_the_service():
    study = gotplan.simulate(errand(service_s=500), FLOWN, **STILL | {"flight_cv": 0.2})
    risk = pytest.approx(lognormal(800, 0.2).sf(1000), abs=0.01)
    assert (study.flights["over_range"][0], study.summary["over_range"][0]) == (risk, risk)


def test_a_plans_days_depend_on_the_seed_and_not_on_the_other_plans():
    both = gotplan.simulate("paper", PAPERS, draws=500, wind_ms=3)
    alone, other = (
        gotplan.simulate("paper", PAPERS[1], draws=500, wind_ms=3, seed=s) for s in (0, 1)
    )
    assert both.draws["paper-published"].equals(alone.draws["paper-published"])
    assert not alone.draws.equals(other.draws)
    first, second = both.summary.to_dict("records")
    assert second["difference_s"] == pytest.approx(750.9, abs=4 * second["difference_se_s"])
    assert second["difference_se_s"] < first["sd_s"] / math.sqrt(500) / 4
    assert first["fastest"] > 0.98


@pytest.mark.parametrize("source", [0, 35, 90, 200])
def test_wind_acts_along_each_leg_of_a_bent_flight(source):
    problem = gotplan.prepare(errand(zones=squares(("wall", (1500, 100), 600))))
    path = problem.flight_path(1)
    assert len(path) == 4
    wind = -6 * np.array([math.sin(math.radians(source)), math.cos(math.radians(source))])
    study = gotplan.simulate(problem, FLOWN, draws=1, wind_ms=6, wind_from=source, **STILL)
    assert study.draws["plan 1"][0] == pytest.approx(30 + round_trip_s(path, wind))


@pytest.mark.parametrize(("source", "factor"), [(225, 1 / 0.64), (315, 1 / 0.8)])
def test_headings_on_the_globe(source, factor):
    # North-east across 180°: here a degree of longitude is half as long as one of latitude.
    instance = sketch({"D": (179.99, 60), "P": (-179.99, 60.01)}, "D-P", "P", crs="EPSG:4326")
    study = gotplan.simulate(instance, FLOWN, draws=1, wind_ms=6, wind_from=source, **STILL)
    (flight,) = study.flights.itertuples()
    assert flight.p95_air_s / flight.planned_air_s == pytest.approx(factor, 1e-3)


def test_a_flight_without_a_heading_has_the_worst_wind():
    nodes, flights = [{"id": "D", "kind": "depot"}, {"id": "P"}], [("D", "P", 4000)]
    listed = [dict(zip(("site", "node", "length_m"), row, strict=True)) for row in flights]
    instance = errand().replace(nodes=nodes, roads=(), flights=listed)
    study = gotplan.simulate(instance, FLOWN, draws=3, wind_ms=6, **STILL)
    assert list(study.draws["plan 1"]) == pytest.approx([30 + 800 / 0.64] * 3)


def test_a_storm_grounds_only_plans_that_fly(cli, tmp_path):
    gotplan.save(errand(), file := tmp_path / "errand.json")
    for name, plan in {"air": FLOWN, "road": DRIVEN}.items():
        gotplan.save(gotplan.evaluate(file, plan), tmp_path / f"{name}.json")
    storm = ["simulate", file, tmp_path / "air.json", tmp_path / "road.json", "--wind-ms", 10]
    storm += ["--no-noise", "--deadline", 810, "--draws", 10]
    air, road = cli(*storm, "--json", "--figure", tmp_path / "f.svg").json["summary"]
    assert (air["grounded"], air["on_time"], air["over_range"], air["p50_s"]) == (1, 0, 1, None)
    assert (road["grounded"], road["on_time"], road["fastest"], road["mean_s"]) == (0, 1, 1, 810)
    assert "Too windy to fly" in cli(*storm).out


@pytest.mark.parametrize(
    "deadline", ["16200", "4:30", "4:30:00", "12:30 --start 08:00", "2:30 --start 22:00"]
)
def test_deadlines(cli, deadline):
    done = cli(
        "simulate", "paper", *PAPERS, "--no-noise", "--json", "--deadline", *deadline.split()
    )
    assert done.json["deadline_s"] == 16200
    assert [row["on_time"] for row in done.json["summary"]] == [1, 0]


def test_the_command_has_the_functions_defaults(cli):
    done = cli("simulate", "paper", PAPERS[0], "--json")
    assert done.json.items() >= gotplan.simulate("paper", PAPERS[0]).settings.items()


def test_a_broken_plan_is_named():
    with pytest.raises(gotplan.PlanError, match='lazy: parcel "p" is not assigned'):
        gotplan.simulate(errand(), {"good": FLOWN, "lazy": FLOWN | {"assignment": {}}})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--draws 0", "draws"),
        ("--draws 2000000", "1000000"),
        ("--drive-cv 15", "drive_cv"),
        ("--wind-ms nan", "wind_ms"),
        ("--deadline soon", "should be seconds"),
        ("--deadline 5pm", "needs the day's start"),
        ("--deadline -5", "not before the start"),
        ("08:00", "is a time of day, but a plan is needed"),
        ("--out t.json", "should end in"),
    ],
)
def test_bad_settings_are_refused(cli, arguments, message):
    done = cli("simulate", "paper", PAPERS[0], *arguments.split())
    assert (done.status, done.out) == (2, "")
    assert message in done.err


@pytest.mark.parametrize(("wind_ms", "warns"), [(1, False), (7, True)])
def test_means_that_a_few_days_sway_are_flagged(cli, tmp_path, wind_ms, warns):
    gotplan.save(errand(), file := tmp_path / "errand.json")
    gotplan.save(gotplan.evaluate(file, FLOWN), plan := tmp_path / "air.json")
    assert ("extreme days" in cli("simulate", file, plan, "--wind-ms", wind_ms).out) == warns


def test_stormy_days_do_not_stretch_the_figure():
    study = gotplan.simulate(errand(), FLOWN, wind_ms=6)
    left, right = study.plot().axes[0].get_xlim()
    assert left < study.summary["p5_s"][0] < study.summary["p50_s"][0] < right
    assert right < 5 * study.summary["p50_s"][0]

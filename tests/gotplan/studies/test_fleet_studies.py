"""Fleets, windows, wind and partial plans in `what_if` and `choose_sites`."""

import math

import pytest

import gotplan
from tests.brute_force import brute_force_partial
from tests.gotplan.studies.sketches import FIGURES, sketch
from tests.gotplan.studies.test_site_choice import street
from tests.gotplan.studies.test_what_if import QUICK, valley
from tests.strategies import tiny_fleet_instance

GRID = {"truck.count": [1, 2, 3], "depot.drones": [0, 1, 3]}


def star(parcel=None, **fields):
    """Three parcels, each 810 s there and back, by truck or by drone."""
    places = {"D": (0, 0), "P": (4000, 0), "Q": (-4000, 0), "R": (0, 4000)}
    instance = sketch(places, "D-P D-Q D-R", "PQR", transshipment_s=0, **fields)
    return instance.replace(parcels=[dict(p) | (parcel or {}) for p in instance.parcels])


def stubborn(problem, run):
    """A method that finds a plan for one truck alone."""
    from instances.evaluation.rules import checked
    from instances.run import Outcome

    if problem.fleet.trucks > 1:
        return Outcome()
    return Outcome(checked(problem, gotplan.solve(problem, **QUICK).plan))


def test_a_grid_names_the_smallest_fleets():
    study = gotplan.what_if(star(start="08:00"), vary=GRID, grid=True, deadline="08:30", **QUICK)
    for _, row in study.grid.iterrows():
        rounds = math.ceil(3 / (row["truck.count"] + row["depot.drones"]))
        assert (row["got_s"], row["meets_deadline"]) == (pytest.approx(810 * rounds), rounds < 3)
    assert study.fleets[["trucks", "depot_drones", "done_at"]].to_numpy().tolist() == [
        [1, 1, "08:27:00"],
        [2, 0, "08:27:00"],
    ]
    assert "The smallest fleets tried that are done by 08:30" in study._repr_html_()


def test_a_fleet_is_not_in_time_by_leaving_parcels_behind():
    study = gotplan.what_if(valley(), vary={"truck.drones": [0, 1]}, deadline=9000, **QUICK)
    assert list(study.scenarios["meets_deadline"]) == [True, False, True]
    assert list(study.fleets["scenario"]) == ["truck.drones=1"]


def test_a_grids_cells_say_what_they_do_not_deliver():
    vary = {"truck.count": [1, 3], "truck.capacity_kg": [1]}
    study = gotplan.what_if(
        star({"weight_kg": 1, "mode": "truck"}), vary=vary, grid=True, partial=True, **QUICK
    )
    assert [text.get_text() for text in study.plot().axes[0].texts] == [
        "810\n(2 undelivered)",
        "810",
    ]


def test_each_wind_has_its_own_smallest_fleet():
    vary = {"wind.speed_ms": [0, 12], "truck.count": [1, 2, 3]}
    study = gotplan.what_if(star(), vary=vary, grid=True, deadline=900, **QUICK)
    assert list(study.fleets["trucks"]) == [1, 3]
    assert "from the west" in study.grid["note"][0]


def test_the_winds_direction_is_swept():
    instance = star({"mode": "drone"}, wind={"speed_ms": 2, "from_deg": 0})
    study = gotplan.what_if(instance, vary={"wind.from_deg": [45, 90]}, **QUICK)
    along, slanting = 800 / 0.96, 800 * math.sqrt(0.98) / 0.96
    assert list(study.scenarios["got_s"] - 10) == pytest.approx([along, slanting, along])


@pytest.mark.parametrize("seed", range(6))
def test_every_cell_has_its_optimum(seed):
    vary = {"truck.count": [1, 2], "truck.drones": [0, 1], "remote_depot.drones": [1]}
    study = gotplan.what_if(tiny_fleet_instance(seed), vary=vary, grid=True, partial=True, **QUICK)
    for name, result in study.results.items():
        problem = gotplan.prepare(study.instances[name])
        assert gotplan.evaluate(problem, result, partial=True).got_s == result.got_s
        assert (len(result.left_out), result.got_s) == pytest.approx(brute_force_partial(problem))


@pytest.mark.slow
def test_one_more_truck_never_looks_worse():
    instance = gotplan.generate(12, preset="day", seed=1, window_s=7200, truck={"count": 1})
    vary = {"truck.count": [1, 2, 3]}
    study = gotplan.what_if(instance, vary=vary, method=f"{__name__}:stubborn", workers=1)
    assert list(study.scenarios["change_s"] <= 0) == [True] * 4


def test_scenarios_without_a_plan_and_partial_ones():
    instance = star({"latest_s": 500, "mode": "truck"}, truck=FIGURES["truck"] | {"count": 3})
    asked = {"vary": {"truck.count": [2]}, "deadline": 900, **QUICK}
    _, whole = gotplan.what_if(instance, **asked).scenarios.to_dict("records")
    assert math.isnan(whole["got_s"])
    assert "that delivers every parcel, but there is one without" in whole["note"]
    study = gotplan.what_if(instance, partial=True, **asked)
    _, part = study.scenarios.to_dict("records")
    assert (part["left_out"], part["got_s"], part["meets_deadline"]) == (1, 810, False)
    assert math.isnan(part["change_s"])
    assert list(study.fleets["scenario"]) == ["as given"]
    assert "1 left out" in study.plot_maps().axes[0].get_title()


@pytest.mark.slow
def test_a_proof_names_the_instance_that_it_holds_for():
    study = gotplan.what_if(valley(), rank=True, method="milp", workers=1)
    choice = gotplan.choose_sites(street("PQ"), ["A", "Z"], 2, method="milp", workers=1)
    for each in (study, choice):
        for name, result in each.results.items():
            assert result.status == "optimal"
            assert result.instance_digest == each.instances[name].digest()


def test_drones_come_and_go_with_a_remote_depot():
    turned = gotplan.what_if(valley(), turn={"H": "remote_depot"}, turn_drones=1, **QUICK)
    instance = turned.instances["H as remote depot"]
    study = gotplan.what_if(instance, close="H", turn={"H": "hub"}, **QUICK)
    assert [each.replace().nodes[1].drones for each in study.instances.values()] == [1, None, None]


def test_the_command_shows_a_grid(cli, tmp_path):
    gotplan.save(star(start="08:00"), file := tmp_path / "star.json")
    asked = ["what-if", file, "--deadline", "8:20", "--iterations", 1, "--workers", 1]
    assert [row["trucks"] for row in cli(*asked, "--json").json["fleets"]] == [1]
    asked += ["--vary", "truck.count=1..2", "--vary", "depot.drones=0,unlimited", "--grid"]
    done = cli(*asked, "--out", tmp_path / "t.csv", "--figure", tmp_path / "f.svg")
    assert ["1", "08:40:30", "08:13:30", "*"] in [line.split() for line in done.out.splitlines()]
    assert "no no-fly zones" in done.err
    assert "08:13:30 *" in (tmp_path / "f.svg").read_text()
    assert (tmp_path / "t.csv").read_text().startswith("truck.count,depot.drones,scenario")


@pytest.mark.parametrize(("drones", "turns"), [(None, 1), (1, 2)])
def test_a_new_depot_has_the_drones_that_it_is_given(drones, turns):
    places = {"D": (0, 0), "A": (20000, 0), "P": (20000, 9900), "Q": (20000, -9900)}
    fields = {
        "drone": FIGURES["drone"] | {"range_s": 2000},
        "truck": {"speed_kmh": 36, "drones": 1},
    }
    day = sketch(places, "D-A", "PQ", **fields)
    choice = gotplan.choose_sites(day, ["A"], 1, drones=drones, **QUICK)
    assert choice.mean_got_s == pytest.approx(2020 + 40 + turns * 1990)
    assert any("--drones" in note for note in choice.notes) == (drones is None)
    assert math.isnan(choice.steps["gain_s"][1])  # no parcel was served before


def test_a_hub_that_loses_its_flights_is_not_chosen():
    day = street("PQ", kinds={"A": "hub"})
    choice = gotplan.choose_sites(day, ["A", "B"], 1, drones=0, **QUICK)
    assert (choice.open, choice.unserved) == (("B",), 0)
    assert choice.notes == ('opening "B" changes nothing: no parcel is in its range',)
    assert gotplan.choose_sites(day, ["A"], 1, drones=0, **QUICK).unserved == 2


def test_sets_are_ranked_by_what_their_partial_plans_deliver():
    # M reaches three of the parcels and B two, but the truck launches only two at a stop.
    day = street("QRSU", truck={"speed_kmh": 36, "max_launches": 2}, start="08:00")
    choice = gotplan.choose_sites(day, ["M", "B"], 1, kind="hub", partial=True, **QUICK)
    missed = {row.open: (row.unserved, row.left_out) for row in choice.tried.itertuples()}
    assert missed == {(): (4, 0), ("M",): (1, 1), ("B",): (2, 0)}
    assert choice.open == ("M",)  # which delivers as many, and is nearer
    assert choice.days["done_at"][0].startswith("09:")
    assert "1 left out" in choice._repr_html_()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gotplan.choose_sites(street(), 1, ["A"]), "the candidates come first"),
        (lambda: gotplan.choose_sites(street(), ["p"], 1), 'a parcel, at the node "P"'),
        (lambda: gotplan.choose_sites(street(), "A", 1, kind="hub", drones=1), "a hub has none"),
        (lambda: gotplan.choose_sites(gotplan.Result(), "A", 1), "a plan is given where"),
        (lambda: gotplan.what_if(star(), vary={"trucks": [2]}), "use truck.count"),
        (lambda: gotplan.what_if(star(), turn="P"), "give each site its kind"),
        (lambda: gotplan.what_if(star(), turn_drones=1), "no site is turned"),
        (lambda: gotplan.what_if(star(), vary={"truck.count": [1]}, grid=True), "two figures"),
        (lambda: gotplan.what_if(star(), vary={"depot.drones": [1.5]}), "depot.drones"),
        (lambda: gotplan.what_if(star(), vary={"wind.from_deg": [0]}), "has no wind"),
        (lambda: gotplan.what_if(star(), vary={"service_s": range(2000)}), "too many"),
    ],
)
def test_mistaken_arguments_are_recognised(call, message):
    with pytest.raises(gotplan.InputError, match=message):
        call()

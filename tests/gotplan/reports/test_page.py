import re
from html import unescape

import pytest

import gotplan
from gotplan import InputError, Instance
from instances.evaluation.naming import assignment_of
from tests.gotplan.reports.samples import HOSTILE, by, fleet_day, hill, plane_at, small
from tests.strategies import tiny_instance
from tests.support import FLEET_VALUES, case, fleet_case, fleet_plan, plan_path


def words(path):
    """What a reader sees."""
    html = re.sub(r"<(style|script)>.*?</\1>", "", path.read_text(), flags=re.DOTALL)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def test_the_page_has_the_headline_the_schedule_and_the_pools(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("report", "paper", plan_path("paper"), "--start", "22:00").status == 0
    text = words(tmp_path / "paper.html")
    assert (
        "The plan ends with the return of the truck . All is done at 02:19:50 +1d GOT 4:19:50"
        in text
    )
    assert "Trucks needed 1 2 parcels, 138.2 km Drones needed 11" in text and "Gap" not in text
    assert "3 at depot 0, 3 at remote depot 2" in text and "not a flight authorisation" in text
    assert "1 2 remote depot 22:35:51 0:03:00 22:38:51 23:27:29 2, 3, 12" in text
    assert "13 at 21 01:27:36 +1d drone from 8 drone from 8 , 10" in text


def test_the_page_names_the_deciding_depot_and_the_unserved(tmp_path):
    data, plan = small()
    gotplan.report(Instance(**data), plan, path := tmp_path / "a.html")
    assert "the last drone of depot D (start)" in words(path)
    assert "in unserved off the road, and it is inside a no-fly zone" in words(path)


def test_the_page_shows_a_bound_and_the_search(tmp_path):
    steps = (gotplan.Progress(seconds=1, got_s=15589.74, bound_s=14030.766),)
    run = {"method": "milp", "bound_s": 14030.766, "seconds": 2, "convergence": steps}
    run["instance_digest"] = case("paper").instance.digest()
    result = gotplan.evaluate(case("paper"), plan_path("paper")).model_copy(update=run)
    gotplan.report(case("paper"), result, path := tmp_path / "a.html")
    assert "Gap 10.00%" in words(path) and "Best plan: 15,589.7 s Bound: 14,030.8 s" in words(path)


def test_a_matrix_without_positions_has_all_but_a_map(tmp_path):
    instance = Instance(
        nodes=[{"id": "D", "kind": "depot"}, {"id": "A"}],
        drive_matrix={"nodes": ["D", "A"], "time_s": [[0, 100], [200, 0]]},
        parcels=[{"id": "p", "node": "A", "drone": False}],
    )
    plan = {"route": ["D", "A", "D"], "assignment": {"p": by("truck", "A")}}
    gotplan.report(instance, plan, path := tmp_path / "a.html")
    assert "There is no map" in words(path) and "GOT 0:06:00" in words(path)
    with pytest.raises(InputError, match="x and y"):
        gotplan.plot_map(instance, plan)
    with pytest.raises(InputError, match="x and y"):
        gotplan.export(instance, plan, tmp_path / "a.geojson")


@pytest.mark.parametrize("crs", [None, "EPSG:4326"])
def test_a_day_with_nothing_to_do(tmp_path, crs):
    problem = gotplan.prepare(
        Instance(crs=crs, nodes=[{"id": "D", "x": 5, "y": 5, "kind": "depot"}])
    )
    plan = {"route": ["D", "D"], "assignment": {}}
    gotplan.report(problem, plan, path := tmp_path / "a.html")
    assert "GOT 0:00:00" in words(path)
    gotplan.export(problem, plan, path := tmp_path / "a.csv", table="parcels")
    assert path.read_text().startswith("parcel,node,")
    gotplan.export(problem, plan, path := tmp_path / "a.geojson")
    assert path.read_text().count('"Point"') == 3
    assert gotplan.plot_map(problem, plan).get_xlim()[0] < 5
    assert gotplan.plot_gantt(problem, plan).get_xlim()[1] > 0


@pytest.mark.parametrize("seed", range(25))
def test_any_plan_has_a_page_and_a_map_file(tmp_path, seed):
    """Each parcel takes its last option, without the caps and orders that might forbid that."""
    given = tiny_instance(seed)
    nodes = [node.model_copy(update={"max_launches": None}) for node in given.nodes]
    problem = gotplan.prepare(given.replace(nodes=nodes, truck={}, visit_order=()))
    options = zip(problem.parcel_ids, problem.options.first[1:] - 1, strict=True)
    assignment = {parcel: assignment_of(problem, option) for parcel, option in options}
    stops = sorted({way.stop for way in assignment.values()} - {"n0"})
    plan = gotplan.Plan(route=("n0", *stops, "n0"), assignment=assignment)
    gotplan.report(problem, plan, page := tmp_path / "a.html")
    gotplan.export(problem, plan, features := tmp_path / "a.geojson")
    assert not re.search(r"\b(nan|inf|None)\b", page.read_text())
    assert features.read_text().count('"layer": "parcel"') == len(given.parcels)


def test_an_input_is_never_overwritten(tmp_path):
    (plan := tmp_path / "plan.json").write_bytes(plan_path("paper").read_bytes())
    with pytest.raises(InputError, match="is an input"):
        gotplan.report("paper", plan, plan)


def test_a_page_has_a_pages_suffix(tmp_path):
    for keyword in ("path", "sheets"):
        with pytest.raises(InputError, match=r"one of \.html"):
            gotplan.report(case("paper"), plan_path("paper"), **{keyword: tmp_path / "a.pdf"})
    assert not list(tmp_path.iterdir())


def test_a_fleets_page(tmp_path):
    instance, plan = fleet_day(wind={"speed_ms": 0.001, "from_deg": 270})
    gotplan.report(instance, plan, path := tmp_path / "a.html", partial=True)
    for expected in (
        "All is done at 08:41:00",
        "Trucks needed 2 of 3",
        "Not delivered 1 of 5 parcels",
        "This instance has no no-fly zones",
        "a wind of 0.001 m/s from 270°",
        "big at A 9 kg left out at best, by truck",
        "Truck 1 1 1 8 kg of 10 kg 0 12.0 km 0:20:00 08:41:00 0:20:00",
        "Truck 3 stays at the depot",
        "The plan needs 2 drones: 1 at depot D, 1 on truck 2.",
        "Depot D, drone 1 2 d2 08:13:00 08:15:00 08:18:00",
        "a at A Name Ann <b> phone +423 007",
        "8 kg 08:30 to 09:00 08:30:00 waits 0:20:00 08:31:00 truck 1, stop 1",
    ):
        assert expected in words(path)


def test_a_start_that_moves_the_windows_says_so(tmp_path):
    for start, moved in (("8:00 am", False), ("07:15", True)):
        gotplan.report(*fleet_day(), path := tmp_path / "a.html", start=start, partial=True)
        assert ("each is shown 45 min earlier" in words(path)) == moved
    assert "07:45 to 08:15" in words(path)


def test_the_crews_sheets(tmp_path):
    instance, plan = fleet_day(plane_at(9.5, 47))
    gotplan.report(instance, plan, sheets=(path := tmp_path / "a.html"), partial=True)
    sheets = re.split("fleet (?=Truck|Drones of|At the depot)", words(path))[1:]
    first, second, depot, on_truck, rest = sheets
    assert "Loading list 1 parcel, 8 kg of 10 kg" in first and "a stop 1, 8 kg" in first
    assert "08:30:00 hand over a · 8 kg · window 08:30 to 09:00" in first and "+423 007" in first
    assert "08:05:00 launch drone 1 with h , home 08:10:00" in second
    assert "08:13:00 1 2 08:15:00 08:18:00 d2" in depot and "mission D_drone1_turn02_d2" in depot
    assert "08:05:00 H stop 1" in on_truck and "big at A 9 kg left out" in rest
    assert all("not a flight authorisation" in sheet for sheet in sheets[:-1])
    assert 'href="geo:47.000000,9.500000"' in path.read_text() and "Ann <b>" not in path.read_text()


def test_ids_stay_text_on_the_sheets(tmp_path):
    data, plan = small(HOSTILE)
    gotplan.report(Instance(**data), plan, sheets=(path := tmp_path / "a.html"))
    assert not re.search("<script|<img", path.read_text()) and HOSTILE[2] in words(path)


def test_terrain_gives_the_relief_and_each_flights_profile(tmp_path):
    instance, plan = fleet_day(plane_at(9.5, 47), terrain=hill(9.5, 47))
    gotplan.report(instance, plan, path := tmp_path / "a.html", partial=True)
    assert path.read_text().count('class="profile"') == 3 and "data:image/jpeg" in path.read_text()
    assert re.search(
        r"Ground, 500 to (89\d|900) m.* 900 m to \d+ m, flying up to 900 m", words(path)
    )


@pytest.mark.parametrize("name", [name for name in FLEET_VALUES if name.startswith("mixed-6")])
def test_any_fleets_plan_has_a_page_and_sheets(tmp_path, name):
    result = gotplan.evaluate(fleet_case(name), fleet_plan(name), partial=True)
    gotplan.report(fleet_case(name), result, tmp_path / "a.html", sheets=tmp_path / "b.html")
    for page in tmp_path.iterdir():
        assert not re.search(r"\b(nan|inf|None)\b", page.read_text())
        assert {*result.assignment, *result.left_out, *result.unserved} <= {*words(page).split()}

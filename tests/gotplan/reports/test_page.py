import re
from html import unescape

import pytest

import gotplan
from gotplan import InputError, Instance
from instances.evaluation.naming import assignment_of
from tests.gotplan.reports.samples import by, small
from tests.strategies import tiny_instance
from tests.support import case, plan_path


def words(path):
    """What a reader sees."""
    html = re.sub(r"<(style|script)>.*?</\1>", "", path.read_text(), flags=re.DOTALL)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def test_the_page_has_the_headline_the_schedule_and_the_pools(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("report", "paper", plan_path("paper"), "--start", "22:00").status == 0
    text = words(tmp_path / "paper.html")
    assert "done at 02:19:50 +1d . GOT is decided by the truck" in text
    assert "GOT 4:19:50 15,589.7 s" in text and "By truck 138.2 km 2 parcels" in text
    assert "1 2 remote depot 22:35:51 0:03:00 22:38:51 23:27:29 2, 3, 12" in text
    assert "13 21 01:27:36 +1d drone from 8 4 13.6 km drone from 8 , 10" in text


def test_the_page_names_the_deciding_depot_and_the_unserved(tmp_path):
    data, plan = small()
    gotplan.report(Instance(**data), plan, path := tmp_path / "a.html")
    assert "the last drone of depot D (start)" in words(path)
    assert "in in off the road, and it is inside a no-fly zone" in words(path)


def test_the_page_shows_a_bound_and_the_search(tmp_path):
    steps = (gotplan.Progress(seconds=1, got_s=15589.74, bound_s=14030.766),)
    run = {"method": "milp", "bound_s": 14030.766, "seconds": 2, "convergence": steps}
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

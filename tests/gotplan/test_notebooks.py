"""Instances and results in a notebook, their frames, and the package's examples."""

import nbformat
import pytest
from nbclient import NotebookClient

import gotplan
from gotplan.cli import main
from tests.support import ROOT, fleet_case, fleet_plan


@pytest.fixture(scope="module")
def published():
    return gotplan.evaluate("paper", ROOT / "examples/paper-published.json")


def test_the_frames_of_the_papers_plan(published):
    stops, parcels, flights = map(published.frame, ("stops", "parcels", "flights"))
    assert stops.stop.tolist() == ["0", "2", "13", "12", "8", "7", "0"]
    assert stops.stop_number.tolist() == list(range(7))
    assert stops.arrival_s[4] == pytest.approx(11541.5, abs=0.3)
    assert (stops.by_truck.sum(), stops.by_drone.sum()) == (2, 11)
    assert parcels["mode"].value_counts().to_dict() == {"drone": 11, "truck": 2}
    assert flights.truck.isna().tolist() == (flights.stop == "0").tolist()
    assert flights.drone_home_s.max() == pytest.approx(stops.last_drone_home_s.max())


def test_the_frames_of_a_fleet_that_leaves_parcels_out():
    result = gotplan.evaluate(fleet_case("trucks-6-3"), fleet_plan("trucks-6-3"), partial=True)
    stops, parcels, trucks = map(result.frame, ("stops", "parcels", "trucks"))
    assert stops.groupby("truck").arrival_s.max().tolist() == trucks.back_s.tolist()
    assert (stops.stop_number == 0).sum() == len(trucks) > 1
    assert len(parcels) == 6
    left_out = parcels[parcels["mode"] == "left_out"]
    assert dict(zip(left_out.parcel, left_out.reason, strict=True)) == result.left_out != {}


@pytest.mark.parametrize("table", ["stops", "parcels", "flights", "trucks"])
def test_a_result_without_a_plan_has_the_same_columns(published, table):
    empty = gotplan.Result(status="unknown").frame(table)
    assert (len(empty), list(empty)) == (0, list(published.frame(table)))


def test_an_unknown_table(published):
    with pytest.raises(gotplan.InputError, match="choose from stops, parcels, flights, trucks"):
        published.frame("drones")


def test_large_things_display_briefly_and_names_stay_text():
    day = gotplan.generate(500, preset="day", window_s=3600).replace(name="<script>")
    for shown in (day, gotplan.evaluate(day, day.meta["plan"]), gotplan.Result(name="<script>")):
        assert len(repr(shown)) < 100
        assert len(shown._repr_html_()) < 2500
        assert "&lt;script&gt;" in shown._repr_html_()


def test_the_examples_are_written_and_replace_nothing(tmp_path, capsys):
    (tmp_path / "own_router.py").write_text("mine")
    with pytest.raises(SystemExit, match="0"):
        main(["examples", str(tmp_path)])
    assert (tmp_path / "own_router.py").read_text() == "mine"
    assert "own_router.py differs from the example, and is kept" in capsys.readouterr().err
    for name in ("region/hill.hgt.zip", "tutorial.ipynb"):
        assert (tmp_path / name).read_bytes() == (ROOT / "examples" / name).read_bytes()


@pytest.mark.slow
def test_the_tutorial_runs_in_a_fresh_kernel_and_shows_its_figures(tmp_path):
    notebook = nbformat.read(ROOT / "examples/tutorial.ipynb", as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            kinds = [kind for output in cell.outputs for kind in output.get("data", ())]
            assert kinds.count("image/png") == int(".plot" in cell.source)
    assert "15,589.74 s" in notebook.cells[3].outputs[-1].data["text/html"]

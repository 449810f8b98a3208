import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from matplotlib import rcParams
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist

import gotplan
from gotplan import InputError, Instance, Result
from gotplan.reports import plot_history
from gotplan.reports.drawing.gantt import lanes
from gotplan.reports.drawing.scene import scene_of
from gotplan.reports.drawing.style import new_figure, save_figure
from gotplan.reports.view import view_of
from tests.gotplan.reports.samples import (
    HOSTILE,
    by,
    fleet_day,
    hill,
    on_globe,
    plane_at,
    small,
    square,
)
from tests.support import case, fleet_case, fleet_plan, plan_path


def scene(instance, plan):
    day = view_of(instance, plan, partial=True)
    return scene_of(day.problem, day)


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, gotplan.reports; print({'matplotlib', 'pandas', 'numpy'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_map_is_drawn_on_given_axes_in_the_instances_coordinates():
    ax = new_figure(8, 8).add_subplot()
    assert gotplan.plot_map(case("paper"), plan_path("paper"), ax=ax) is ax
    lines = {drawn.get_gid(): drawn.get_segments() for drawn in ax.collections}
    assert (len(lines["truck"]), len(lines["flight"])) == (6, 11)
    numbers = {text.get_text(): text.get_position() for text in ax.texts}
    assert numbers["1"] == (22200.5, -2246.434) and numbers.keys() >= set("12345")


def test_an_instance_has_a_map_without_a_plan():
    ax = gotplan.plot_map(Instance(**small()[0]))
    labels = [text.get_text() for text in ax.get_legend().texts]
    assert labels == ["Road", "No-fly zone", "Unserved", "Depot", "Parcel"]


@pytest.mark.parametrize("centre", [(10, 60), (179.95, -17)])
def test_a_map_of_degrees_is_true_to_scale(centre):
    data, plan = small()
    planar = scene(Instance(**data), plan)
    assert scene(on_globe(data, plane_at(*centre)), plan).size_m == pytest.approx(
        planar.size_m, rel=0.01
    )


def test_what_is_far_away_is_cropped():
    data, plan = small()
    data["nodes"] += [{"id": "lost", "x": 5e6, "y": 0}, {"id": "too", "x": 6e6, "y": 0}]
    data["roads"].append({"from": "lost", "to": "too"})
    data["parcels"].append({"id": "lost", "node": "lost"})
    data["zones"]["features"] += [square(-1e6, 5000, 1e6, 1e6), square(1e6, 0, 2e6, 1)]
    shown = scene(Instance(**data), plan)
    assert (shown.far_marks, len(shown.roads), len(shown.zones)) == (1, 1, 2)
    assert shown.size_m.max() < 25_000 and shown.zones[1].shape.bounds[2] < 50_000


def test_numbers_that_have_room_never_overlap():
    shown = scene(case("region-200-0"), plan_path("region-200-0"))
    points, room = np.array([mark.at for mark in shown.marks]), shown.room_m()[0]
    for needed in (1000, 5000, 20000):
        assert pdist(points[room >= needed]).min() >= needed
    assert all(metres > 0 for mark, metres in zip(shown.marks, room, strict=True) if mark.number)


def test_arrows_point_the_way_that_the_truck_drives():
    data, plan = small()
    del data["roads"][0]["via"]
    arrows = scene(Instance(**data), plan).arrows
    assert arrows[:, 2].tolist() == [90, 90, -90, -90]
    assert arrows[0, 1] < arrows[1, 1] and arrows[2, 1] > arrows[3, 1]


def forty_depots():
    names = [f"r{n}" for n in range(40)]
    nodes = [{"id": "D", "x": -900, "y": 0, "kind": "depot"}, {"id": "far", "x": 0, "y": 9000}]
    nodes += [{"id": r, "x": n * 500, "y": 0, "kind": "remote_depot"} for n, r in enumerate(names)]
    instance = Instance(
        nodes=nodes,
        roads=[{"from": a, "to": b} for a, b in pairwise(["D", *names])],
        parcels=[{"id": name, "node": "far"} for name in names],
    )
    return instance, {"route": ["D", *names, "D"], "assignment": {r: by("drone", r) for r in names}}


@pytest.mark.parametrize("name", ["paper", "town-20-1", "region-200-0", None])
def test_gantt_bars_never_overlap_and_end_at_got(name):
    day = view_of(*((case(name), plan_path(name)) if name else forty_depots()))
    rows = lanes(day)
    assert 1 < len(rows) <= 32
    assert max(bar.end_s for lane in rows for bar in lane.bars) == pytest.approx(day.got_s)
    assert sum(bar.end_s - bar.begin_s for bar in rows[0].bars) == pytest.approx(day.result.cvt_s)
    for lane in rows:
        assert all(one.end_s <= then.begin_s + 1e-6 for one, then in pairwise(lane.bars))


def test_ids_are_not_read_as_formulas(tmp_path):
    data, plan = small(HOSTILE[::-1])
    save_figure(gotplan.plot_gantt(Instance(**data), plan, start="08:00"), tmp_path / "a.svg")
    assert "08:30" in (tmp_path / "a.svg").read_text()


def test_convergence_steps_to_the_end_of_the_run():
    steps = [(0.1, None, 0), (1, 900, 0), (2, 800, 700)]
    fields = ("seconds", "got_s", "bound_s")
    result = Result(seconds=5, convergence=[dict(zip(fields, s, strict=True)) for s in steps])
    plan, bound = (line.get_xydata().tolist() for line in gotplan.plot_convergence(result).lines)
    assert (plan, bound) == ([[1, 900], [2, 800], [5, 800]], [[2, 700], [5, 700]])


def test_history_shows_genes_where_they_were_kept():
    records = [
        {
            "generation": n,
            "best_got_s": 90 - n,
            "mean_got_s": None,
            "new_rate": 0.5,
            "genes": [n, 1],
        }
        for n in range(3)
    ]
    got, rate, genes, _ = plot_history(Result(history=records)).axes
    assert got.lines[1].get_ydata().tolist() == [90, 89, 88]
    assert rate.lines[0].get_ydata().tolist() == [0.5] * 3
    assert genes.images[0].get_array().tolist() == [[0, 1, 2], [1, 1, 1]]
    assert len(plot_history(Result(history=[{"generation": 0, "best_got_s": 1}])).axes) == 2
    with pytest.raises(InputError, match=r"history\[0\]"):
        plot_history(Result(history=[{"generation": "first"}]))


@pytest.mark.parametrize(
    ("name", "mark"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")]
)
def test_the_command_writes_a_figure_alone(cli, tmp_path, monkeypatch, name, mark):
    monkeypatch.chdir(tmp_path)
    assert cli("report", "paper", plan_path("paper"), "--map", name).status == 0
    [written] = tmp_path.iterdir()
    assert written.read_bytes().startswith(mark)


@pytest.mark.parametrize(
    ("option", "name", "cause"),
    [
        ("--map", "a.jpg", "one of .png, .svg, .pdf"),
        ("--out", "a.pdf", "one of .html"),
        ("--convergence", "a.png", "no convergence"),
        ("--history", "a.png", "no generations"),
    ],
)
def test_a_figure_that_cannot_be_made_is_refused(cli, tmp_path, option, name, cause):
    done = cli("report", "paper", plan_path("paper"), option, tmp_path / name)
    assert done.status == 2 and cause in done.err and not list(tmp_path.iterdir())


def test_each_truck_has_a_colour_and_each_site_a_name():
    ax = gotplan.plot_map(*fleet_day(), partial=True)
    colours = {drawn.get_gid(): tuple(drawn.get_color()[0]) for drawn in ax.collections}
    assert colours["truck 1"] != colours["truck 2"] and "truck 3" not in colours
    assert sorted(text.get_text() for text in ax.texts) == ["1", "1", "1 km", "Depot D", "Hub H"]
    marks = {mark.symbol: mark.at.tolist() for mark in scene(*fleet_day()).marks}
    assert (marks["stop"], marks["truck_parcel"]) == ([6000, 0], [6000, 150])
    assert marks["left_out"] == [6000, 0]


def test_the_relief_lies_under_the_map_and_is_lit_from_the_north_west():
    terrain = hill(9.5, 47) | {"heights_m": [[0, 0, 0], [0, 900, 0], [0, 0, 0]]}
    terrain |= {"west": 9.45, "north": 47.05, "step_x": 0.05, "step_y": 0.05}
    ax = gotplan.plot_map(fleet_day(plane_at(9.5, 47), terrain=terrain)[0])
    [image] = ax.images
    assert image.get_extent() == pytest.approx([9.45, 9.55, 46.95, 47.05])
    light = image.get_array().sum(axis=2)
    assert light[300, 200] > light[-300, -200] + 0.2


def test_the_gantt_chart_has_each_real_drone_with_its_windows_and_waiting():
    rows = {lane.label: lane for lane in lanes(view_of(*fleet_day(), partial=True))}
    assert list(rows) == ["Truck 1", "Truck 2", "Truck 2, drone 1", "Truck 3", "Depot D, drone 1"]
    for label, idle, window in (
        ("Truck 1", (600, 1800), ("a", 1800, 2460, 1800, 0)),
        ("Depot D, drone 1", (300, 780), ("d2", 900, 2460, 900, 0)),
    ):
        assert [bar[1:3] for bar in rows[label].bars if bar.activity == "idle"] == [idle]
        assert rows[label].windows == [window]
    ax = gotplan.plot_gantt(*fleet_day(), partial=True)
    assert [drawn.get_gid() for drawn in ax.collections].count("windows") == 2
    assert ax.get_xticklabels()[0].get_text() == "08:00"


@pytest.mark.parametrize("name", ["drones-15-0", "mixed-10-0", "windows-15-1", "planted-town-50-0"])
def test_a_fleets_bars_follow_one_another(name):
    day = view_of(fleet_case(name), fleet_plan(name))
    for lane in lanes(day):
        assert all(bar.begin_s <= bar.end_s + 1e-6 <= day.got_s + 1e-3 for bar in lane.bars)
        assert all(one.end_s <= then.begin_s + 1e-6 for one, then in pairwise(lane.bars))


def test_a_figure_shows_itself_in_a_notebook_and_embeds_no_type_3_font(tmp_path):
    figure = gotplan.plot_map(Instance(**small()[0])).figure
    assert figure._repr_png_()[:4] == figure.axes[0]._repr_png_()[:4] == b"\x89PNG"
    figure.savefig(tmp_path / "a.pdf")
    (foreign := Figure()).suptitle("made by the user")
    save_figure(foreign, tmp_path / "b.pdf")
    for pdf in map(Path.read_bytes, tmp_path.iterdir()):
        assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    assert rcParams["pdf.fonttype"] == 3

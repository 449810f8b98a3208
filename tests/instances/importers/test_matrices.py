"""Routing engines' matrices, and tables of times."""

import pytest

import gotplan
from gotplan import InputError
from tests.instances.importers.samples import write

POINTS = [[10.0, 50.0], [10.1, 50.0], [10.1, 50.1], [10.05, 50.02]]
NO = None
TIMES = [[0, 600, 1100, NO], [660, 0, 900, NO], [1200, 960, 0, NO], [NO, NO, NO, 0]]
METRES = [[0, 8000, 15000, NO], [8000, 0, 12000, NO], [15000, 12000, 0, NO], [NO, NO, NO, 0]]
KM = [[cell and cell / 1000 for cell in row] for row in METRES]
SITES = "id,lon,lat\nD,10.0,50.0"
PARCELS = "id,lon,lat\nA,10.1,50.0003\nB,10.1,50.1\nC,10.05,50.02"
WAYPOINTS = [{"location": point, "distance": 0} for point in POINTS]
LOCATIONS = [{"lon": x, "lat": y} for x, y in POINTS]
CELLS = [
    [{"from_index": a, "to_index": b, "time": TIMES[a][b], "distance": KM[a][b]} for b in range(4)]
    for a in range(4)
]
OSRM = {"code": "Ok", "durations": TIMES, "distances": METRES}
OSRM |= {"sources": WAYPOINTS, "destinations": WAYPOINTS}
ANSWERS = {
    "OSRM": OSRM,
    "Valhalla": {"sources_to_targets": CELLS, "sources": LOCATIONS, "targets": LOCATIONS},
    "Valhalla, concise": {"sources_to_targets": {"durations": TIMES, "distances": KM}},
    "openrouteservice": {"durations": TIMES, "distances": KM, "sources": [*WAYPOINTS[:3], None]}
    | {"metadata": {"query": {"units": "km"}}},
    "GraphHopper": {
        "times": [*TIMES[:3], [float("nan"), float("inf"), NO, 0]],
        "distances": METRES,
        "info": {},
    },
    "GraphHopper, batch": {"status": "finished", "solution": {"times": TIMES, "distances": METRES}},
}


def imported(folder, name, matrix, sites=SITES, parcels=PARCELS, **options):
    files = {name: matrix, "sites.csv": sites, "parcels.csv": parcels}
    paths = [write(folder, *file) for file in files.items()]
    instance, account = gotplan.import_instance(*paths, **options)
    account.warnings[:] = [text for text in account.warnings if "no airspace" not in text]
    return instance, account


def drive_s(instance, *ends):
    node = {parcel.id: parcel.node for parcel in instance.parcels} | {"D": "D"}
    return gotplan.prepare(instance).shell_graph()[node[ends[0]]][node[ends[1]]]["time_s"]


def times_of(instance):
    return [drive_s(instance, *pair) for pair in ("DA", "AB", "BD")]


def table(corner, unit=1, figures=TIMES, none="null"):
    rows = [
        ",".join([name, *(none if cell is None else str(cell / unit) for cell in row)])
        for name, row in zip("DABC", figures, strict=True)
    ]
    return "\n".join([f"{corner},D,A,B,C", *rows])


def tour(instance):
    assignment = {name: {"mode": "truck", "stop": name} for name in "AB"}
    assignment["C"] = {"mode": "drone", "stop": "D"}
    return gotplan.evaluate(instance, {"route": list("DABD"), "assignment": assignment})


@pytest.mark.parametrize("engine", ANSWERS)
def test_an_engines_answer_goes_straight_in(tmp_path, engine):
    instance, account = imported(tmp_path, "matrix.json", ANSWERS[engine])
    result = tour(instance)
    assert (result.cvt_s, result.truck_m) == (600 + 900 + 1200 + 120, 35000)
    assert gotplan.prepare(instance).parcel_positions[0].tolist() == [10.1, 50.0003]
    assert account.warnings == ['parcels off the road, so for drones only: "C"']


def test_places_find_their_rows_by_position_by_order_or_by_number(tmp_path):
    shuffled = "id,lon,lat\nB,10.1,50.1\nfar,10.2,50.2\nA,10.1,50.0003"
    numbered = "id,node,lon,lat\nB,2,10.1,50.1\nA,1,10.1,50"
    for answer, sites, parcels in (
        (OSRM, SITES, shuffled),
        (OSRM, "id,node\nD,0", "id,node\nA,1\nB,2"),
        ({"times": TIMES}, "id,node,lon,lat\nD,0,10,50", numbered),
    ):
        assert times_of(imported(tmp_path, "m.json", answer, sites, parcels)[0]) == [600, 900, 1200]


def test_the_order_is_the_files_own_even_if_the_depot_is_not_first(tmp_path):
    sites = "id,kind,lon,lat\nH,hub,10,50\nD,depot,10.1,50"
    parcels = "id,lon,lat\nB,10.1,50.1\nC,10.05,50.02"
    instance, _ = imported(tmp_path, "m.json", {"times": TIMES}, sites, parcels)
    assert drive_s(instance, "D", "B") == 900


@pytest.mark.parametrize(
    ("name", "text", "warning"),
    [
        ("m.csv", table("time_s"), ""),
        ("m.csv", table("Drive time (min)", 60, none=""), ""),
        ("m.csv", "Minutes with traffic\n" + table("", 60), ""),
        ("times_min.csv", table("", 60), ""),
        ("durations.csv", table(""), "read as seconds"),
        ("durations.csv", table("", 60), "read as minutes"),
        ("m.csv", ",D,A,B\nD,,0:10:00,0:20:00\nA,,,0:15:00\nB,,,", ""),
    ],
)
def test_a_table_of_times(tmp_path, name, text, warning):
    instance, account = imported(tmp_path, name, text)
    assert instance.crs == "EPSG:4326"
    assert times_of(instance) == pytest.approx([600, 900, 1200])
    assert len(account.warnings) == 1 + bool(warning)
    assert warning in account.warnings[0]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (table("time_s", 60), "read as seconds, its times mean 2,"),
        (table("time_min"), "read as minutes, its times mean 0.7 km/h"),
        (table(""), "a matrix of times needs time_s"),
        (table("time_s").replace("1200.0", "20"), "1 need over 200 km/h"),
        ("from,to,time\nD,A,10\nA,B,15", "read as seconds, its times mean 2,"),
    ],
)
def test_units_are_checked_against_the_straight_lines(tmp_path, text, warning):
    assert warning in imported(tmp_path, "m.csv", text)[1].warnings[0]


@pytest.mark.parametrize("none", ["", "null"])
@pytest.mark.parametrize(("corner", "unit"), [("", 1), ("km", 1000)])
def test_lengths_with_an_unreachable_place_and_degrees_in_the_sheets(tmp_path, corner, unit, none):
    instance, _ = imported(tmp_path, "within_20km.csv", table(corner, unit, METRES, none))
    assert tour(instance).truck_m == 35000


def test_a_matrix_stands_but_a_missing_time_goes_through_other_places(tmp_path):
    text = "time_s,D,A,B\nD,0,600,1900\nA,600,0,900\nB,,900,0"
    instance, account = imported(tmp_path, "m.csv", text)
    assert instance.drive_matrix.time_s == ((0, 600, 1900), (600, 0, 900), (1500, 900, 0))
    assert "1 missing times" in account.warnings[0]


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ({"code": "TooBig", "message": "Too many table coordinates"}, "engine's error.*Too many"),
        ({"error": {"code": 6004, "message": "Over the limit"}}, "engine's error.*Over the limit"),
        ({"weights": TIMES}, "has no times"),
        ({"times": TIMES[:2]}, r"times\[0\]: has 4 entries for 2 rows"),
        ({"times": [[0, "x"], [1, 0]]}, r"times\[0\]\[1\]: should be a number"),
        ({"times": [[0, 5], [5, 0]]}, "has 2 rows for 4 sites and parcels"),
        ({"sources_to_targets": 7}, "is not a matrix"),
        (OSRM | {"destinations": WAYPOINTS[::-1]}, "sources and destinations differ"),
        ({"durations": TIMES, "sources": WAYPOINTS[1:2] * 4}, 'the depot "D"'),
    ],
)
def test_an_answer_that_cannot_be_used_says_why(tmp_path, answer, message):
    with pytest.raises(InputError, match=message):
        imported(tmp_path, "m.json", answer)

import contextlib

import pytest
from hypothesis import given, strategies as st

import gotplan
from gotplan import InputError
from instances.files.tsplib import read_tsplib

SQUARE = """NAME : square
TYPE : TSP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 30 0
3 30 40
4 0 40
EOF
"""
SETS = SQUARE.replace("TYPE : TSP", "TYPE : GTSP\nGTSP_SETS : 3").replace(
    "EOF", "GTSP_SET_SECTION\n1 1 -1\n2 2 3 -1\n3 4 -1"
)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tsplib") / "case.tsp"

    def read(text, encoding="utf-8", **options):
        path.write_bytes(text.encode(encoding))
        return read_tsplib(path, **options)

    return read


@pytest.mark.parametrize(
    ("metric", "first", "second", "distance"),
    [
        ("EUC_2D", "0 0", "1.5 2", 3),  # a half is rounded up
        ("CEIL_2D", "0 0", "1 1", 2),
        ("MAN_2D", "0 0", "1.2 -2.4", 4),
        ("MAX_2D", "0 0", "1.2 -2.6", 3),
        ("EUC_3D", "0 0 0", "2 3 6", 7),
        ("ATT", "0 0", "10 0", 4),
        ("ATT", "0 0", "30 10", 10),
        ("GEO", "0 -0.30", "0 0.30", 112),  # 30 minutes each way
        ("GEO", "10.50 7", "0 7", 1207),
    ],
)
def test_distances_are_rounded_as_tsplib_says(read, metric, first, second, distance):
    text = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1 {first}\n2 {second}"
    assert read(text).drive_matrix.time_s == ((0, distance), (distance, 0))


@pytest.mark.parametrize(
    ("layouts", "weights"),
    [
        ("FULL_MATRIX", "99 1 2 3 1 99 4 5\n2 4 99 6 3 5 6 -1"),
        ("UPPER_ROW LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_every_layout_gives_the_same_matrix(read, layouts, weights):
    for layout in layouts.split():
        head = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}"
        matrix = read(f"{head}\nEDGE_WEIGHT_SECTION\n{weights}").drive_matrix.time_s
        assert matrix == ((0, 1, 2, 3), (1, 0, 4, 5), (2, 4, 0, 6), (3, 5, 6, 0))


def test_an_atsp_file_loads_by_its_suffix_with_rows_as_origins(tmp_path):
    (path := tmp_path / "two.ATSP").write_text(
        "TYPE: ATSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
        "EDGE_WEIGHT_SECTION\n0 5\n7 0\n"
    )
    assert gotplan.load(path).drive_matrix.time_s == ((0, 5), (7, 0))


def test_got_is_the_length_of_the_tour(read):
    assignment = {node: {"mode": "truck", "stop": node} for node in "234"}
    plan = {"route": list("12341"), "assignment": assignment}
    assert gotplan.evaluate(read(SQUARE), plan).got_s == 140


def test_got_is_the_length_of_a_tour_through_one_node_of_each_set(read):
    stops = {"set-1": "1", "set-3": "4"}
    assignment = {parcel: {"mode": "drone", "stop": stop} for parcel, stop in stops.items()}
    plan = {"route": list("3143"), "assignment": assignment}
    assert gotplan.evaluate(read(SETS, depot=3), plan).got_s == 120


def test_geo_coordinates_become_longitude_and_latitude(read):
    instance = read(SQUARE.replace("EUC_2D", "GEO").replace("3 30 40", "3 30.30 -40.15"))
    assert instance.crs == "EPSG:4326"
    assert (instance.nodes[2].x, instance.nodes[2].y) == pytest.approx((-40.25, 30.5))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_file_as_people_save_it_reads_like_the_clean_one(read, encoding):
    typed = "COMMENT: Grötschel\n\n" + SQUARE.lower().replace(" : ", ":").replace(" ", "\t")
    assert read(typed.replace("\n", " \r\n"), encoding) == read(SQUARE)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (SETS, "", "the file is empty"),
        (": GTSP", ": CVRP", "line 2: TYPE: should be one of"),
        ("DIMENSION : 4", "", "DIMENSION is missing"),
        ("DIMENSION", "DIMENSON", 'did you mean "DIMENSION"'),
        ("DIMENSION : 4", "DIMENSION : 85900", "85,900 nodes is over the limit"),
        ("2 30 0", "2 3,5 0", "line 8: not a number: '3,5'"),
        ("2 30 0", "2 nan 0", "line 8: numbers must be finite"),
        ("2 30 0", "", "has 9 numbers"),
        ("2 30 0", "1 30 0", "node 2 is missing"),
        ("GTSP_SET_SECTION", "FIXED_EDGES_SECTION", "FIXED_EDGES_SECTION is not part of"),
        ("3 4 -1", "3 5 -1", "set 3 should list nodes from 1 to 4"),
        ("3 4 -1", "3 4", "should have 3 sets"),
    ],
)
def test_a_fault_is_named(read, old, new, message):
    with pytest.raises(InputError, match=rf"case\.tsp: .*{message}"):
        read(SETS.replace(old, new))


def test_an_unknown_depot_is_refused(read):
    with pytest.raises(InputError, match="from 1 to 4"):
        read(SQUARE, depot=0)


WORDS = SETS.replace("\n", " \n ").split(" ")
STRAY = [*WORDS, "", "1e12", "-1e12", "0.5", "EXPLICIT", "GEO", "MAN_3D", "\0", "٣", "EOF"]


@given(st.dictionaries(st.integers(0, len(WORDS) - 1), st.sampled_from(STRAY), max_size=3))
def test_a_damaged_file_is_refused_or_gives_a_sound_instance(read, changes):
    with contextlib.suppress(InputError):
        instance = read(" ".join(changes.get(place, word) for place, word in enumerate(WORDS)))
        assert not gotplan.prepare(instance).unserved

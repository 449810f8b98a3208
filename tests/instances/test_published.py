import math

import pytest

import gotplan

DRONES = "NUM DRONES,1\nTRUCK SPEED,2\nDRONE SPEED,5\n0\t 0 0 0\n1 3 4 0\n2 -6 8 0\n3 1 1.5 1\n"
CVRP = (
    "NAME : x\nCOMMENT : 1\nTYPE : \tCVRP\t\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\n"
    "CAPACITY : 1\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 1 1\nDEMAND_SECTION\n1 0\n2 7\n3 7\n"
    "DEPOT_SECTION\n1\n-1\nEOF\n"
)
TOURS = "three EUC_2D 99 2\r\n\r\n1 0 0\r\n2 1 1\r\n3 0 -1\r\n"
WINDOWS = "# invented\n3\n9 1 5\n2 9 3\n4 6 9\n0 1\n10 20\n0 13.5   \n# Sum of service times: 0\n"


@pytest.fixture
def load(tmp_path):
    def written(text, name="case.txt", fleet="", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return gotplan.load(f"{tmp_path / name}{fleet}")

    return written


def got(instance, routes, flown=""):
    assignment = {
        parcel.id: {"mode": "drone", "stop": instance.depot.id}
        if parcel.id in flown
        else {"mode": "truck", "stop": parcel.node}
        for parcel in instance.parcels
    }
    plan = {"routes": [list(route) for route in routes], "assignment": assignment}
    return gotplan.evaluate(instance, plan).got_s


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_depots_drone_flies_straight_and_again_while_the_truck_drives_blocks(load, encoding):
    instance = load(DRONES, encoding=encoding)
    assert [parcel.drone for parcel in instance.parcels] == [True, True, False]
    assert got(instance, ["030"], flown="12") == pytest.approx((10 + 20) / 5)
    assert got(instance, ["0310"], flown="2") == pytest.approx((2.5 + 4.5 + 7) / 2)


def test_a_fleet_after_the_name_replaces_the_files(load):
    instance = load(DRONES, fleet="#trucks=2,drones=2,drone_speed=2.5")
    assert instance.name == "case-t2-d2-v2.5"
    assert got(instance, ["030", "00"], flown="12") == pytest.approx(20 / 2.5)


def test_a_cvrp_file_gives_only_its_points_and_says_so(load, caplog):
    assert got(load(CVRP, "x.vrp", "#trucks=2"), ["121", "131"]) == 14
    assert not caplog.text
    assert got(load(CVRP, "x.vrp"), ["131"], flown="2") == 10
    assert "no demands, no capacity" in caplog.text


def test_min_max_tours_are_not_rounded_except_for_att(load):
    assert got(load(TOURS), ["121", "131"]) == pytest.approx(2 * math.sqrt(2))
    assert load("x ATT 2\n1 0 0\n2 10 0").drive_matrix.time_s[0][1] == 4


def test_the_name_gives_the_trucks_before_the_header(load, caplog):
    assert load(TOURS, "three_5.txt").truck.count == 5
    assert "ends in 2, but the file's name in 5" in caplog.text


def test_a_tour_with_windows_waits_and_keeps_them(load):
    instance = load(WINDOWS, "rc201.0")
    assert (instance.name, got(instance, ["0120"])) == ("rc201.0", 10 + 3 + 4)
    with pytest.raises(gotplan.PlanError):
        got(load(WINDOWS.replace("13.5", "12.5")), ["0120"])


@pytest.mark.parametrize(
    ("text", "fleet", "message"),
    [
        (DRONES.replace("TRUCK SPEED,2\n", ""), "", "TRUCK SPEED is missing"),
        (DRONES.replace("SPEED,2", "SPEED,0"), "", "line 2: TRUCK SPEED should be above 0"),
        (DRONES.replace("DRONE SPEED", "DRONE RANGE"), "", "line 3: the header should have"),
        (DRONES.replace("1.5 1", "1.5 2"), "", "line 7: the last number should be 0"),
        (DRONES.replace("1.5 1", "1.5"), "", "line 7: should be .* but has 3 numbers"),
        (DRONES.replace("1 3 4 0\n", ""), "", "line 5: should be node 1, not 2"),
        (DRONES, "#truck=2", 'did you mean "trucks"'),
        (CVRP.replace("1\n-1", "2\n-1"), "", "DEPOT_SECTION: should name node 1"),
        (TOURS.replace("-1", "x"), "", "line 5: not a number"),
        ("x ATT 2\n", "", "has no nodes"),
        (WINDOWS.replace("10 20\n", ""), "", "line 2: 3 nodes need .* but 13 follow"),
        (WINDOWS.replace("10 20", "20 10"), "", "line 7: the window ends before it begins"),
        (WINDOWS.replace("4 6", "4 -6"), "", "line 5: a time must not be negative"),
        ('{"nodes": [\n1 2 3', "", "line 2, column 3: not valid JSON"),
        ('"nodes": []}', "", "not valid JSON"),
        ("{}", "#trucks=2", "only for the files of published problems"),
    ],
)
def test_a_damaged_file_names_its_fault(load, text, fleet, message):
    with pytest.raises(gotplan.InputError, match=f"case.txt.*{message}"):
        load(text, fleet=fleet)

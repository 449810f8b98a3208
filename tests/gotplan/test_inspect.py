import pytest

import gotplan
from gotplan import Instance
from tests.gotplan.reports.samples import fleet_day, small

# The paper's Table 2: each item's service nodes, its own node among them if the truck can go.
TABLE_2 = {
    "1": "4 0 2 3",
    "2": "5 2 3",
    "3": "6 2 3",
    "4": "7",
    "5": "9 8",
    "6": "10 0 8 12 14",
    "7": "11 8 10 12 14",
    "8": "13",
    "9": "14 10 12",
    "10": "15 12 14",
    "11": "17 0 18",
    "12": "20 2 3",
    "13": "8 10",
}


def test_the_pools_are_the_papers(cli):
    found = cli("inspect", "paper", "--json").json
    assert {
        parcel: sorted([*pool["drone"], *[pool["node"]] * pool["truck"]])
        for parcel, pool in found["pools"].items()
    } == {parcel: sorted(nodes.split()) for parcel, nodes in TABLE_2.items()}
    assert found["sites"]["0"]["parcels"] == ["1", "6", "11"]
    assert found["pools"]["1"]["drone"]["0"]["trip_s"] == pytest.approx(3630, abs=1)


def test_unusable_sites_and_unserved_parcels_have_reasons(cli, tmp_path):
    data, _ = small(("[bold]D", "A", "B", "zone"))
    data["nodes"][2]["kind"] = data["nodes"][3]["kind"] = "hub"
    gotplan.save(Instance(**data), path := tmp_path / "a.json")
    done = cli("inspect", path)
    lines = [" ".join(line.split()) for line in done.out.splitlines()]
    assert done.status == 0
    assert {
        "B B no [bold]D",
        "[bold]D depot 2 A, B",
        "B hub 0 none: it is off the road",
        "in hub 0 none: it is inside a no-fly zone",
        "in off the road, and it is inside a no-fly zone",
    } <= set(lines)


def test_the_fleet_weights_and_windows_are_shown(cli, tmp_path):
    instance, _ = fleet_day()
    gotplan.save(instance.replace(truck={"count": 3, "drones": 0}), path := tmp_path / "a.json")
    done = cli("inspect", path)
    lines = [" ".join(line.split()) for line in done.out.splitlines()]
    assert lines[1].startswith("3 trucks, with 0 drones on board. A drone carries up to 3 kg.")
    assert {
        "a A 8 kg 08:30 to 09:00 yes",
        "D depot 1 3 d1, d2, h",
        "H hub 0 0 none: it is without drones",
    } <= set(lines)
    assert "no no-fly zones" in done.err

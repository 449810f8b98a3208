import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import gotplan
from gotplan import generate
from instances.files.loader import to_data


def test_the_day_preset_has_a_limited_fleet_whose_capacity_binds():
    instance = generate(150, preset="day")
    problem, weights = gotplan.prepare(instance), [p.weight_kg for p in instance.parcels]
    assert (instance.truck.count, instance.truck.drones, instance.depot.drones) == (2, 1, 3)
    assert {node.drones for node in instance.nodes if node.kind == "remote_depot"} == {2}
    assert np.mean(weights) == pytest.approx(3, rel=0.25)
    assert min(weights) < instance.drone.payload_kg < max(weights)
    assert sum(weights) / (2 * instance.truck.capacity_kg) == pytest.approx(0.85, abs=0.01)
    assert not problem.unserved and not problem.has_windows


def test_given_figures_replace_only_their_part_of_the_preset():
    instance = generate(9, preset="day", truck={"capacity_kg": 50}, drone={"laden_range_s": 900})
    assert (instance.truck.count, instance.truck.capacity_kg) == (2, 50)
    assert (instance.drone.payload_kg, instance.drone.laden_range_s) == (2.5, 900)


def test_a_payload_or_a_capacity_brings_weights():
    assert not any(parcel.weight_kg for parcel in generate(5).parcels)
    assert all(parcel.weight_kg for parcel in generate(5, drone={"payload_kg": 2}).parcels)


def test_an_instance_with_windows_holds_the_options_that_make_it_again():
    instance = generate(15, preset="day", truck={"drones": None}, window_s=600)
    assert generate(**instance.meta["generator"]) == instance


@settings(max_examples=40)
@given(
    parcels=st.integers(1, 30),
    seed=st.integers(0, 2**32 - 1),
    preset=st.sampled_from(["region", "town", "day"]),
    truck=st.fixed_dictionaries(
        {"count": st.integers(1, 4), "drones": st.sampled_from([None, 0, 1])}
    ),
    drone=st.sampled_from([{}, {"payload_kg": 1, "laden_range_s": 700, "preflight_s": 90}]),
    depot_drones=st.sampled_from([None, 1, 2]),
    remote_depot_drones=st.sampled_from([None, 0, 1]),
    load_share=st.sampled_from([None, 0.8]),
    off_road_share=st.sampled_from([0, 0.2]),
    window_s=st.sampled_from([1, 1000, 7200]),
)
def test_the_known_plan_keeps_the_windows_and_every_other_rule(**options):
    instance = generate(**options)
    result = gotplan.evaluate(instance, instance.meta["plan"])
    assert len(result.assignment) == options["parcels"]
    assert {p.latest_s - p.earliest_s for p in instance.parcels} == {options["window_s"]}


def test_the_known_plan_keeps_a_cap_on_launches():
    instance = generate(30, off_road_share=0.5, truck={"max_launches": 1}, window_s=900)
    assert len(gotplan.evaluate(instance, instance.meta["plan"]).assignment) == 30


def test_windows_follow_a_working_day_that_the_trucks_share():
    instance = generate(300, preset="day", window_s=7200, window_share=0.5)
    result = gotplan.evaluate(instance, instance.meta["plan"])
    opening = [parcel.earliest_s for parcel in instance.parcels if parcel.latest_s]
    assert len(opening) == 150 and all(time % 1800 == 0 for time in opening)
    assert 5 < result.got_s / 3600 < 10
    assert min(truck.back_s for truck in result.trucks) > 0.7 * result.got_s


def test_the_command_takes_the_fleets_options(cli, tmp_path):
    arguments = "--preset day --parcels 8 --trucks 3 --depot-drones 1 --window-s 3600 --start 7:30"
    assert cli("generate", *arguments.split(), "--out", tmp_path).status == 0
    wanted = generate(
        8, preset="day", truck={"count": 3}, depot_drones=1, window_s=3600, start="7:30"
    )
    assert to_data(gotplan.load(tmp_path / "day-n8-s0.json")) == to_data(wanted)

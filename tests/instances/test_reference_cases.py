import pytest

import gotplan
from tests.support import VALUES, case, plan_path, reference_got


@pytest.mark.parametrize("name", VALUES)
def test_each_reference_plan_costs_its_reference_value(name):
    result = gotplan.evaluate(case(name), plan_path(name))
    assert result.got_s == pytest.approx(reference_got(name), abs=0.01)
    assert sorted(result.unserved) == sorted(VALUES[name]["unserved"].split())


def test_the_published_plan_has_the_times_of_table_4():
    result = gotplan.evaluate("paper", plan_path("paper-published"))
    printed = {
        "arrival_s": [0, 2150.9, 7787.7, 8625.5, 11541.5, 15325.8, 16340.8],
        "wait_s": [0, 180, 60, 180, 2672.1, 60, 0],
        "departure_s": [0, 2330.9, 7847.7, 8805.5, 14213.6, 15385.8, 16340.8],
    }
    for column, times in printed.items():
        assert [getattr(v, column) for v in result.timeline] == pytest.approx(times, abs=0.3)
    homes = [result.timeline[number].last_drone_home_s for number in (0, 1, 3)]
    assert homes == pytest.approx([4530.3, 5248.7, 13281.0], abs=0.3)
    assert result.got_s == pytest.approx(16340.6, abs=0.05)


def test_the_published_plan_has_the_path_of_table_3():
    result = gotplan.evaluate("paper", plan_path("paper-published"))
    paths = [" ".join(visit.path) for visit in result.timeline]
    assert paths == ["0", "0 2", "2 0 19 12 13", "13 12", "12 10 8", "8 7", "7 0"]
    twice = {(passes.from_, passes.to) for passes in result.passes if passes.count == 2}
    assert twice == {("0", "2"), ("12", "13")}
    assert len(result.passes) == 8

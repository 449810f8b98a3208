import json

import pytest

import gotplan
from gotplan import PlanError
from gotplan.reports.view import view_of
from tests.support import case, plan_path

RUN = {
    "method": "milp",
    "status": "optimal",
    "got_s": 15589.74,
    "cvt_s": 1,
    "bound_s": 15589.74,
    "convergence": [{"seconds": 1, "got_s": 15589.74, "bound_s": None}],
}


def stored(**changes):
    return json.loads(plan_path("paper").read_text()) | RUN | changes


def test_a_run_that_fits_is_kept_and_its_costs_are_the_evaluators():
    result = view_of(case("paper"), stored()).result
    assert (result.method, result.status, len(result.convergence)) == ("milp", "optimal", 1)
    assert result.cvt_s == pytest.approx(15589.74)


@pytest.mark.parametrize(("bound", "kept"), [(None, None), (15000, 15000), (16000, None)])
def test_optimal_needs_a_bound_that_meets_the_plan(bound, kept):
    result = view_of(case("paper"), stored(bound_s=bound)).result
    assert (result.status, result.bound_s) == ("feasible", kept)


def test_a_run_on_another_instance_is_dropped(caplog):
    result = view_of(gotplan.load("paper").replace(service_s=30), stored()).result
    assert (result.method, result.bound_s, result.convergence) == ("check", None, ())
    assert result.got_s < 15589 and "not the 15,589.74 s stored" in caplog.text


def test_a_plan_that_breaks_a_rule_is_refused():
    with pytest.raises(PlanError, match="missing from the route"):
        view_of(case("paper"), stored(route=["0", "0"]))

import json

import pytest

import gotplan
from gotplan import PlanError
from gotplan.reports.view import view_of
from tests.gotplan.reports.samples import fleet_day
from tests.support import case, plan_path

RUN = {
    "method": "milp",
    "status": "optimal",
    "got_s": 15589.74,
    "cvt_s": 1,
    "instance_digest": case("paper").instance.digest(),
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


@pytest.mark.parametrize(
    "digest", [None, "0123456789abcdef", RUN["instance_digest"] + "+constraints"]
)
def test_a_proof_needs_this_instances_digest(caplog, digest):
    steps = [{"seconds": 1, "got_s": 15589.74, "bound_s": 15000}]
    result = view_of(case("paper"), stored(instance_digest=digest, convergence=steps)).result
    assert (result.status, result.bound_s) == ("feasible", None) and "left out" in caplog.text
    assert not any(step.bound_s for step in result.convergence)


def test_a_proof_survives_being_viewed_twice():
    once = view_of(case("paper"), stored()).result
    assert view_of(case("paper"), once).result.status == "optimal"


def test_only_a_result_that_says_what_it_leaves_out_needs_no_flag():
    instance, plan = fleet_day()
    result = view_of(instance, plan, partial=True).result
    assert list(view_of(instance, result.to_data()).result.left_out) == ["big"]
    more = instance.replace(parcels=[*instance.parcels, {"id": "new", "node": "A"}])
    for given in ((instance, plan), (more, result)):
        with pytest.raises(PlanError, match="is not assigned; --partial"):
            view_of(*given)


@pytest.mark.parametrize("status", ["optimal", "feasible"])
def test_a_bound_alone_does_not_prove_that_the_fewest_are_left_out(status):
    instance, plan = fleet_day()
    run = {"status": status, "bound_s": 2460, "instance_digest": instance.digest(), "notes": ["so"]}
    view = view_of(instance, gotplan.evaluate(instance, plan, partial=True).to_data() | run)
    assert view.result.status == status and view.notices[-1] == "So."


def test_a_time_of_day_takes_the_instances_date():
    view = view_of(*fleet_day(start="2027-05-04T08:00+02:00"), start="09:00", partial=True)
    assert view.timetable.stamp(0) == "2027-05-04T09:00:00+02:00"


def test_another_programs_own_fields_do_not_stand_in_the_way():
    instance, plan = fleet_day()
    foreign = plan | {"status": "SOLVED", "notes": "by hand", "left_out": ["big"]}
    assert view_of(instance, foreign).got_s == 2460

"""The Pyomo model in a user's hands: own constraints, other solvers, and LP and MPS files."""

import highspy
import pyomo.environ as pyo
import pytest

import gotplan
from gotplan import InputError
from tests.formulations.samples import flights_problem, matrix_problem
from tests.support import CASES, FLEET_VALUES, case_path, reference_got

TIMES = [[0, 10, 20], [20, 0, 10], [10, 20, 0]]
"""30 s one way round, 60 s the other."""


def solved_with(model, rule, **settings):
    model.pyomo.own = pyo.Constraint(expr=rule)
    return model.solve(**{"workers": 1} | settings)


@pytest.mark.parametrize("method", ["milp", "milp-paper"])
def test_a_deadline_makes_a_worse_plan_the_best(method):
    model = gotplan.build_model(matrix_problem([[0, 10, 15], *TIMES[1:]]), method)
    result = solved_with(model, model.arrival("n2") <= 15)
    assert (result.status, result.got_s) == ("optimal", 55)


def test_the_truck_cannot_idle_to_meet_a_rule():
    model = gotplan.build_model(matrix_problem(TIMES))
    result = solved_with(model, model.arrival("n1") >= 11)
    assert (result.status, result.route) == ("optimal", ("n0", "n2", "n1", "n0"))


def test_rules_on_flights_and_stops_are_kept():
    model = gotplan.build_model("paper")
    model.pyomo.rules = pyo.ConstraintList()
    for rule in (model.flies("1") == 0, model.visits("12") == 0, model.flies("2", "3") == 1):
        model.pyomo.rules.add(rule)
    result = solved_with(model, model.launches("0") <= 2)
    assert result.status == "optimal"
    assert result.got_s > reference_got("paper")
    assert (result.assignment["1"].mode, result.assignment["2"].stop) == ("truck", "3")
    assert "12" not in result.route
    assert sum(each.stop == "0" for each in result.assignment.values()) <= 2


def test_a_fixed_variable_is_kept():
    model = gotplan.build_model("paper")
    model.visits("12").fix(0)
    result = model.solve(workers=1)
    assert (result.status, "12" in result.route) == ("optimal", False)


def test_rules_that_leave_no_plan():
    model = gotplan.build_model(matrix_problem(TIMES))
    assert solved_with(model, model.arrival("n0") <= 29).status == "infeasible"
    model = gotplan.build_model(matrix_problem(TIMES))
    assert solved_with(model, model.flies("pn1") == 1).status == "infeasible"


@pytest.mark.parametrize(
    ("most", "status"), [(30, "optimal"), (29, "infeasible"), (0, "infeasible")]
)
def test_max_got(most, status):
    assert gotplan.build_model(matrix_problem(TIMES), max_got=most).solve().status == status


def test_what_the_model_cannot_do_is_refused():
    model = gotplan.build_model(matrix_problem(TIMES))
    with pytest.raises(InputError, match='"n9" is not a possible stop'):
        model.visits("n9")
    with pytest.raises(InputError, match='parcel "pn3" is not in the model'):
        model.flies("pn3")
    with pytest.raises(InputError, match="nonlinear"):
        solved_with(model, model.arrival("n1") * model.arrival("n2") <= 9)
    model.pyomo.objective.expr = model.arrival("n1")
    with pytest.raises(InputError, match="minimises GOT"):
        model.solve()
    with pytest.raises(InputError, match="give a maximum GOT"):
        gotplan.build_model(matrix_problem([[0, 1e9], [1, 0]]))


@pytest.mark.parametrize(
    "change",
    [
        lambda m: m.pyomo.add_component("own", pyo.Constraint(expr=m.arrival("n1") >= 11)),
        lambda m: m.pyomo.cuts.add(m.arrival("n1") >= 11),
        lambda m: m.pyomo.drive[0, 3].fix(1),
        lambda m: m.arrival("n1").setlb(11),
    ],
)
def test_a_proof_under_a_users_rule_is_none_for_the_instance(tmp_path, change):
    problem = matrix_problem(TIMES)
    model = gotplan.build_model(problem)

    def page(result):
        gotplan.report(problem, result, tmp_path / "plan.html")
        return (tmp_path / "plan.html").read_text()

    assert "proven optimal" in page(model.solve(workers=1))
    change(model)
    result = model.solve(workers=1)
    assert (result.status, result.got_s) == ("optimal", 60)
    assert "proven optimal" not in page(result)


@pytest.mark.parametrize(("method", "name"), [("milp", "m.lp"), ("milp-paper", "m.MPS")])
def test_a_written_model_has_the_same_optimum(cli, tmp_path, method, name):
    path = tmp_path / name
    finished = cli("model", case_path("rules-6-0"), "--method", method, "--out", path)
    assert (finished.status, finished.out.count("\n")) == (0, 1)
    assert "p3 is unserved" in finished.err
    assert "(return)" in path.read_text()
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path.rename(path.with_name(name.lower()))))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(reference_got("rules-6-0"), abs=0.01)


@pytest.mark.parametrize(
    ("name", "more", "message"),
    [
        ("m.txt", [], "should end in .lp or .mps"),
        ("m.lp", ["--method", "cpsat"], "has no Pyomo model"),
        ("m.lp", ["--max-got", "-1"], "max_got"),
    ],
)
def test_bad_usage_writes_nothing(cli, tmp_path, name, more, message):
    finished = cli("model", "paper", "--out", tmp_path / name, *more)
    assert (finished.status, list(tmp_path.iterdir())) == (2, [])
    assert message in finished.err


@pytest.mark.parametrize(("name", "file"), [("windows-6-3", "m.mps"), ("mixed-6-1", "m.lp")])
def test_a_written_model_keeps_the_fleets_rules(cli, tmp_path, name, file):
    path, known = tmp_path / file, FLEET_VALUES[name]
    assert cli("model", CASES / "fleet" / f"{name}.json", "--partial", "--out", path).status == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.setOptionValue("mip_rel_gap", 0)
    highs.run()
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    expected = (float(known["got_s"]), int(known["left_out"]))
    assert (values["got"], values["n_left_out"]) == pytest.approx(expected, abs=0.01)


def test_a_truck_cannot_wait_longer_than_a_window_makes_it():
    parcels = [{"id": "a", "node": "n1", "earliest_s": 12}, {"id": "b", "node": "n2"}]
    problem = matrix_problem(TIMES, parcels=[each | {"drone": False} for each in parcels])
    model = gotplan.build_model(problem)
    assert solved_with(model, model.arrival("n2") >= 22).got_s == 32
    model = gotplan.build_model(problem)
    assert solved_with(model, model.arrival("n2") >= 23).status == "infeasible"


def test_a_parcel_that_a_partial_plan_must_deliver():
    parcels = [{"id": n, "node": n, "drone": False, "weight_kg": 2} for n in ("n1", "n2")]
    problem = matrix_problem(
        [[0, 1, 9], [1, 0, 9], [9, 9, 0]], parcels=parcels, truck={"capacity_kg": 3}
    )
    model = gotplan.build_model(problem, partial=True)
    assert list(model.solve(workers=1).left_out) == ["n2"]
    model.pyomo.left_out[1].fix(0)
    result = model.solve(workers=1)
    assert (result.status, result.got_s, list(result.left_out)) == ("optimal", 18, ["n1"])
    model.pyomo.left_out[0].fix(0)
    assert model.solve(workers=1).status == "infeasible"


def test_too_many_flights_to_order_are_refused():
    problem = flights_problem(range(1, 252), {0: (10, 20)})
    with pytest.raises(InputError, match="251 parcels could share drones"):
        gotplan.build_model(problem)


def test_the_papers_model_refuses_a_fleet():
    with pytest.raises(InputError, match=r"truck\.count"):
        gotplan.build_model(matrix_problem(TIMES, truck={"count": 2}), "milp-paper")

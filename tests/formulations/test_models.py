"""The Pyomo model in a user's hands: own constraints, other solvers, and LP and MPS files."""

import highspy
import pyomo.environ as pyo
import pytest

import gotplan
from gotplan import InputError
from tests.formulations.samples import matrix_problem
from tests.support import case_path, reference_got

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

"""Mistakes in a call or in a user's own code are recognised for what they are."""

import pytest

import gotplan
from tests.support import case

BROKEN = """
def helper():
    return {}["missing"]

def run(*arguments):
    return helper()
"""


@pytest.mark.parametrize("flag", ["--router", "--method"])
def test_an_error_in_own_code_shows_its_file_and_line(cli, tmp_path, flag):
    (file := tmp_path / "mine.py").write_text(BROKEN)
    done = cli("solve", "paper", flag, f"{file}:run")
    assert done.status == 2
    assert "mine.py, line 3, in helper" in " ".join(done.err.split())
    assert "Traceback" not in done.err


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda day, plan: gotplan.evaluate(plan, day), "the instance comes first"),
        (lambda day, plan: gotplan.evaluate(day, day), "where the plan belongs"),
        (lambda day, plan: gotplan.solve("milp", day), '"milp" is a method'),
        (lambda day, plan: gotplan.solve(day, len), "a router goes in router="),
        (lambda day, plan: gotplan.solve(day, start="08:00"), "is a time of day"),
        (lambda day, plan: gotplan.save("plan.json", plan), "seem swapped"),
    ],
)
def test_an_argument_in_the_wrong_place_is_named(call, cause):
    day = gotplan.load("paper")
    with pytest.raises(gotplan.InputError, match=cause):
        call(day, gotplan.solve(day, iterations=0))


def test_a_plan_for_another_instance_gets_one_sentence():
    with pytest.raises(gotplan.PlanError, match="for another instance") as refusal:
        gotplan.evaluate("paper", gotplan.solve(case("region-15-0"), iterations=0))
    assert len(refusal.value.violations) == 1


@pytest.mark.parametrize(("flag", "name"), [("--out", "plan.csv"), ("--report", "plan.pdf")])
def test_a_misleading_suffix_is_refused_before_the_search(cli, tmp_path, flag, name):
    done = cli("solve", "paper", flag, tmp_path / name)
    assert (done.status, done.out) == (2, "")
    assert name in done.err
    assert not list(tmp_path.iterdir())

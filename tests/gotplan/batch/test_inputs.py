from pathlib import Path

import pytest

import gotplan
from gotplan.batch.inputs.references import Reference, read_references, references_for
from gotplan.batch.inputs.sources import named_sources
from gotplan.batch.inputs.variants import variants_of
from gotplan.batch.paths import file_name
from tests.support import CASES


def test_the_reference_cases_values():
    known = read_references(CASES / "values.csv")
    assert known["paper"] == Reference(15589.74, 15589.74, 0.005)
    assert known["air-out-of-hole"].optimum_s == 0
    assert known["region-200-1"] == Reference(152453.32, 152109.94, 0.005)
    assert known["region-500-0"].optimum_s is None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("name,got_s,depot\ncase,7542,1\n", Reference(7542, 7542, 0.5)),
        ("Name;GOT (s);Kind\r\nCASE.json;1.234,5;Best known\r\n", Reference(1234.5, None, 0.05)),
        ("name,got_s,bound_s\ncase,,12.25\nother,,\n", Reference(None, 12.25, 0.005)),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_references_as_people_save_them(tmp_path, caplog, text, encoding, expected):
    (tmp_path / "v.csv").write_bytes(text.encode(encoding))
    assert references_for(tmp_path / "v.csv", {"case": None, "other": None}) == {"case": expected}
    assert 'has no value for "other"' in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,cost\na,1", "header row with name and got_s"),
        ("name,got_s\na,soon", 'row 2: got_s: "soon" is not a number'),
        ("name,got_s\na,-1", "row 2: .* must not be negative"),
        ("name,got_s\n,1", "row 2: name: is missing"),
        ("name,got_s\na,1\na,2", 'row 3: "a" already has another value'),
        ("name,got_s,kind\na,1,good", "row 2: kind"),
        ("name,got_s,bound_s\na,1,2", "row 2: bound_s is above got_s"),
    ],
)
def test_a_bad_reference_file(tmp_path, text, message):
    (tmp_path / "v.csv").write_text(text)
    with pytest.raises(gotplan.InputError, match=f"v.csv: .*{message}"):
        read_references(tmp_path / "v.csv")


def test_a_folder_gives_its_instances_in_natural_order(here):
    for name, text in {
        "n10.json": "{",
        "n9.tsp": "",
        "values.csv": "",
        "result.json": '{"format": "gotplan-result/1"}',
        "plan.json": '{\n "route": []}',
    }.items():
        (here / "set" / name).write_text(text)
    assert list(named_sources(["set", "set/a.json"])) == ["a", "b", "n9", "n10"]


def test_instances_never_share_a_name():
    twin = gotplan.generate(1, name="X")
    names = named_sources(["one/a.json", "two/a.json", "x.json", twin, twin])
    assert list(names) == ["one/a", "two/a", "x", "X#2", "X#3"]


def test_file_names_are_harmless_and_distinct():
    names = [file_name(name) for name in ("..", "../x", "a:b", "a_b", "a/b", "ü" * 300, "")]
    assert len(set(names)) == len(names)
    assert all(Path(name).name == name != ".." and len(name.encode()) < 200 for name in names)


def test_methods_with_routers_and_options(here):
    found = variants_of("ga:trial:first, trial:first[pause=1,log=a b],ga:ortools,")
    assert [(each.method, each.router, each.options) for each in found.values()] == [
        ("ga", "trial:first", {}),
        ("trial:first", None, {"pause": "1", "log": "a b"}),
        ("ga", "ortools", {}),
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--methods", "mlip"], 'did you mean "milp"'),
        (["--methods", "milp:ortools"], "takes none"),
        (["--methods", "ga[population]"], "should be like"),
        (["--methods", "trial:absent"], 'has no function "absent"'),
        (["--methods", ","], "at least one"),
        (["--time-limit", "0"], "time_limit"),
        (["--stop-at-reference"], "needs a reference"),
        (["--reference", "absent.csv"], "absent.csv: cannot be read"),
        (["--out", "trial.py"], "is a file"),
        (["."], "holds no instance file"),
    ],
)
def test_bad_usage_is_refused_before_any_run(here, cli, arguments, message):
    finished = cli("compare", "set", "--methods", "trial:first", *arguments)
    assert finished.status == 2
    assert message in finished.err
    assert not (here / "comparison").exists()

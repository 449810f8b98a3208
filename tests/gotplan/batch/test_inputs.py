from pathlib import Path

import pytest

import gotplan
from gotplan.batch.inputs.references import Reference, read_references, with_references
from gotplan.batch.inputs.sources import named_sources
from gotplan.batch.inputs.variants import variants_of
from gotplan.batch.paths import file_name
from instances.importers.tables.grids import Dialect
from tests.support import CASES


def references_for(path, names, **dialect):
    return with_references(path, dict.fromkeys(names), Dialect(**dialect))[1]


def test_the_reference_cases_values():
    known = references_for(CASES / "values.csv", named_sources([CASES, "paper"]))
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
    assert references_for(tmp_path / "v.csv", ["case", "other"]) == {"case": expected}
    assert 'has no value for "other"' in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,cost\na,1", "header row with name and got_s"),
        ("name,got_s\na,soon", 'row 2: got_s: "soon" is not a number'),
        ("name,got_s\na,-1", "row 2: .* must not be negative"),
        ("name,got_s\n,1", "row 2: name: is missing"),
        ("name,got_s\na,1\na,2", 'row 3: "a" already has another value'),
        ("name,got_s,left_out\na,1,0.5", "row 2: left_out: should be a number of parcels"),
        ("name,got_s,trucks\na,1,0", "row 2: trucks: should be greater"),
        ("name,got_s,kind\na,1,good", "row 2: kind"),
        ("name,got_s,bound_s\na,1,2", "row 2: bound_s is above got_s"),
    ],
)
def test_a_bad_reference_file(tmp_path, text, message):
    (tmp_path / "v.csv").write_text(text)
    with pytest.raises(gotplan.InputError, match=f"v.csv: .*{message}"):
        read_references(tmp_path / "v.csv", Dialect())


def test_a_reference_in_a_code_page_is_never_garbled_in_silence(tmp_path, caplog):
    path = tmp_path / "v.csv"
    path.write_bytes("name,got_s\nZürich,5\n".encode("cp1252"))
    assert references_for(path, ["Zürich"])["Zürich"].got_s == 5
    assert "was read as Windows-1252" in caplog.text
    path.write_bytes("name,got_s\nАфины,5\n".encode("cp1251"))
    with pytest.raises(gotplan.InputError, match=r"line 2: not UTF-8.*--encoding"):
        references_for(path, ["Афины"])
    assert references_for(path, ["Афины"], encoding="cp1251")["Афины"].got_s == 5


def test_a_published_file_is_an_instance_for_each_fleet_of_the_reference(here):
    Path("set/c.txt").write_text("NUM DRONES,1\nTRUCK SPEED,1\nDRONE SPEED,2\n0 0 0 0\n1 3 4 0")
    Path("set/SOURCE.txt").write_text("NUMBERS from a paper")
    Path("v.csv").write_text("name,trucks,drones,got_s\nc.txt,2,2,9\nc.txt,2,6,8\na,5,5,7\n")
    sources, known = with_references("v.csv", named_sources("set"), Dialect())
    assert list(sources) == ["a", "b", "c-t2-d2", "c-t2-d6"]
    assert [each.got_s for each in known.values()] == [7, 9, 8]
    last = gotplan.load(sources["c-t2-d6"])
    assert (last.name, last.truck.count, last.depot.drones) == ("c-t2-d6", 2, 6)
    _, known = with_references("v.csv", named_sources("set/c.txt#trucks=2,drones=6"), Dialect())
    assert {name: each.got_s for name, each in known.items()} == {"c-t2-d6": 8}
    Path("v.csv").write_text("name,trucks,got_s\na,1,9\na,2,8\n")
    with pytest.raises(gotplan.InputError, match='several fleets, but "a" has its own'):
        with_references("v.csv", named_sources("set"), Dialect())


def test_references_name_files_with_their_folders_and_numbers(here):
    names = ["one/n.005.txt", "one/rc.0", "one/rc.1", "two/n.005.txt"]
    for name in names:
        Path("sets", name).parent.mkdir(parents=True, exist_ok=True)
        Path("sets", name).write_text("2\n0 1\n1 0\n0 9\n0 9\n")
    Path("v.csv").write_text("name,got_s\n" + "".join(f"{x},{n}\n" for n, x in enumerate(names)))
    _, known = with_references("v.csv", named_sources("sets"), Dialect())
    values = {name: each.got_s for name, each in known.items()}
    assert values == {"one/n.005": 0, "rc.0": 1, "rc.1": 2, "two/n.005": 3}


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
        (["--group-by", "prest"], 'did you mean "preset"'),
        (["--out", "runs.csv"], "is named like a file"),
        (["--out", "trial.py"], "is a file"),
        (["empty"], "holds no instance file"),
    ],
)
def test_bad_usage_is_refused_before_any_run(here, cli, arguments, message):
    (here / "empty").mkdir()
    finished = cli("compare", "set", "--methods", "trial:first", *arguments)
    assert finished.status == 2
    assert message in finished.err
    assert not (here / "comparison").exists()

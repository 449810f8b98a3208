"""Instance files: the schema, saving without loss, files as people save them, and bad input."""

import copy
import json
import random

import jsonschema
import pytest
from hypothesis import given

import gotplan
from instances.common import limits
from instances.files.writing import check_destinations, replacing
from tests.strategies import tiny_instances
from tests.support import case_path

CLEAN = {
    "format": "gotplan/1",
    "nodes": [
        {"id": "1", "x": 0, "y": 0, "kind": "depot"},
        {"id": "Mäls", "x": 9000, "y": 0, "kind": "remote_depot"},
    ],
    "roads": [{"from": "1", "to": "Mäls", "length_m": 9800}],
    "parcels": [{"id": "7", "node": "Mäls"}],
}
TEXT = json.dumps(CLEAN, ensure_ascii=False, indent=1)


@pytest.fixture
def file(tmp_path):
    def write(content):
        path = tmp_path / "day.json"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@given(tiny_instances)
def test_saving_and_loading_loses_nothing(tmp_path, instance):
    gotplan.save(instance, tmp_path / "saved.json")
    assert gotplan.load(tmp_path / "saved.json") == instance


def test_files_agree_with_the_published_schemas(cli):
    schema = cli("schema").json
    for name in ("paper", "rules-overrides-1", "air-pocket"):
        jsonschema.validate(json.loads(case_path(name).read_text()), schema)
    with pytest.raises(jsonschema.ValidationError, match="minimum"):
        jsonschema.validate(CLEAN | {"service_s": -1}, schema)
    with pytest.raises(jsonschema.ValidationError, match="servce_s"):
        jsonschema.validate(CLEAN | {"servce_s": 1}, schema)
    jsonschema.validate(cli("solve", "paper", "--json").json, cli("schema", "--result").json)


@pytest.mark.parametrize(
    "content",
    [
        *(
            TEXT.encode(code)
            for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        TEXT.replace("\n", "\r\n"),
        json.dumps(CLEAN | {"name": None, "visit_order": None, "zones": None}),
        TEXT.replace('"1"', "1").replace('"7"', "7.0"),
        TEXT.replace("remote_depot", "Remote Depot").replace('"depot"', '"DEPOT"'),
        TEXT.replace("9800", '"9800"').replace('"to": "Mäls"', '"to": " Ma\u0308ls "'),
    ],
)
def test_a_file_as_people_save_or_type_it_loads_as_the_clean_one(file, content):
    assert gotplan.load(file(content)) == gotplan.Instance.model_validate(CLEAN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"roads"', "roads", "line 17, column 2: not valid JSON"),
        ('"to": "Mäls"', '"to": "B"', 'roads[0].to: unknown node "B"'),
        ('"id": "Mäls"', '"id": "1"', 'nodes[1]: duplicate id "1", first used at nodes[0]'),
        ("remote_depot", "depot", 'there are 2 depots ("1", "Mäls")'),
        ('"depot"', '"hub"', "there is no depot"),
        ("9800", "-5", "roads[0].length_m: must not be negative, but is -5"),
        ("9800", "NaN", "roads[0].length_m: should be a finite number"),
        ("9800", "1e999", "roads[0].length_m: should be a finite number"),
        ("9800", "true", "roads[0].length_m: should be a number, not true"),
        ("9800", "9" * 5000, "too many digits"),
        ("length_m", "lenght_m", 'roads[0].lenght_m: unknown key; did you mean "length_m"?'),
        ("remote_depot", "warehouse", "nodes[1].kind (id \"Mäls\"): should be 'depot'"),
        ('"x": 9000,', '"x": 9000, "x": 1,', 'duplicate key "x" in the object with id "Mäls"'),
        ('"x": 9000,', "", "give both x and y"),
        ('"id": "7"', '"id": "7", "mode": "truck", "site": "1"', "site implies a drone"),
        ('"id": "7"', '"id": "\\ud800"', "half of a character"),
        ("gotplan/1", "gotplan/2", "a later version"),
        ("gotplan/1", "gotplan-result/1", "is a plan, but an instance is needed"),
        ('"format"', '"crs": "EPSG:4326", "format"', "(9000, 0) is not a longitude"),
        ('"format"', '"visit_order": [["Mäls", "Mäls"]], "format"', "visit_order[0][1]: duplicate"),
        ('"format"', '"drive_matrix": {"nodes": ["1"], "time_s": [[]]}, "format"', "has 0 entries"),
        ('"format"', f'"meta": {"[" * 70}{"]" * 70}, "format"', "nesting is over the limit"),
        ('"format"', f'"meta": {"[" * 10**5}, "format"', "nesting is over the limit"),
        (
            '"format"',
            '"zones": {"features": [{"geometry": {"type": "Point"}}]}, "format"',
            "zones.features[0].geometry: a zone should be a Polygon",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_exits_2_and_names_file_place_and_cause(cli, file, old, new, message):
    path = file(TEXT.replace(old, new))
    done = cli("solve", path)
    assert done.status == 2
    assert done.err.startswith(f"error: {path}: ")
    assert message in done.err


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("[]", "should be an object"),
        (TEXT.encode("cp1252"), "line 11: byte 0xe4"),
    ],
)
def test_a_file_that_is_no_instance_says_so(file, content, message):
    with pytest.raises(gotplan.InputError, match=message):
        gotplan.load(file(content))


def test_geojson_types_may_have_any_case():
    def day(*types):
        geometry = {"type": types[2], "coordinates": [[[0, 5], [5, 5], [5, 9]]]}
        zones = {"type": types[0], "features": [{"type": types[1], "geometry": geometry}]}
        return gotplan.Instance(**CLEAN, zones=zones)

    typed = day("featurecollection", " FEATURE", "polygon")
    assert typed == day("FeatureCollection", "Feature", "Polygon")


def test_a_file_over_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.json").open("wb") as huge:
        huge.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(gotplan.InputError, match="bytes is over the limit"):
        gotplan.load(huge.name)


def test_any_value_in_any_place_loads_or_is_a_clear_error(file):
    original = json.loads(case_path("rules-overrides-1").read_text())
    values = [None, True, -1, 0, 1e300, "", "0", "hub", [], [[]], {}, {"id": []}, [1, "a"]]
    rng, refused = random.Random(0), 0
    for _ in range(250):
        data = parent = copy.deepcopy(original)
        while True:
            key = rng.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
            if not (parent[key] and isinstance(parent[key], dict | list)) or rng.random() < 0.2:
                break
            parent = parent[key]
        parent[key] = rng.choice(values)
        try:
            gotplan.prepare(path := file(json.dumps(data)))
        except gotplan.InputError as error:
            assert str(error).startswith(str(path))
            refused += 1
    assert 100 < refused < 250


def test_a_failed_write_leaves_the_old_file_and_no_other(file):
    path = file("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


def test_an_output_may_not_be_an_input_under_another_name(file):
    path = file("input")
    (link := path.with_name("link.json")).symlink_to(path)
    with pytest.raises(gotplan.InputError, match="is an input"):
        check_destinations([link], inputs=[path])


@pytest.mark.parametrize("name", ["day.csv", "day.XLSX", "day.html", "day.tsp", "day.geojson"])
def test_json_is_not_saved_under_another_formats_suffix(tmp_path, name):
    (tmp_path / name).write_text("mine")
    for item in (gotplan.load("paper"), gotplan.Result()):
        with pytest.raises(gotplan.InputError, match=r"should end in \.json"):
            gotplan.save(item, tmp_path / name)
    assert (tmp_path / name).read_text() == "mine"


def test_an_input_named_with_a_fleet_is_not_overwritten(cli, tmp_path):
    (file := tmp_path / "x.txt").write_text("x ATT 2\n1 0 0\n2 10 0")
    assert "is an input" in cli("solve", f"{file}#trucks=3", "--out", file).err

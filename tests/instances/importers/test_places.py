import csv
import unicodedata

import openpyxl
import pytest

from gotplan import InputError
from instances.importers.tables.angles import degrees
from instances.importers.tables.numbers import number
from tests.instances.importers.samples import collection, feature, region, write

CLEAN = "id,lon,lat,drone\n007,10.021,50.002,yes\nMäls,10.149,50.036,no\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def clean(tmp_path):
    instance = region(parcels=write(tmp_path, "clean.csv", CLEAN)).instance
    assert [(p.id, p.drone) for p in instance.parcels] == [("007", True), ("Mäls", False)]
    return instance


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n,,,\n", ",\n")),
        *(CLEAN.replace(",", mark) for mark in (";", "\t", " , ", "|")),
        EUROPEAN,
        "id,lon,lat,Truck only\n007,10.021,50.002,\nMäls,10.149,50.036,x\n",
        CLEAN.replace("10.021,50.002", "10°01'15.6\"E,50° 00′ 07.2″ N"),
        EUROPEAN.replace("10,021;50,002", "E 10 01,26;50,002 n"),
        'WKT,id,drone\n"POINT (10.021 50.002)",007,yes\nMultiPoint Z ((10.149 50.036 9)),Mäls,no',
        "sep=;\n" + EUROPEAN,
        "Parcels, Monday\n\n" + CLEAN,
        unicodedata.normalize("NFD", CLEAN),
        CLEAN.replace("id,lon,lat,drone", "Parcel ID,LONGITUDE,Latitude (deg),Drone OK?"),
        CLEAN.replace("lon,lat", "X,Y"),
        CLEAN.replace("yes", "").replace("no\n", "FALSE\n").replace("007", '="007"'),
        CLEAN.replace("yes", "Ja").replace("no\n", "0\n").replace("10.021", "10.021°"),
        'lat,drone,name,lon\n"50,002",Y,007,"10,021"\n"50,036",N,Mäls,"10,149"',
    ],
)
def test_a_table_as_people_save_it(tmp_path, clean, content):
    assert region(parcels=write(tmp_path, "saved.csv", content)).instance == clean


def test_a_workbook_with_titles_number_formats_and_other_sheets(tmp_path, clean):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    book.create_sheet("Sites").append(["id", "kind", "lon", "lat"])
    sheet = book.create_sheet("Parcels")
    header = next(csv.reader(CLEAN.splitlines()))
    for row in (
        ["Monday"],
        [],
        header,
        [7, 10.021, 50.002, True],
        ["Mäls", "10,149", 50.036, False],
    ):
        sheet.append(row)
    sheet["A4"].number_format = "000"
    book.save(tmp_path / "day.xlsx")
    assert region(parcels=tmp_path / "day.xlsx").instance == clean


def test_a_point_layer(tmp_path, clean):
    points = collection(
        feature("Point", [10.021, 50.002, 400], ID="007"),
        feature("MultiPoint", [[10.149, 50.036]], ID="Mäls", drone=False),
    )
    assert region(parcels=write(tmp_path, "a.geojson", points)).instance == clean


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("id,lon,lat\n", "no parcels"),
        (CLEAN.replace("lat,", "lattitude,"), 'lon and lat.*"lattitude"'),
        (CLEAN.replace("drone", "lon"), 'two columns named "lon"'),
        (CLEAN.replace("Mäls", "007"), 'row 3: duplicate id "007", first used in row 2'),
        (CLEAN.replace("yes", "maybe"), 'row 2: drone: "maybe" is not yes or no'),
        (CLEAN.replace("10.149", ""), "row 3: lon is empty"),
        (CLEAN.replace("10.149", "nan"), 'row 3: lon: "nan" is not a number'),
        (CLEAN.replace("10.149,50.036", ","), "row 3: has no lon and lat"),
        (CLEAN.replace(".", ","), "row 2: has 6 cells under 4 headings"),
        (CLEAN.replace("007", '"007'), "row 2: its quotation marks"),
        (CLEAN.replace("lon,lat", "lat,lon"), "axes seem swapped"),
        (CLEAN.replace("50.036", "120"), 'row 3 \\("Mäls"\\).*may be swapped'),
        (CLEAN.replace("10.149,50.036", "0,0"), r'"Mäls" is 5,\d+ km from the nearest road'),
        ("id,x,y\na,2683304,1247926", "--crs"),
        (CLEAN.replace("Mäls", "Москва").encode("cp1251"), "line 3: not UTF-8.*--encoding"),
        ("id,lon,lat,site\na,10,50,Hill stor", 'did you mean "Hill store"'),
        ("id,lon,lat,service_s\na,10,50,-1", "row 2: service_s: must not be negative"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"bad\.csv.*{message}"):
        region(parcels=write(tmp_path, "bad.csv", content))


def test_another_code_page_can_be_named(tmp_path):
    path = write(tmp_path, "a.csv", CLEAN.replace("Mäls", "Łódź").encode("cp1250"))
    assert region(parcels=path, encoding="cp1250").instance.parcels[1].id == "Łódź"


def test_a_column_that_is_not_read_is_named(tmp_path):
    path = write(tmp_path, "a.csv", CLEAN.replace("drone", "dorne"))
    assert 'not read: "dorne"' in region(parcels=path).account.warnings[0]


def test_sites_need_exactly_one_depot(tmp_path):
    sites = "id,Type,lon,lat,max launches\nB,Remote Depot,10.0836,50.009,2\nA,DEPOT,10,50,\n"
    nodes = region(sites=write(tmp_path, "a.csv", sites)).instance.nodes
    assert [(n.id, n.kind, n.max_launches) for n in nodes[:2]] == [
        ("A", "depot", None),
        ("B", "remote_depot", 2),
    ]
    with pytest.raises(InputError, match='"B", "A" all have'):
        region(sites=write(tmp_path, "a.csv", sites.replace("Remote ", "")))


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1,234", ",", 1.234), ("1,234", ".", 1234), ("1.234,5", None, 1234.5),
        ("2'683'304.5", None, 2683304.5), ("1 247 926", None, 1247926), ("0,123", ".", 0.123),
        ("−35,652.764", None, -35652.764), ("1.234.567", None, 1234567), ("1,5E+03", None, 1500),
    ],
)  # fmt: skip
def test_numbers(text, mark, value):
    assert number(text, mark) == value


def test_a_formula_that_was_never_computed_is_warned_of(tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "lon", "lat", "drone"], ["a", 10.021, 50.002, "=1>2"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert "formulas without results" in region(parcels=tmp_path / "a.xlsx").account.warnings[0]


@pytest.mark.parametrize(
    ("text", "value"),
    [("9°30'W", -9.5), ("-0°30'", -0.5), ("009:30:36", 9.51), ("9 30 36 e", 9.51), ("9,5°", 9.5),
     ("2'683'304", None), ("683 304", None), ("9.5E1", None), ("", None)],
)  # fmt: skip
def test_degrees_minutes_and_seconds(text, value):
    assert degrees(text, "EW") == pytest.approx(value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("lon,lat\n50°N,10°E", "row 2: lon: .* swapped"),
        ("lon,lat\n-10°W,50°N", "one sign"),
        ("lon,lat\n10°75'E,50°N", "not degrees, minutes and seconds"),
        ("lon,lat\n10.5°30'E,50°N", "not degrees, minutes and seconds"),
        ('id,wkt\na,"LINESTRING (10 50, 11 50)"', "should be one point"),
    ],
)
def test_a_position_that_is_not_clear_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        region(parcels=write(tmp_path, "parcels.csv", content))


def test_service_in_minutes(tmp_path):
    parcels = write(tmp_path, "parcels.csv", "id,lon,lat,Service (min)\na,10.021,50.002,2.5")
    assert 150 in [node.service_s for node in region(parcels=parcels).instance.nodes]

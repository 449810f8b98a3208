import csv
import re
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd

from gotplan.reports.exports.spreadsheets import write_tables

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "\t=1", " =1", "\r=1"]
HARMLESS = ["-5", "007", "a=b", 'Ψ, "x"\n=1', "#N/A"]


def test_csv_disarms_formulas_and_nothing_else(tmp_path):
    write_tables(
        {"table": pd.DataFrame({"=id": FORMULAS + HARMLESS, "n": -1.5})}, path := tmp_path / "a.csv"
    )
    with path.open(encoding="utf-8-sig", newline="") as file:
        ids, numbers = zip(*csv.reader(file), strict=True)
    assert list(ids) == [f"'{text}" for text in ["=id", *FORMULAS]] + HARMLESS
    assert set(numbers[1:]) == {"-1.5"}


def test_csv_has_a_byte_order_mark_only_where_excel_needs_one(tmp_path):
    for text, content in (("a", b"id\r\na\r\n"), ("é", "\ufeffid\r\né\r\n".encode())):
        write_tables({"table": pd.DataFrame({"id": [text]})}, path := tmp_path / "a.csv")
        assert path.read_bytes() == content


def test_xlsx_stores_text_as_text_and_numbers_as_numbers(tmp_path):
    frame = pd.DataFrame({"id": ["=1+1", "#N/A", "a\x01"], "n": [1.5, np.nan, np.inf]})
    write_tables({"table": frame}, path := tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(path).active
    assert list(sheet.values)[1:] == [("=1+1", 1.5), ("#N/A", None), ("a\ufffd", "inf")]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}


def test_a_cell_that_xlsx_cannot_hold_is_marked_and_warned_of(tmp_path, caplog):
    ids = ", ".join(f"parcel-{number:05}" for number in range(3000))
    frame = pd.DataFrame({"id": [ids, "😀" * 20_000, "a\x01", "_x0041_", 2**63 - 1, "x" * 32_767]})
    write_tables({"table": frame}, path := tmp_path / "a.xlsx")
    listed, wide, _, *kept = (
        row[0] for row in list(openpyxl.load_workbook(path).active.values)[1:]
    )
    assert listed.endswith(" … (cut)") and ids.startswith(listed.removesuffix(" … (cut)") + ", ")
    assert len(wide.encode("utf-16-le")) <= 2 * 32_767
    assert kept == ["_x0041_", str(2**63 - 1), "x" * 32_767]
    assert re.findall(r"cell (A\d)", caplog.text) == ["A2", "A3", "A4"]
    assert b"_x0041_" not in ZipFile(path).read("xl/worksheets/sheet1.xml")

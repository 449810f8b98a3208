from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from gotplan import InputError
from tests.instances.importers.samples import region, sheet

DAY = "2027-05-04T08:00"


def hours(instance):
    """Each parcel's window, in hours from the start."""
    return [
        (p.earliest_s / 3600, None if p.latest_s is None else p.latest_s / 3600)
        for p in instance.parcels
    ]


def test_a_window_in_one_cell(tmp_path):
    windows = {
        "08:00-12:00": (0, 4), "9:30 am – 1 PM": (1.5, 5), "1-3 pm": (5, 7), "11-1pm": (3, 5),
        "9-12": (1, 4), "0900-1200": (1, 4), "9h30 à 12h": (1.5, 4), "9.30 bis 12 Uhr": (1.5, 4),
        "from 9 to noon": (1, 4), "between 9:00 and 10:00": (1, 2), "before 12:00": (0, 4),
        "by 10 a.m.": (0, 2), "after 14:00": (6, None), "14:00-": (6, None), "-12:00": (0, 4),
        "06:00-10:00": (0, 2), "18:00-00:00": (10, 16), "18:00-24:00": (10, 16),
        "22:00 - 02:00 +1d": (14, 18), "12 pm-12:30 pm": (4, 4.5), "10:00-10:00": (2, 2),
        "any time": (0, None), "-": (0, None), "": (0, None), "2027-05-05": (16, 40),
        "2027-05-05 09:00-12:00": (25, 28), "2027-05-04T22:00/2027-05-05T02:00": (14, 18),
        "4 May 2027 1-3 pm": (5, 7),
    }  # fmt: skip
    instance = region(parcels=sheet(tmp_path, "Time window", *windows), start=DAY).instance
    assert dict(zip(windows, hours(instance), strict=True)) == windows


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("earliest,latest", "09:00,12:30:00"),
        ("From,To", "9 am,12:30 p.m."),
        ("Von,Bis", "9.00,12.30"),
        ("Window start (hh:mm),Window end", "0900,1230"),
        ("earliest,latest", "0.375,0.520833"),
        ("earliest,latest", "46511.375,46511.520833"),
        ("earliest_s,latest_s", "3600,16200"),
        ("earliest_s,latest_s", "09:00,12:30"),
        ("Earliest (min),Latest (min)", "60,270"),
        ("window_s,deadline", "3600-20000,12:30"),
        ("earliest,latest", "2027-05-04 09:00,2027-05-04T12:30"),
        ("earliest,latest", "2027-05-04T07:00:00.000Z,2027-05-04T05:30-05:00"),
        ("earliest,latest", "04.05.2027 09:00,4.5.27 12:30"),
        ("earliest,latest", "04/05/2027 09:00,04/05/2027 12:30"),
        ("earliest,latest", "5/4/27 9:00 AM,5/4/27 12:30 PM"),
        ("earliest,latest", '"Tue, May 4, 2027 9:00 am",04-May-27 12:30'),
    ],
)
def test_a_window_in_two_cells(tmp_path, heading, row):
    instance = region(parcels=sheet(tmp_path, heading, row), start=f"{DAY}+02:00").instance
    assert hours(instance) == [(1, 4.5)]
    assert not instance.parcels[0].details


def test_a_workbooks_own_times(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["lon", "lat", "From", "Until"])
    for window in (
        (time(8, 59, 59, 999_000), time(12, 30)),
        (datetime(2027, 5, 4, 9), datetime(2027, 5, 5)),
        (timedelta(hours=9), timedelta(hours=26)),
        (None, date(2027, 5, 4)),
        (0.375, 1 + 2 / 24),
    ):
        book.active.append([10.021, 50.002, *window])
    book.active["D6"].number_format = "h:mm"
    book.save(tmp_path / "a.xlsx")
    instance = region(parcels=tmp_path / "a.xlsx", start=time(8)).instance
    assert hours(instance) == [(1, 4.5), (1, 16), (1, 18), (0, 16), (1, 18)]
    assert instance.start == "08:00"


@pytest.mark.parametrize(
    ("cells", "start", "first"),
    [
        (["10:00-12:00"], "08:00", (2, 4)),
        (["10:00-12:00", "06:30-09:00", "00:00-23:59"], "06:30", (3.5, 5.5)),
        (["by 7:00"], "06:00", (0, 1)),
        (["13/05/2027 10:00-12:00"], "2027-05-13T08:00", (2, 4)),
    ],
)
def test_a_start_is_assumed_and_said(tmp_path, cells, start, first):
    instance, account = region(parcels=sheet(tmp_path, "window", *cells))
    assert (instance.start, hours(instance)[0]) == (start, first)
    assert f"assumed start, {start}" in str(account)
    assert "--start" in account.warnings[0]


def test_seconds_need_no_start(tmp_path):
    instance = region(parcels=sheet(tmp_path, "latest_s", "1800", "0")).instance
    assert (instance.start, hours(instance)) == (None, [(0, 0.5), (0, 0)])


@pytest.mark.parametrize(
    ("heading", "rows", "said"),
    [
        ("latest", ["12"], '"12" are read as times of day, here 12:00'),
        ("latest", ["12/05/2027 12:00", "13/05/2027 12:00"], "on the first, 2027-05-12"),
        ("latest", ["2027-05-04T12:00Z"], "in UTC, and the start is taken to be so too"),
        ("latest,Date", ["12:00,Monday", "12:00,Tuesday"], '"Date" has several days'),
    ],
)
def test_what_is_in_doubt_is_warned_of(tmp_path, heading, rows, said):
    instance, account = region(parcels=sheet(tmp_path, heading, *rows), start="8:00 am")
    assert hours(instance)[0] == (0, 4)
    assert said in account.warnings[0]


@pytest.mark.parametrize(
    ("heading", "row", "message"),
    [
        ("window", "12:00-09:00", '"12:00-09:00" ends before it begins'),
        ("window", "22:00-02:00", "ends before it begins; for the next day"),
        ("from,to", "12:00,9:00", '"12:00" to "9:00" ends before it begins'),
        ("earliest_s,latest_s", "20,10", "ends before it begins"),
        ("latest", "07:00", "ends before the start, 08:00"),
        ("latest", "04/05/2027 12:00", "may be 2027-04-05 or 2027-05-04"),
        ("latest", "31.02.2027 12:00", "is not a time"),
        ("latest", "25:00", "is not a time"),
        ("latest", "13:00 pm", "is not a time"),
        ("latest", "1800", "name the column earliest_s or latest_s"),
        ("latest", "8.5", "is not a time"),
        ("latest_s", "-5", "must not be negative"),
        ("window", "10:00", "is not one window"),
        ("window", "8:00-10:00 and 14:00-16:00", "is not one window"),
    ],
)
def test_a_window_that_is_not_clear_is_refused(tmp_path, heading, row, message):
    with pytest.raises(InputError, match=f"parcels.csv: row 2: .*{message}"):
        region(parcels=sheet(tmp_path, heading, row), start="08:00")


def test_dates_in_both_orders_are_refused(tmp_path):
    path = sheet(tmp_path, "latest", "13/05/2027 12:00", "05/14/2027 12:00", "05/06/2027 12:00")
    with pytest.raises(InputError, match=r"row 4: .*may be 2027-05-06 or 2027-06-05"):
        region(parcels=path)

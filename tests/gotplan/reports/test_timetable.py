from contextlib import suppress
from datetime import time

import pytest
from hypothesis import given, strategies as st

from gotplan import InputError
from gotplan.reports.timetable import timetable_of


@pytest.mark.parametrize(
    ("start", "shown"),
    [
        (None, "20:00:00"),
        ("00:00", "20:00:00"),
        (" 8:00 ", "04:00:00 +1d"),
        ("08:00:30", "04:00:30 +1d"),
        ("12:15 am", "20:15:00"),
        ("12:15 PM", "08:15:00 +1d"),
        ("1:00 p.m.", "09:00:00 +1d"),
        (time(4), "00:00:00 +1d"),
        ("2027-05-04T03:00Z", "23:00:00"),
    ],
)
def test_twenty_hours_after_the_start(start, shown):
    assert timetable_of(start).text(71_999.6) == shown


@pytest.mark.parametrize("start", ["", "8", "24:00", "8:60", "13:00 am", "2027-05-04", "noon"])
def test_what_is_no_time_is_refused(start):
    with pytest.raises(InputError, match="such as 08:00"):
        timetable_of(start)


@given(
    st.sampled_from(["", "8:", "08:00", "2027-05-04T08:00"]), st.text("019٣:+-.Z apm", max_size=7)
)
def test_any_text_gives_a_time_of_day_or_a_clear_error(head, tail):
    with suppress(InputError):
        assert 0 <= timetable_of(head + tail).start_s < 86_400


def test_ticks_fall_on_round_times_of_day():
    assert timetable_of("22:40").ticks(9000, most=3) == [
        (1200, "23:00"),
        (4800, "00:00 +1d"),
        (8400, "01:00 +1d"),
    ]


@given(st.floats(1, 1e13))
def test_an_axis_of_any_length_has_a_few_ticks(end_s):
    assert 2 <= len(timetable_of(None).ticks(end_s)) <= 9

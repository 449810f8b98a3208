"""Seconds from the start as times of day."""

import math
import re
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from gotplan.units import clock
from instances.common.errors import InputError
from instances.data.clock import parse_start

StartLike = str | time | datetime | None

_DAY_S = 86_400
_TICK_STEPS_S = (1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)


@dataclass(frozen=True)
class Timetable:
    """When the trucks leave. Without that, times are shown as the time since they left."""

    start_s: int | None = None
    """Seconds after midnight."""
    start: datetime | None = None
    """The same with its date, if one was given."""

    @property
    def given(self) -> time | datetime | None:
        """The start, with its date if it has one."""
        if self.start or self.start_s is None:
            return self.start
        return (datetime.min + timedelta(seconds=self.start_s)).time()

    @property
    def note(self) -> str:
        """A sentence on how to read the times."""
        if self.start_s is None:
            return "Times count from the start."
        day = f" on {self.start.date()}" if self.start else ""
        return f"The day starts at {self.short(0)}{day}."

    def text(self, seconds: float) -> str:
        """`4:19:50` from the start; as a time of day `12:19:50`, and next day `02:10:00 +1d`."""
        if self.start_s is None:
            return clock(seconds)
        days, rest = divmod(self.start_s + round(seconds), _DAY_S)
        return clock(rest).zfill(8) + (f" +{days}d" if days else "")

    def short(self, seconds: float) -> str:
        """The same, but a time of day on the minute has no seconds."""
        return self.text(seconds) if self.start_s is None else _to_the_minute(self.text(seconds))

    def window(self, earliest_s: float, latest_s: float | None) -> str:
        """`08:30 to 12:00`, `from 08:30`, `by 12:00`, or nothing."""
        if latest_s is None:
            return f"from {self.short(earliest_s)}" if earliest_s else ""
        return (f"{self.short(earliest_s)} to " if earliest_s else "by ") + self.short(latest_s)

    def cell(self, seconds: float) -> datetime | timedelta:
        """A value that a spreadsheet can sort and subtract: without a date, hours run past 24."""
        if self.start is None:
            return timedelta(seconds=(self.start_s or 0) + round(seconds))
        return self.moment(seconds).replace(tzinfo=None)

    def stamp(self, seconds: float) -> str:
        """The same as text for a GIS, which would read `02:10:00 +1d` as a time without its day."""
        if self.start is None:
            return clock((self.start_s or 0) + round(seconds)).zfill(8)
        return self.moment(seconds).isoformat()

    def moment(self, seconds: float) -> datetime:
        """The date and time, in the start's offset from UTC."""
        assert self.start is not None
        try:
            return self.start + timedelta(seconds=round(seconds))
        except OverflowError:
            raise InputError(f'start "{self.start}": the plan ends after the year 9999') from None

    def ticks(self, end_s: float, most: int = 8) -> list[tuple[float, str]]:
        """Round times from the start to `end_s`, with their labels."""
        days = _DAY_S * math.ceil(end_s / most / _DAY_S)
        step = next((step for step in _TICK_STEPS_S if step * most >= end_s), days)
        moments = range(-(self.start_s or 0) % step, int(end_s) + 1, step)
        if step < 60:
            return [(moment, self.text(moment)) for moment in moments]
        return [(moment, _to_the_minute(self.text(moment))) for moment in moments]


def _to_the_minute(text: str) -> str:
    return re.sub(r":00(?= |$)", "", text)


def timetable_of(start: StartLike, default: str | None = None) -> Timetable:
    """The timetable that starts at `08:00`, `8:00 am` or `2027-05-04T08:00+02:00`.

    Args:
        default: the instance's own start. It also lends its date to a bare time of day.
    """
    if start is None:
        return Timetable() if default is None else timetable_of(default)
    given = parse_start(start) if isinstance(start, str) else start
    if isinstance(given, time) and (day := timetable_of(default).start):
        given = datetime.combine(day.date(), given, day.tzinfo)
    start_s = given.hour * 3600 + given.minute * 60 + given.second
    if isinstance(given, time):
        return Timetable(start_s)
    return Timetable(start_s, given.replace(microsecond=0))

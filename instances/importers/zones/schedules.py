"""When a zone applies. Whatever a file leaves open counts as a time at which it does."""

import json
import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, time, timedelta
from typing import Any, NamedTuple

from instances.importers.inputs.words import first, folded, text_of, yes_or_no
from instances.importers.zones.attributes import listed

DAY = timedelta(days=1)
_DAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
_FIRST, _LAST = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)
_ZONED = re.compile(r"(?i)(Z|[-+]\d\d:?\d\d|^\d{12,13})$")
_HALF_DAY = timedelta(hours=14)  # the furthest that a local day begins from UTC's


class Window(NamedTuple):
    start: datetime
    end: datetime


class Hours(NamedTuple):
    """Weekly hours, counted from midnight UTC of each weekday."""

    weekdays: frozenset[int]
    start: timedelta
    end: timedelta


class Period(NamedTuple):
    """A span of time, or only some hours within it."""

    window: Window
    hours: Sequence[Hours] = ()
    may_be_local: bool = False
    """Whether some of its times state no time zone."""


Schedule = Sequence[Period] | None
"""Empty if the zone always applies; None if its times are not understood."""


def applies(schedule: Sequence[Period], window: Window) -> bool:
    """Whether a zone applies at any moment of the window."""
    on_local_clocks = Window(*(moment.replace(tzinfo=UTC) for moment in window))
    return not schedule or any(
        _meets(period, window) or (period.may_be_local and _meets(period, on_local_clocks))
        for period in schedule
    )


def _meets(period: Period, window: Window) -> bool:
    start, end = max(period.window.start, window.start), min(period.window.end, window.end)
    if start > end or not period.hours:
        return start <= end
    midnight = datetime.combine(start.astimezone(UTC).date(), time(), UTC)
    return any(
        day.weekday() in hours.weekdays and day + hours.start <= end and day + hours.end >= start
        for day in (midnight + n * DAY for n in range(-2, 9))
        for hours in period.hours
    )


def span(text: str) -> Window:
    """The moment that ISO 8601 text names, or the whole day for a date. UTC unless it says."""
    text, at_midnight = re.subn(r"(?<=[T ])24:00", "00:00", text.strip().upper())
    start = datetime.fromisoformat(text) + at_midnight * DAY
    start = start if start.tzinfo else start.replace(tzinfo=UTC)
    return Window(start, start + DAY - timedelta(seconds=1) if len(text) <= 10 else start)


def between(start: Any, end: Any) -> Window:
    """From one time to another. An empty one is open, and a number is Unix milliseconds."""
    window = Window((_bound(start) or (_FIRST,))[0], (_bound(end) or (_LAST,))[-1])
    if window.start > window.end or window.end.year <= 1970:  # a database's date for "none"
        raise ValueError("it ends before it starts")
    return window


def lacks_zone(*times: Any) -> bool:
    """Whether some of these times state no time zone."""
    texts = (text for text in map(text_of, times) if text.upper() not in ("", "NONE"))
    return not all(map(_ZONED.search, texts))


def _bound(value: Any) -> Window | None:
    if (text := text_of(value)).upper() in ("", "NONE"):
        return None
    if re.fullmatch(r"20\d{10}", text):  # such as 202705031200, and not a moment in 1976
        raise ValueError("it is no ISO 8601 time")
    if re.fullmatch(r"\d{12,13}", text):
        return Window(*[datetime.fromtimestamp(int(text) / 1000, UTC)] * 2)
    return span(text)


def schedule_of(attributes: dict[str, Any]) -> Schedule:
    """The schedule in folded attributes: ED-269's, ED-318's, or a start and an end."""
    try:
        if "windows" in attributes:
            periods = [
                attributes | {"starttime": a, "endtime": b} for a, b in _list(attributes["windows"])
            ]
        else:
            listed = first(attributes, "applicability limitedapplicability")
            periods = [attributes] if listed is None else [folded(p) for p in _list(listed)]
        if any(yes_or_no(text_of(period.get("permanent"))) for period in periods):
            return ()
        return [_period(period) for period in periods]
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError):
        return None


def _list(value: Any) -> list[Any]:
    """GIS formats store a list as its JSON text."""
    if isinstance(value, str) and value.lstrip().startswith(("[", "{")):
        value = json.loads(value)
    return listed(value)


def _period(period: dict[str, Any]) -> Period:
    start = first(period, "startdatetime startdatet validfrom activefrom startdate starttime")
    end = first(period, "enddatetime enddatetim validto validuntil activeuntil enddate endtime")
    daily = [folded(hours) for hours in _list(first(period, "schedule dailyperiod"))]
    times = [start, end, *(hours.get(key) for hours in daily for key in ("starttime", "endtime"))]
    may_be_local = lacks_zone(*times) or None in times[2:]  # a bare weekday states no zone either
    return Period(between(start, end), list(map(_hours, daily)), may_be_local)


def _hours(daily: dict[str, Any]) -> Hours:
    weekdays = frozenset(_weekdays(daily.get("day"))) or frozenset(range(7))
    by_sun = "startevent" in daily or "endevent" in daily
    if by_sun or "starttime" not in daily or "endtime" not in daily:
        # Sunrise and the like are not computed: the zone applies all that day, wherever it is.
        return Hours(weekdays, -_HALF_DAY * by_sun, DAY + (DAY + _HALF_DAY) * by_sun)
    start, end = (_since_midnight(daily[key]) for key in ("starttime", "endtime"))
    return Hours(weekdays, start, end if end > start else end + DAY)


def _weekdays(days: Any) -> Iterator[int]:
    for day in (text_of(day).upper() for day in _list(days)):
        yield from range(7) if day == "ANY" else [_DAYS.index(day)]


def _since_midnight(clock: Any) -> timedelta:
    return span(f"2000-01-02T{text_of(clock)}").start - span("2000-01-02").start

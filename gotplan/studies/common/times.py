"""Deadlines as people write them, and what must be said beside a plan's times."""

import math
import re
from contextlib import suppress
from datetime import datetime, time, timedelta

from gotplan.reports.notices import notices_of
from gotplan.reports.timetable import Timetable
from instances.common.errors import InputError
from instances.data.clock import parse_start
from instances.data.instance import Instance
from instances.data.result import Result

Deadline = float | str | time | datetime | timedelta | None
"""Seconds from the start, or a time of day."""

_HOURS = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?(?: ?\+(\d{1,3})d)?")
_DAY_S = 86_400


def deadline_seconds(given: Deadline, timetable: Timetable) -> float | None:
    """Seconds from the start. `H:MM` is a time of day if the start is known, else a duration."""
    if given is None:
        return None
    if isinstance(given, time):  # which, unlike the text H:MM, is never a duration
        return _until(given, timetable, str(given))
    text = str(given.total_seconds() if isinstance(given, timedelta) else given).strip()
    seconds = _read(text, timetable)
    if not 0 <= seconds < math.inf:
        raise InputError(f'deadline "{text}": should be a finite time, and not before the start')
    return seconds


def _read(text: str, timetable: Timetable) -> float:
    with suppress(ValueError):
        return float(text)
    if found := _HOURS.fullmatch(text):
        hours, minutes, seconds, days = (int(part or 0) for part in found.groups())
        return _after_start(_DAY_S * days + 3600 * hours + 60 * minutes + seconds, timetable)
    try:
        moment = parse_start(text)
    except InputError:
        raise InputError(
            f'deadline "{text}": should be seconds, or a time like 16:30 or 2027-05-04T16:30'
        ) from None
    return _until(moment, timetable, text)


def _until(moment: time | datetime, timetable: Timetable, text: str) -> float:
    if isinstance(moment, time) and timetable.start_s is not None:
        return _after_start(3600 * moment.hour + 60 * moment.minute + moment.second, timetable)
    if isinstance(moment, datetime) and (start := timetable.start):
        zone = moment.tzinfo or start.tzinfo
        since = moment.replace(tzinfo=zone) - start.replace(tzinfo=start.tzinfo or zone)
        return since.total_seconds()
    needed = "the day's start" + " with its date" * isinstance(moment, datetime)
    raise InputError(f'deadline "{text}": needs {needed}; give --start, or seconds')


def _after_start(clock_s: int, timetable: Timetable) -> float:
    """An hour before the start is the next day's."""
    seconds = clock_s - (timetable.start_s or 0)
    return seconds if seconds >= 0 else seconds + _DAY_S


def by_when(deadline_s: float, timetable: Timetable) -> str:
    """`by 16:30`, or without a start `within 4:30:00`."""
    return f"{'within' if timetable.start_s is None else 'by'} {timetable.short(deadline_s)}"


def time_of_day(seconds: float | None, timetable: Timetable) -> str | None:
    """None without a start, or without such a time."""
    if timetable.start_s is None or seconds is None or not math.isfinite(seconds):
        return None
    return timetable.text(seconds)


def notices_for(
    instance: Instance, result: Result, timetable: Timetable, longest: tuple[float, str]
) -> list[str]:
    """A plan's notices, and those that only the study's longest day earns.

    Args:
        longest: that day's GOT, and the words that introduce it.
    """

    def lasting(got_s: float) -> list[str]:
        return notices_of(instance, result.model_copy(update={"got_s": got_s}), timetable)

    own = lasting(result.got_s or 0.0)
    if own != lasting(0.0):  # they say already that the day is too long for its zones
        return own
    return own + [f"{longest[1]}: {notice}" for notice in lasting(longest[0]) if notice not in own]

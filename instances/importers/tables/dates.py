"""Dates as people type them, in which the order of day and month may be in doubt."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import NamedTuple

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_MONTH = rf"(?P<month>{_MONTHS.replace(' ', '|')})[a-z]*\.?"
_DAY, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<year>\d{4}|\d\d)"
_FORMS = [
    re.compile(rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?{form}(?:$|t|,? (?:at )?)")
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        rf"{_DAY}\. ?(?P<month>\d\d?)\. ?{_YEAR}",
        rf"{_DAY}(?P<either>[-/])(?P<month>\d\d?)(?P=either){_YEAR}",
        rf"{_DAY}\.?[ -]{_MONTH},?[ -]{_YEAR}",
        rf"{_MONTH} {_DAY},? {_YEAR}",
    )
]


class Day(NamedTuple):
    """A date as read with the day first and with the month first. Mostly these are the same."""

    day_first: date | None
    month_first: date | None


def leading_day(text: str) -> tuple[Day | None, str]:
    """The date with which lower-case text begins, if it does, and the rest of the text."""
    for form in _FORMS:
        if found := form.match(text):
            year = int(found["year"]) + 2000 * (len(found["year"]) == 2)
            name, day = found["month"], int(found["day"])
            month = int(name) if name.isdigit() else _MONTHS.split().index(name) + 1
            first = _date(year, month, day)
            second = _date(year, day, month) if "either" in form.groupindex else first
            if first or second:
                return Day(first, second), text[found.end() :]
    return None, text


def order_of(days: Iterable[Day], start: date | None) -> int | None:
    """Which reading of `Day` holds: the only one that all dates allow, or that has the start."""
    unlike = [day for day in days if day.day_first != day.month_first]
    possible = [order for order in (0, 1) if all(day[order] for day in unlike)]
    if len(possible) == 2:
        possible = [order for order in (0, 1) if any(day[order] == start for day in unlike)]
    return possible[0] if len(possible) == 1 else None


def date_of(day: Day, order: int | None) -> date:
    """The date in that order. Without one, it must have a single reading."""
    readings = sorted({each for each in (day if order is None else [day[order]]) if each})
    if len(readings) > 1:
        raise ValueError(
            f"may be {readings[0]} or {readings[1]}; write dates like these, or give the day "
            f"with --start, as in {readings[0]}T08:00"
        )
    return readings[0]


def _date(year: int, month: int, day: int) -> date | None:
    with suppress(ValueError):
        return date(year, month, day) if 1900 < year < 9000 else None
    return None

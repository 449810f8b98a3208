"""One cell's time or window, before the day's start gives it a meaning."""

import re
from contextlib import suppress
from datetime import date, timedelta, timezone
from typing import NamedTuple

from instances.data.clock import time_of_day
from instances.importers.inputs.words import fold, is_blank, text_of
from instances.importers.tables.dates import Day, leading_day
from instances.importers.tables.grids import Cell
from instances.importers.tables.numbers import number

DAY_S = 86_400
_ANY_TIME = ("any", "anytime", "allday", "flexible", "nowindow", "ganztags")
_WORDS = {"noon": "12:00", "12 noon": "12:00", "midday": "12:00", "midnight": "0:00"}
_ZONE = re.compile(r"(?<=\d) ?(?:z|utc|([-+])([01]\d):?([0-5]\d)?)$")
_LATER = re.compile(r" ?\+(\d{1,3}) ?d$")
_FROM = re.compile(r"(?:from|after|not before|between|ab|von|nach|>=?|≥) ?")
_UNTIL = re.compile(r"[-–—−~/]|\.\.+|<=?|≤|\b(?:to|until|till|and|before|by|bis|vor|à)\b")
_HALF = re.compile(r"(?<=[\d ])[ap](\.? ?m\.?)?$")
_DAY_ZERO = date(1899, 12, 30)  # of a spreadsheet's serial dates


class Moment(NamedTuple):
    """One end of a window."""

    seconds: float | None
    """After midnight, or after the start if `counted`; None for a date alone."""
    day: Day | None = None
    zone: timezone | None = None
    counted: bool = False
    bare: bool = False
    """Whether it was typed as a number that only its column makes a time of day."""


Ends = tuple[Moment | None, Moment | None]


class Notation(NamedTuple):
    """What a number means in a column of times."""

    unit_s: int | None = None
    """The seconds in the heading's unit, if numbers count from the start."""
    mark: str | None = None
    military: bool = False
    """Whether some `0800` shows that `1800` is no number of seconds."""


def read_moment(cell: Cell, notation: Notation) -> Moment | None:
    """A time, a date with or without one, or a number; None if the cell sets no limit."""
    if _sets_no_limit(text := _plain(cell)):
        return None
    if notation.unit_s and re.fullmatch(r"[-+\d.,' ]+(e[-+]?\d+)?", text):
        if (value := number(cell, notation.mark)) < 0:
            raise ValueError(f"must not be negative, but is {value:g}")
        return Moment(value * notation.unit_s, counted=True)
    day, rest = leading_day(text)
    if day and not rest:
        return Moment(None, day)
    zone = None
    if day and ":" in rest and (offset := _ZONE.search(rest)):
        shift = timedelta(hours=int(offset[2] or 0), minutes=int(offset[3] or 0))
        zone, rest = timezone(-shift if offset[1] == "-" else shift), rest[: offset.start()]
    if later := _LATER.search(rest):
        rest = rest[: later.start()]
    if (seconds := _seconds(rest)) is not None:
        return Moment(seconds + (int(later[1]) * DAY_S if later else 0), day, zone)
    if not later and (bare := _bare(rest, isinstance(cell, float), notation.military)):
        return bare._replace(day=day or bare.day)
    advice = "; for seconds from the start, name the column earliest_s or latest_s"
    raise ValueError(
        f'"{text_of(cell)}" is not a time such as 08:00, 8:30 am or 2027-05-04 08:00'
        + advice * text.isdigit()
    )


def read_window(cell: Cell, notation: Notation) -> Ends:
    """The ends of `08:00-12:00`, `1 to 3 pm`, `before 12:00`, `after 14:00` or a whole day."""
    if _sets_no_limit(text := _plain(cell)):
        return None, None
    day, rest = leading_day(text)
    if day and not rest:
        return Moment(None, day), Moment(None, day)
    opening = _FROM.match(text)
    text = text[opening.end() :] if opening else text
    halves = [(text[: cut.start()], text[cut.end() :]) for cut in _UNTIL.finditer(text[:80])]
    for first, last in [*halves, (text, "")] if opening else halves:
        with suppress(ValueError):
            if any(ends := _ends(first.strip(), last.strip(), notation)):
                return ends
    raise ValueError(
        f'"{text_of(cell)}" is not one window, such as 08:00-12:00, before 12:00 or after 14:00'
    )


def _ends(first: str, last: str, notation: Notation) -> Ends:
    begin, end = read_moment(first, notation), read_moment(last, notation)
    if not begin or not end or begin.counted or end.counted:
        return begin, end
    if (half := _HALF.search(last)) and not _HALF.search(first):
        with suppress(ValueError):  # 1-3 pm begins at 1 pm, but 11-1 pm does not at 11 pm
            alike = read_moment(f"{first} {half[0]}", notation)
            if alike and (alike.seconds or 0) <= (end.seconds or 0):
                begin = alike
    if end.day is None and begin.day:
        end = end._replace(day=begin.day, zone=begin.zone)
        if end.seconds == 0:
            end = end._replace(seconds=DAY_S)
    return begin._replace(bare=False), end._replace(bare=False)


def _seconds(text: str) -> int | None:
    if re.fullmatch(r"24(:00){1,2}|24(\.00)? ?(h|uhr)", text):
        return DAY_S
    clock = time_of_day(_WORDS.get(text, text))
    return None if clock is None else clock.hour * 3600 + clock.minute * 60 + clock.second


def _bare(text: str, stored: bool, military: bool) -> Moment | None:
    """`8`, `8.30`, `0830`, or a spreadsheet's time or date that has lost its format."""
    if serial := re.fullmatch(r"(0|[45]\d{4})[.,](\d+)", text):
        day = _DAY_ZERO + timedelta(days=int(serial[1]))
        seconds = round(float(f"0.{serial[2]}") * 1440) * 60
        return Moment(seconds, None if serial[1] == "0" else Day(day, day), bare=True)
    found = re.fullmatch(r"(\d\d?)()" if stored else r"(\d\d?)(?:\.(\d\d))?", text)
    found = found or (re.fullmatch(r"(\d\d?)(\d\d)", text) if military else None)
    typed = _seconds(f"{found[1]}:{found[2] or '00'}") if found else None
    return None if typed is None else Moment(typed, bare=True)


def _plain(cell: Cell) -> str:
    return " ".join(text_of(cell).lower().split())


def _sets_no_limit(text: str) -> bool:
    return is_blank(text) or fold(text) in _ANY_TIME

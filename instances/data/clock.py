"""The moment at which the trucks leave, as people write it."""

import re
from contextlib import suppress
from datetime import date, datetime, time
from typing import Annotated

from pydantic import BeforeValidator

from instances.common.errors import InputError

_TIME_OF_DAY = re.compile(
    r"(?P<hour>\d{1,2})(?:(?P<mark>[:.h])(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)?)?"
    r"\s*(?P<word>(?P<half>[ap])(?:\.? ?m\.?)?|h|hrs|uhr|o'clock)?"
)
_DATE_AND_TIME = re.compile(r"(\d{4}-\d\d-\d\d)[T ](.+)")


def time_of_day(text: str) -> time | None:
    """The time in `08:00`, `8:30 pm`, `8am`, `8h30` or `8.30 Uhr`; None for any other text."""
    found = _TIME_OF_DAY.fullmatch(text.lower())
    if not found or not (found["word"] or found["mark"] in (":", "h")):
        return None
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if hour > (12 if found["half"] else 23) or max(minute, second) > 59:
        return None
    return time(hour % 12 + 12 * (found["half"] == "p") if found["half"] else hour, minute, second)


def parse_start(text: str) -> time | datetime:
    """The time in `08:00` or `8:00 am`, or the date and time in `2027-05-04T08:00+02:00`."""
    text = text.strip()
    if (clock := time_of_day(text)) is not None:
        return clock
    with suppress(ValueError):
        if found := _DATE_AND_TIME.fullmatch(text):
            if (clock := time_of_day(found[2])) is not None:
                return datetime.combine(date.fromisoformat(found[1]), clock)
            if re.match(r"\d\d:\d\d", found[2]):
                return datetime.fromisoformat(text)
    raise InputError(
        f'start "{text}": should be a time such as 08:00, or a date and time such as '
        "2027-05-04T08:00+02:00"
    )


def start_text(start: object) -> str:
    """A start as an instance keeps it: checked text, also for a `time` or a `datetime`."""
    if isinstance(start, time | datetime):
        start = start.isoformat(timespec="seconds" if start.second else "minutes")
    parse_start(str(start))
    return str(start)


Start = Annotated[str, BeforeValidator(start_text)]

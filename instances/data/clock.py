"""The moment at which the trucks leave, as people write it."""

import re
from datetime import datetime, time
from typing import Annotated

from pydantic import AfterValidator

from instances.common.errors import InputError

_TIME_OF_DAY = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)
_DATE_AND_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d")


def parse_start(text: str) -> time | datetime:
    """The time in `08:00` or `8:00 am`, or the date and time in `2027-05-04T08:00+02:00`."""
    text = text.strip()
    try:
        if match := _TIME_OF_DAY.fullmatch(text):
            hour, minute, second = (int(part or 0) for part in match.groups()[:3])
            if not match[4]:
                return time(hour, minute, second)
            if hour <= 12:
                return time(hour % 12 + 12 * (match[4].lower() == "p"), minute, second)
        if _DATE_AND_TIME.match(text):
            return datetime.fromisoformat(text)
    except ValueError:
        pass
    raise InputError(
        f'start "{text}": should be a time such as 08:00, or a date and time such as '
        "2027-05-04T08:00+02:00"
    )


def _checked(text: str) -> str:
    parse_start(text)
    return text


Start = Annotated[str, AfterValidator(_checked)]

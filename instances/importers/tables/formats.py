"""Workbook cells whose number format is part of what they say."""

import re
from datetime import datetime, time, timedelta

_DIGITS_ONLY = re.compile(r"00+|(?=(.*0){5})[0 ()+/-]+")
_WEIGHT = re.compile(r"(?i)[#0][#0.,]* ?(kg|g|lbs?|oz)")
_LITERAL = re.compile(r'"[^"]*"|\[\$[^\]]*\]|\\.')
_DAY_ZERO = datetime(1899, 12, 31)


def as_shown(value: object, number_format: str) -> str | None:
    """The text of a time, a date, a weight or a zero-filled number; None for any other value."""
    if isinstance(value, time | datetime | timedelta):
        return _moment(value, number_format)
    if isinstance(value, bool) or not isinstance(value, int | float) or "0" not in number_format:
        return None
    pattern = re.sub(r'["\\]', "", number_format.partition(";")[0])
    if unit := _WEIGHT.fullmatch(pattern):
        # A fourth decimal keeps 1.250 from being taken for thousands.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", str(value)) + f" {unit[1]}"
    if isinstance(value, int) and value >= 0 and _DIGITS_ONLY.fullmatch(pattern):
        digits = str(value).zfill(places := pattern.count("0"))
        first = len(digits) - places + 1
        return pattern.replace("0", "{}").format(digits[:first], *digits[first:])
    return None


def _moment(value: time | datetime | timedelta, number_format: str) -> str:
    """ISO 8601 to the nearest second. A time past 24 hours is like `02:00 +1d`."""
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    if isinstance(value, datetime) and value < datetime(1900, 2, 1):
        value -= _DAY_ZERO
    if isinstance(value, timedelta):
        days, seconds = divmod(round(value.total_seconds()), 86_400)
        clock = (_DAY_ZERO + timedelta(seconds=seconds)).time().isoformat().removesuffix(":00")
        return clock + (f" {days:+}d" if days else "")
    if value.time() == time() and "h" not in _LITERAL.sub("", number_format).lower():
        return value.date().isoformat()
    rounded = min(value, datetime.max - timedelta(seconds=1)) + timedelta(milliseconds=500)
    return rounded.isoformat(" ", "seconds").removesuffix(":00")

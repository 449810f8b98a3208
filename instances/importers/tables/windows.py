"""A sheet's delivery windows, in seconds from the day's start."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from instances.common.errors import InputError
from instances.data.clock import parse_start, start_text
from instances.importers.account import Account
from instances.importers.tables.dates import date_of, order_of
from instances.importers.tables.faults import Faults
from instances.importers.tables.headings import name_of
from instances.importers.tables.table import Row, Table
from instances.importers.tables.time_columns import TIME_NAMES
from instances.importers.tables.times import DAY_S, Moment, Notation, read_moment, read_window

_UNITS_S = {"s": 1, "min": 60}
_USUAL_START_S = 8 * 3600
_LEAD_S = 3600  # an assumed start leaves this long before the first window closes
_NO_DATE = date(2000, 1, 1)


class _End(NamedTuple):
    """One end of a row's window."""

    row: int
    field: str
    moment: Moment
    text: str
    place: str


def read_windows(
    table: Table, start: str | None, source: object, account: Account, faults: Faults
) -> tuple[list[dict[str, float]], str | None]:
    """Each row's `earliest_s` and `latest_s`, and the start, which is assumed if they need one."""
    ends = list(_ends(table, faults))
    given = None if start is None else parse_start(start)
    ends, midnight = _on_one_clock(ends, given, source, account, faults)
    start_s: float = given.hour * 3600 + given.minute * 60 + given.second if given else 0
    if clocked := [end for end in ends if not end.moment.counted]:
        if given is None:
            start_s = _assumed_start_s(clocked)
            moment = midnight + timedelta(seconds=start_s)
            start = start_text(moment.time() if midnight.date() == _NO_DATE else moment)
            account.warnings.append(
                f"{source}: has clock times, but no start is given, so the trucks leave at "
                f"{start}; give the real time with --start"
            )
        day = "" if isinstance(parse_start(start or ""), datetime) else f" on {midnight.date()}"
        account.notes.append(
            f"Windows count from the {'' if given else 'assumed '}start, {start}"
            f"{day * (midnight.date() != _NO_DATE)}."
        )
    if bare := next((end for end in clocked if end.moment.bare), None):
        clock = midnight + timedelta(seconds=bare.moment.seconds or 0)
        account.warnings.append(
            f'{bare.place}: numbers such as "{bare.text}" are read as times of day, here '
            f"{clock:%H:%M}; for seconds from the start, name the columns earliest_s and latest_s"
        )
    by_row: list[list[_End]] = [[] for _ in table.rows]
    for end in ends:
        by_row[end.row].append(end)
    windows: list[dict[str, float]] = [{} for _ in table.rows]
    for window, own in zip(windows, by_row, strict=True):
        with faults:
            window |= _window(own, start_s, start)
    return windows, start


def _ends(table: Table, faults: Faults) -> Iterator[_End]:
    columns = [column for column in TIME_NAMES if column in table.columns]
    texts = (row.text(column) for row in table.rows for column in columns)
    military = any(re.search(r"(^|[ –-])0\d[0-5]\d($|[ –-])", text) for text in texts)
    for column in columns:
        heading = table.headings[column]
        unit = TIME_NAMES[column][name_of(heading)]
        notation = Notation(_UNITS_S.get(unit), table.mark, military)
        for index, row in enumerate(table.rows):
            place = f"{row.place}: {heading}"
            try:
                moments = _moments(row, column, notation)
            except ValueError as error:
                faults.add(f"{place}: {error}")
                continue
            for field, moment in moments.items():
                if moment:
                    yield _End(index, field, moment, row.text(column), place)


def _moments(row: Row, column: str, notation: Notation) -> dict[str, Moment | None]:
    cell = row.cells.get(column, "")
    if column == "window":
        return dict(zip(("earliest_s", "latest_s"), read_window(cell, notation), strict=True))
    return {f"{column}_s": read_moment(cell, notation)}


def _on_one_clock(
    ends: Sequence[_End],
    start: time | datetime | None,
    source: object,
    account: Account,
    faults: Faults,
) -> tuple[list[_End], datetime]:
    """The ends in seconds after the midnight with which the start's day begins; and that."""
    dated = start if isinstance(start, datetime) else None
    days = {end.moment.day: end for end in reversed(ends) if end.moment.day}
    order, dates = order_of(days, dated and dated.date()), {}
    for day, end in days.items():
        try:
            dates[day] = date_of(day, order)
        except ValueError as error:
            faults.add(f'{end.place}: "{end.text}" {error}')
    if order is not None:
        account.notes.append(f"Dates are read with the {('day', 'month')[order]} first.")
    first = dated.date() if dated else min(dates.values(), default=_NO_DATE)
    if not dated and len(set(dates.values())) > 1:
        account.warnings.append(
            f"{source}: its windows are on several days, and the trucks leave on the first, "
            f"{first}; give another with --start, as in {first}T08:00"
        )
    zone = dated.tzinfo if dated else None
    if not zone and (zone := next((e.moment.zone for e in ends if e.moment.zone), None)) and start:
        account.warnings.append(
            f"{source}: its times are in {zone}, and the start is taken to be so too; if it is "
            f"not, give its offset, as in --start {first}T{start:%H:%M}+02:00"
        )
    midnight, settled = datetime.combine(first, time(), zone), []
    for end in ends:
        seconds, typed_day, own_zone, counted, _ = end.moment
        closes = end.field == "latest_s" and not counted
        if seconds is None or (closes and seconds == 0 and not typed_day):
            seconds = DAY_S * closes
        if typed_day in dates:
            begins = datetime.combine(dates[typed_day], time(), own_zone or zone)
            seconds += (begins - midnight).total_seconds()
        if typed_day is None or typed_day in dates:
            settled.append(end._replace(moment=end.moment._replace(seconds=seconds)))
    return settled, midnight


def _assumed_start_s(ends: Sequence[_End]) -> float:
    """08:00, or earlier if a window calls for that. One that opens at midnight does not."""
    times = (
        seconds - _LEAD_S * (end.field == "latest_s")
        for end in ends
        if (seconds := end.moment.seconds)
    )
    return max(0, min([_USUAL_START_S, *times]))


def _window(ends: Sequence[_End], start_s: float, start: str | None) -> dict[str, float]:
    def after_start(end: _End) -> float:
        return float(end.moment.seconds or 0) - (0 if end.moment.counted else start_s)

    opens = max((end for end in ends if end.field == "earliest_s"), key=after_start, default=None)
    closes = min((end for end in ends if end.field == "latest_s"), key=after_start, default=None)
    window = {"earliest_s": after_start(opens)} if opens and after_start(opens) > 0 else {}
    if closes is None:
        return window
    advice = "" if closes.moment.counted else '; for the next day, add the date or "+1d"'
    if opens and after_start(closes) < after_start(opens):
        typed = '" to "'.join(dict.fromkeys((opens.text, closes.text)))
        raise InputError(f'{closes.place}: the window "{typed}" ends before it begins{advice}')
    if after_start(closes) < 0:
        raise InputError(f'{closes.place}: "{closes.text}" ends before the start, {start}{advice}')
    return window | {"latest_s": after_start(closes)}

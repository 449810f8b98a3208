"""The parcels' other columns, which travel as text, though some were meant to be read."""

import re
from difflib import get_close_matches

from instances.importers.account import Account, some
from instances.importers.sheets.columns import PARCELS
from instances.importers.tables.headings import name_of
from instances.importers.tables.points import POINT_COLUMNS
from instances.importers.tables.table import Table
from instances.importers.tables.time_columns import DOUBTFUL_TIMES, hold_windows

_TELLING = {
    "weight": "weight gewicht",
    "earliest": "earliest",
    "latest": "latest deadline",
    "window": "window zeitfenster",
    "drone": "drone",
    "service_s": "servicetime",
}
_NO_MISSPELLINGS = ("height", "heightcm", "heightin", "suite", "model", "note", "notes")
_TIME_OR_NUMBER = re.compile(r"\d:\d\d|^\d[\d ./-]*$")
_WEIGHT = re.compile(r"(?i)[\d.,]+ ?(kg|lbs?)")
_SAMPLE = 100


def account_for_details(table: Table, source: object, account: Account) -> None:
    """Name the columns that are kept as text, and warn of those that look like known ones."""
    if table.unread:
        account.notes.append(f"Kept with each parcel as text: {some(table.unread)}.")
    for heading in table.unread:
        if column := _resembled(heading, table):
            advice = f'if it is meant as "{column}", name it so'
            if column in table.columns:
                advice = f'"{table.headings[column]}" is read as {column}'
            account.warnings.append(
                f'{source}: this column is kept as text, and not read: "{heading}"; {advice}'
            )


def _resembled(heading: str, table: Table) -> str | None:
    """The column that an unread one seems meant as, by its heading or by its cells."""
    name = name_of(heading)
    texts = [row.others[heading] for row in table.rows if heading in row.others][:_SAMPLE]
    if hold_windows(texts):
        return "window"
    if texts and all(map(_WEIGHT.fullmatch, texts)):
        return "weight"
    if name in _NO_MISSPELLINGS or name in PARCELS.columns["id"].split():
        return None
    if name in DOUBTFUL_TIMES and not any(map(_TIME_OR_NUMBER.search, texts)):
        return None
    settled = {*POINT_COLUMNS, "wkt", *({"id"} & set(table.columns))}
    known = {
        alias: column
        for column, aliases in PARCELS.columns.items()
        for alias in aliases.split()
        if column not in settled and (alias == name or alias not in DOUBTFUL_TIMES)
    }
    if close := get_close_matches(name, known, n=1, cutoff=0.8):
        return known[close[0]]
    return next((c for c, words in _TELLING.items() if any(w in name for w in words.split())), None)

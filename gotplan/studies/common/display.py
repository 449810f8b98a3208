"""A study's answer as tables of text, which the terminal and a notebook both show."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from html import escape
from typing import Any

import pandas as pd

from gotplan.batch.output.markup import Table, html

Columns = Mapping[str, tuple[str, str | Callable[[Any], str]]]
"""Each heading, with its frame's column and the format of its values; text has none."""

_NOTEBOOK_ROWS = 12


def table_of(
    title: str,
    frame: pd.DataFrame,
    columns: Columns,
    notes: Iterable[str] = (),
    if_any: Collection[str] = ("left_out", "done_at"),
) -> Table:
    """Some columns of a frame. Those in `if_any` are dropped where they are 0 or empty."""
    shown = {
        heading: (name, form)
        for heading, (name, form) in columns.items()
        if name not in if_any or frame[name].any()
    }
    cells = [[_cell(value, form) for value in frame[name]] for name, form in shown.values()]
    rows = list(zip(*cells, strict=True))
    return Table(list(shown), rows, title if rows else "", "\n".join(filter(None, notes)))


def sentences(title: str = "", *notes: str) -> Table:
    """Text in a table's place."""
    return Table((), (), title, "\n".join(filter(None, notes)))


def joined(value: Any) -> Any:
    """A tuple of ids as one text."""
    return ", ".join(value) if isinstance(value, tuple) else value


def as_html(tables: Iterable[Table], notices: Iterable[str]) -> str:
    """For a notebook: each table's first rows, and the notices."""
    parts = []
    for table in tables:
        if (more := len(table.rows) - _NOTEBOOK_ROWS) > 1:
            note = f"And {more:,} more rows.\n{table.note}"
            table = table._replace(rows=table.rows[:_NOTEBOOK_ROWS], note=note)
        if table.rows or table.title or table.note:
            parts.append(html(table).replace("\n", "<br>"))
    notes = "".join(f"<p><i>{escape(notice)}</i></p>" for notice in notices)
    return f'{"".join(parts)}<div class="tex2jax_ignore mathjax_ignore">{notes}</div>'


def _cell(value: Any, form: str | Callable[[Any], str]) -> str:
    if pd.isna(value := joined(value)):
        return "-"
    if callable(form):
        return form(value)
    return "never" if value == math.inf else format(value, form) or "-"

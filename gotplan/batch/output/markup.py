"""Tables of text, as Markdown and as HTML. Users' names stay text in both."""

import re
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

_MARKDOWN_SIGNS = re.compile(r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])")
_NUMBER = re.compile(r"[-+<]?[\d,.]+(e[-+]\d+)?( ?[%a-zA-Z×]{0,3})|inf%?|-|")


class Table(NamedTuple):
    """A table to show."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""
    note: str = ""
    keys: int = 1
    """How many columns, from the left, say what a row is about."""
    groups: Sequence[str] = ()
    """A heading above each header, which neighbours share."""

    @property
    def numeric(self) -> list[bool]:
        """Which columns hold numbers, to be aligned right."""
        columns = range(len(self.headers))
        return [all(_NUMBER.fullmatch(row[column]) for row in self.rows) for column in columns]

    @property
    def full_headers(self) -> list[str]:
        """Each header after its group's heading."""
        pairs = zip(self.groups or [""] * len(self.headers), self.headers, strict=True)
        return [f"{group} {header}".strip() for group, header in pairs]

    def turned(self) -> "Table":
        """On its side, with the first column for the headers."""
        headers, *rows = zip(self.headers, *self.rows, strict=True)
        return self._replace(headers=headers, rows=rows)


def markdown(table: Table) -> str:
    """The table in GitHub's Markdown."""

    def line(cells: Sequence[str]) -> str:
        escaped = (_MARKDOWN_SIGNS.sub(r"\\\g<0>", one_line(cell)) for cell in cells)
        return f"| {' | '.join(escaped)} |"

    rule = "|" + "|".join("---:" if right else "---" for right in table.numeric) + "|"
    body = "\n".join([line(table.full_headers), rule, *map(line, table.rows)])
    return "\n\n".join(filter(None, [table.title and f"## {table.title}", body, table.note]))


def html(table: Table) -> str:
    """The table for a notebook, whose formula typesetter is told to leave it alone."""
    sides = ["right" if numeric else "left" for numeric in table.numeric]

    def line(cells: Sequence[str], tag: str) -> str:
        pairs = zip(cells, sides, strict=True)
        row = (f'<{tag} style="text-align: {side}">{escape(cell)}</{tag}>' for cell, side in pairs)
        return f"<tr>{''.join(row)}</tr>"

    body = "".join(line(row, "td") for row in table.rows)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><b>{escape(table.title)}</b><table>'
        f"<thead>{line(table.full_headers, 'th')}</thead><tbody>{body}</tbody></table>"
        f"<p>{escape(table.note)}</p></div>"
    )


def one_line(text: str) -> str:
    return " ".join(text.split())

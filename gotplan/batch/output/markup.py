"""Tables of text, as Markdown and as LaTeX. Users' names stay text in both."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_MARKDOWN_SIGNS = re.compile(r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])")
_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After a row's end, LaTeX would take these for that command's arguments.
        "[": "{[}",
        "*": "{*}",
    }
)
_NUMBER = re.compile(r"[-+<]?[\d,.]+(e[-+]\d+)?( ?[%a-zA-Z×]{0,3})|inf%?|-|")


class Table(NamedTuple):
    """A table to show."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""
    note: str = ""

    @property
    def numeric(self) -> list[bool]:
        """Which columns hold numbers, to be aligned right."""
        columns = range(len(self.headers))
        return [all(_NUMBER.fullmatch(row[column]) for row in self.rows) for column in columns]


def markdown(table: Table) -> str:
    """The table in GitHub's Markdown."""

    def line(cells: Sequence[str]) -> str:
        escaped = (_MARKDOWN_SIGNS.sub(r"\\\g<0>", _one_line(cell)) for cell in cells)
        return f"| {' | '.join(escaped)} |"

    rule = "|" + "|".join("---:" if right else "---" for right in table.numeric) + "|"
    body = "\n".join([line(table.headers), rule, *map(line, table.rows)])
    return "\n\n".join(filter(None, [table.title and f"## {table.title}", body, table.note]))


def latex(table: Table) -> str:
    """The table as a `longtable` with `booktabs` rules."""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(_one_line(cell).translate(_LATEX) for cell in cells) + r" \\"

    columns = "".join("r" if right else "l" for right in table.numeric)
    caption = f"{table.title}. {table.note}".strip().translate(_LATEX)
    head = [r"\toprule", line(table.headers), r"\midrule"]
    return "\n".join(
        [
            rf"\begin{{longtable}}{{{columns}}}",
            rf"\caption{{{caption}}} \\",
            *(*head, r"\endfirsthead", *head, r"\endhead"),
            *map(line, table.rows),
            r"\bottomrule",
            r"\end{longtable}",
        ]
    )


def _one_line(text: str) -> str:
    return " ".join(text.split())

"""Tables as LaTeX that fits an article's text width. Users' names stay text."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby

from gotplan.batch.output.markup import Table, one_line

PREAMBLE = r"% Needs \usepackage{booktabs,longtable}"

# Widths are in em of \footnotesize, of which an article's line has 38.9 or more at 10 to 12 pt.
_LINE = 38.5
_GAP = 0.7
_TEXT = 9.0  # the least to which a column of names is narrowed
_LETTERS = {0.28: ".,:;!'[]ilj|", 0.39: " -()ftrI", 0.5: "0123456789/acegosz_", 0.56: "bdhknpquvxy"}
_WIDTHS = {letter: width for width, letters in _LETTERS.items() for letter in letters}
_WIDTHS |= dict.fromkeys("MW", 1.03)
_WIDE = 0.84
_ACCENTED = re.compile(r"[ -~ßøØłŁæÆœŒ]|[A-Za-z][\u0300-\u030c\u0327]")
_ESCAPES = {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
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


def latex(table: Table, label: str) -> str:
    """A `longtable` with `booktabs` rules, or several if the columns are too many for one."""
    if table.keys == 1 < len(table.headers) and not table.groups:
        table = min(table, table.turned(), key=lambda t: len(list(_parts(t, _column_widths(t)))))
    widths = _column_widths(table)
    parts = list(_parts(table, widths))
    label = "tab:" + "-".join(re.findall(r"[a-z0-9]+", label.lower()))
    tables = []
    for number, columns in enumerate(parts, start=1):
        title = table.title + f" ({number} of {len(parts)})" * (len(parts) > 1)
        caption = _escaped(f"{title}. {table.note if number == 1 else ''}".strip())
        name = label if number == 1 else f"{label}-{number}"
        tables += _longtable(table, columns, widths, rf"\caption{{{caption}}}\label{{{name}}} \\")
    begin = rf"\begingroup\footnotesize\sloppy\setlength{{\tabcolsep}}{{{_GAP / 2}em}}"
    return "\n".join([begin, *tables, r"\endgroup"])


def _column_widths(table: Table) -> list[float]:
    """Headings wrap between words. Text takes the room that numbers leave, and wraps if it must."""
    widths = [
        max(min(max(map(_width, header.split()), default=0), _TEXT), *map(_width, cells))
        for header, *cells in zip(table.headers, *table.rows, strict=True)
    ]
    if not (texts := [column for column, numeric in enumerate(table.numeric) if not numeric]):
        return widths
    room = _LINE - _GAP * (len(widths) - 1) - sum(widths) + sum(widths[each] for each in texts)
    for done, column in enumerate(sorted(texts, key=widths.__getitem__)):
        widths[column] = min(widths[column], max(room / (len(texts) - done), _TEXT))
        room -= widths[column]
    return widths


def _parts(table: Table, widths: list[float]) -> Iterator[list[int]]:
    """The columns of each table. All repeat the keys, and a group's columns stay together."""

    def fit(columns: list[int]) -> bool:
        return sum(widths[column] + _GAP for column in columns) - _GAP <= _LINE + 1e-9

    keys, part = list(range(table.keys)), list[int]()
    others = range(table.keys, len(widths))
    for _, members in groupby(
        others, lambda column: table.groups[column] if table.groups else column
    ):
        group = list(members)
        for block in [group] if fit(keys + group) else [[column] for column in group]:
            if part and not fit(keys + part + block):
                yield keys + part
                part = []
            part += block
    yield keys + part


def _longtable(table: Table, columns: list[int], widths: list[float], caption: str) -> list[str]:
    sides = ["r" if numeric else "l" for numeric in table.numeric]

    def line(cells: Sequence[str], anchor: str) -> str:
        return " & ".join(_cell(cells[n], widths[n], sides[n], anchor) for n in columns) + r" \\"

    head = [
        r"\toprule",
        *_group_lines(table, columns, widths),
        line(table.headers, "b"),
        r"\midrule",
    ]
    return [
        rf"\begin{{longtable}}{{@{{}}{''.join(sides[n] for n in columns)}@{{}}}}",
        caption,
        *(*head, r"\endfirsthead", *head, r"\endhead"),
        *(line(row, "t") for row in table.rows),
        r"\bottomrule",
        r"\end{longtable}",
    ]


def _group_lines(table: Table, columns: list[int], widths: list[float]) -> list[str]:
    if not table.groups:
        return []
    cells, rules, last = [], "", 0
    for name, members in groupby(columns, table.groups.__getitem__):
        spanned = [widths[column] + _GAP for column in members]
        first, last = last + 1, last + len(spanned)
        side = "@{}" * (first == 1) + "c" + "@{}" * (last == len(columns))
        text = _cell(name, sum(spanned) - _GAP, "c", "b")
        cells.append(rf"\multicolumn{{{len(spanned)}}}{{{side}}}{{{text}}}")
        rules += rf"\cmidrule(l){{{first}-{last}}}" if name else ""
    return [" & ".join(cells) + r" \\", rules]


def _cell(text: str, width: float, side: str, anchor: str) -> str:
    """Text that is wider than its column is broken into lines, after a space or sign if it can."""
    lines = [""]
    for word in re.findall(r".*?[ :/,=\[_-]|.+", one_line(text)):
        for piece in [word] if _width(word.strip()) <= width else word:
            if lines[-1] and _width((lines[-1] + piece).strip()) > width + 1e-9:
                lines.append("")
            lines[-1] += piece
    body = r" \\ ".join(_escaped(line.strip()) for line in lines)
    if len(lines) == 1:
        return body
    return rf"\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}{body}\end{{tabular}}"


def _width(text: str) -> float:
    return sum(_WIDTHS.get(letter, _WIDE) if _is_latin(letter) else 3.0 for letter in text)


def _is_latin(letter: str) -> bool:
    """Whether pdfLaTeX has it without any package."""
    return letter < "\u0180" and bool(_ACCENTED.fullmatch(unicodedata.normalize("NFD", letter)))


def _escaped(text: str) -> str:
    """XeLaTeX and LuaLaTeX get every letter. pdfLaTeX, which would stop, prints its number."""
    letters = (
        _ESCAPES.get(letter, letter)
        if _is_latin(letter)
        else rf"\ifdefined\Umathchar\char{ord(letter)}{{}}\else{{[{ord(letter):04X}]}}\fi{{}}"
        for letter in text
    )
    return re.sub("-(?=-)", "-{}", "".join(letters))

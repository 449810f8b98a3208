"""The terminal. Users' text is never read as markup, and piped output is plain and unwrapped."""

import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rich import box, progress
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table

from instances.files.writing import json_text

_PIPE_WIDTH = 200
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def console(stderr: bool = False) -> Console:
    """A console on standard output, or on standard error for progress and warnings."""
    terminal = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(
        stderr=stderr,
        force_terminal=terminal,
        width=None if terminal else _PIPE_WIDTH,
        markup=False,
        highlight=False,
        emoji=False,
    )


def progress_display(
    *columns: progress.ProgressColumn, refresh_per_second: int
) -> progress.Progress:
    """A live line that goes when the work ends. It shows nothing if standard error is piped."""
    screen = console(stderr=True)
    return progress.Progress(
        *columns,
        console=screen,
        transient=True,
        disable=not screen.is_terminal,
        refresh_per_second=refresh_per_second,
    )


def say(text: str = "", style: str | None = None) -> None:
    """Print a line of the command's output."""
    _print_line(console(), text, style)


def warn(text: str) -> None:
    """Print a warning on standard error."""
    _print_line(console(stderr=True), f"warning: {text}", "yellow")


def _print_line(screen: Console, text: str, style: str | None) -> None:
    lines = _printable(text).split("\n")
    if screen.is_terminal:  # which would break a long line wherever it ends
        lines = [_wrapped(line, screen.width) for line in lines]
    screen.print("\n".join(lines), style=style, soft_wrap=True)


def print_json(data: dict[str, Any]) -> None:
    """Print JSON as UTF-8, whatever the terminal's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.write(json_text(data).encode())
    sys.stdout.flush()


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], numeric: Iterable[str] = ()
) -> None:
    """Print a table; the columns named in `numeric` align right.

    Cells wrap between words only. Where the screen is too narrow for that, each row is a list.
    """
    screen, right = console(), set(numeric)
    cells = [[_printable(cell).expandtabs(1) for cell in row] for row in (headers, *rows)]
    for gap in (3, 2):
        room = screen.width - 2 - gap * (len(headers) - 1)
        if widths := _widths(cells, [header in right for header in headers], room):
            table = Table(box=box.SIMPLE_HEAD, pad_edge=False, padding=(0, 0, 0, gap - 1))
            head, *body = (list(map(_wrapped, row, widths)) for row in cells)
            for header, text in zip(headers, head, strict=True):
                table.add_column(text, justify="right" if header in right else "left")
            for row in body:
                table.add_row(*row)
            screen.print(table)
            return
    for row in cells[1:]:
        pairs = (f"{header}: {cell}" for header, cell in zip(cells[0], row, strict=True) if cell)
        say("\n".join(["", *pairs]))
    say()


def print_columns(rows: Sequence[Mapping[str, str]], numeric: Iterable[str] = ()) -> None:
    """Print records as a table, without the columns that are empty throughout."""
    if rows:
        headers = [header for header in rows[0] if any(row[header] for row in rows)]
        print_table(headers, ([row[header] for header in headers] for row in rows), numeric)


def _widths(cells: list[list[str]], numeric: list[bool], room: int) -> list[int] | None:
    """Narrow the widest column until all fit, but split no word, and no number from its unit."""
    widths, least = [], []
    for (header, *column), whole in zip(zip(*cells, strict=True), numeric, strict=True):
        words = column if whole else [word for cell in column for word in cell.split()]
        widths.append(min(max(map(cell_len, [header, *column])), room))
        least.append(max(map(cell_len, [*header.split(), *words]), default=0))
    if sum(least) > room:
        return None
    while sum(widths) > room:
        spare = (number for number, width in enumerate(widths) if width > least[number])
        widths[max(spare, key=widths.__getitem__)] -= 1
    return widths


def _wrapped(text: str, width: int) -> str:
    if cell_len(text) <= width:
        return text
    lines: list[str] = []
    for word in text.split():
        if lines and cell_len(longer := f"{lines[-1]} {word}") <= width:
            lines[-1] = longer
        else:
            lines.append(word)
    return "\n".join(lines)


def _printable(text: str) -> str:
    return _CONTROL.sub("\ufffd", text)

"""The terminal. Users' text is never read as markup, and piped output is plain and unwrapped."""

import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from rich import box, progress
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
    console().print(_printable(text), style=style, soft_wrap=True)


def warn(text: str) -> None:
    """Print a warning on standard error."""
    console(stderr=True).print(f"warning: {_printable(text)}", style="yellow", soft_wrap=True)


def print_json(data: dict[str, Any]) -> None:
    """Print JSON as UTF-8, whatever the terminal's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.write(json_text(data).encode())
    sys.stdout.flush()


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], numeric: Iterable[str] = ()
) -> None:
    """Print a table; the columns named in `numeric` align right."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    right = set(numeric)
    for header in headers:
        table.add_column(header, justify="right" if header in right else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(_printable, row))
    console().print(table)


def _printable(text: str) -> str:
    return _CONTROL.sub("\ufffd", text)

"""A sheet's bad rows, gathered so that one error lists them together."""

import re

from instances.common.errors import MOST_FAULTS, InputError

_ROW = re.compile(r": (row|feature) (\d+)")
_MOST_ROWS = 30


class Faults:
    """`with faults:` keeps an `InputError` for `check`, and goes on after the block."""

    def __init__(self) -> None:
        self._lines: list[str] = []

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> bool:
        if isinstance(error, InputError):
            self._lines += str(error).splitlines()
        return isinstance(error, InputError)

    def add(self, line: str) -> None:
        self._lines.append(line)

    def check(self) -> None:
        """Raise the first faults in the file's order, and say where the others are."""
        lines = sorted(dict.fromkeys(self._lines), key=_row_of)
        if more := lines[MOST_FAULTS:]:
            rows = [str(row) for row in dict.fromkeys(map(_row_of, more))]
            listed = ", ".join(rows[:_MOST_ROWS]) + " and others" * (len(rows) > _MOST_ROWS)
            noun = found[1] if (found := _ROW.search(more[0])) else "row"
            lines[MOST_FAULTS:] = [f"and {len(more):,} more, in {noun}s {listed}"]
        if lines:
            raise InputError("\n".join(lines))


def _row_of(line: str) -> int:
    return int(found[2]) if (found := _ROW.search(line)) else 0

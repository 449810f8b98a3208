"""The errors that a user can cause, and the wording that they share."""

import sysconfig
import traceback
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

MOST_FAULTS = 10
"""The faults that one error lists."""


class InputError(ValueError):
    """Bad input or usage. The message names the file, the place and the cause."""


class PlanError(ValueError):
    """A plan breaks the model's rules. `violations` has a sentence for each breach."""

    def __init__(self, violations: Iterable[str]) -> None:
        self.violations = tuple(violations)
        super().__init__(self.violations)

    def __str__(self) -> str:
        return "\n".join(self.violations)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A clause that offers the known word nearest to a misspelt one, or nothing."""
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), by_folded, n=1)
    return f'; did you mean "{by_folded[close[0]]}"?' if close else ""


def failure_of(error: Exception) -> str:
    """What went wrong in a user's own code, and at which of its files and lines."""
    text, root = f"{type(error).__name__}: {error}", Path(__file__).parents[2]
    ours = [root / package for package in ("gotplan", "formulations", "heuristics", "instances")]
    installed = [sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib")]
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not any(map(Path(frame.filename).is_relative_to, ours))
        and not frame.filename.startswith(("<frozen", sysconfig.get_path("stdlib") + "/importlib"))
    ]
    # The last line that is the user's. An installed plug-in is known only by being called first.
    own = [f for f in frames if not any(map(Path(f.filename).is_relative_to, installed))] or frames[
        :1
    ]
    if not own or isinstance(error, SyntaxError):  # which names its own file and line
        return text
    source = f"\n    {own[-1].line}" if own[-1].line else ""
    return f"{text}\n  at {own[-1].filename}, line {own[-1].lineno}, in {own[-1].name}{source}"

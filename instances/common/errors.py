"""The errors that a user can cause, and the wording that they share."""

from collections.abc import Iterable
from difflib import get_close_matches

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

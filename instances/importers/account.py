"""The account of an import: what was kept and what was left out, by reason."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

_MOST_NAMES = 8


@dataclass
class Tally:
    """The records of one input. Each is counted once, under its reason."""

    what: str
    """`roads`, `zones`, `sites` or `parcels`."""
    source: str
    kept: Counter[str] = field(default_factory=Counter)
    left_out: Counter[str] = field(default_factory=Counter)


@dataclass
class Account:
    """A tally for each input, what the import assumed, and what the planner should check."""

    tallies: list[Tally] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        lines = []
        for tally in self.tallies:
            kept, left_out = tally.kept.total(), tally.left_out.total()
            lines.append(f"{tally.what} in {tally.source}: {kept:,} kept, {left_out:,} left out")
            for verdict, reasons in (("kept", tally.kept), ("left out", tally.left_out)):
                lines += [f"{n:9,} {verdict}: {reason}" for reason, n in reasons.most_common()]
        return "\n".join(lines + self.notes)


def new_tally(account: Account, what: str, source: object) -> Tally:
    """An empty tally, entered in the account."""
    account.tallies.append(Tally(what, str(source)))
    return account.tallies[-1]


def some(names: Iterable[str]) -> str:
    """The first few names, quoted, and the number of the others."""
    quoted = [f'"{name}"' for name in dict.fromkeys(names)]
    more = len(quoted) - _MOST_NAMES
    return ", ".join(quoted[:_MOST_NAMES]) + (f" and {more:,} more" if more > 0 else "")

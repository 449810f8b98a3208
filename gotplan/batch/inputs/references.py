"""Known values of instances, from a table with `name`, `got_s` and maybe `kind` and `bound_s`."""

import logging
import math
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from gotplan.batch.inputs.sources import SUFFIXES
from instances.common.errors import InputError
from instances.data.instance import Instance
from instances.files.reading import FilePath
from instances.importers.account import Account, some
from instances.importers.sources import Source
from instances.importers.tables.grids import Dialect, read_grids
from instances.importers.tables.table import Layout, Row, Table, find_table, no_header
from instances.importers.words import fold, text_of

_LAYOUT = Layout(
    what="reference values",
    sheet="value|reference",
    columns={
        "id": "name instance",
        "got_s": "gots got",
        "kind": "kind status",
        "bound_s": "bounds bound",
    },
    enough=lambda columns: "id" in columns and "got_s" in columns,
    needs="name and got_s",
)
_PROVEN = {
    **dict.fromkeys(("optimal", "optimum", "proven"), True),
    **dict.fromkeys(("bestknown", "feasible", "unknown", ""), False),
}
_FINEST_DIGIT = 6
_log = logging.getLogger("gotplan")


class Reference(NamedTuple):
    """What is known of one instance."""

    got_s: float | None
    bound_s: float | None
    rounding_s: float = 0.0
    """Half of the last digit that the file's values use."""

    @property
    def optimum_s(self) -> float | None:
        return self.got_s if self.got_s == self.bound_s else None


def references_for(path: FilePath, sources: Mapping[str, Instance | Path]) -> dict[str, Reference]:
    """The references of a batch's instances. Capitals and a file's suffix do not count."""
    known = read_references(path)
    found = {name: known[_key(name)] for name in sources if _key(name) in known}
    if missing := [name for name in sources if name not in found]:
        _log.warning("warning: %s: has no value for %s", path, some(missing))
    return found


def read_references(path: FilePath) -> dict[str, Reference]:
    """Every reference in a file."""
    # A name in another code page matches no instance, which is warned of.
    source, dialect = Source.named(path), Dialect(encoding="cp1252")
    grids = read_grids(source, dialect, Account())
    if (table := find_table(grids, _LAYOUT, source, dialect)) is None:
        raise no_header(grids, _LAYOUT, source)
    known: dict[str, Reference] = {}
    for row in table.rows:
        if "got_s" not in row.cells and "bound_s" not in row.cells:
            continue
        if not row.text("id"):
            raise InputError(f"{row.place}: name: is missing")
        reference = _reference(table, row)
        if known.setdefault(_key(row.text("id")), reference) != reference:
            raise InputError(f'{row.place}: "{row.text("id")}" already has another value')
    values = [value for each in known.values() for value in each[:2] if value is not None]
    digits = next(
        (n for n in range(_FINEST_DIGIT) if all(round(value, n) == value for value in values)),
        math.inf,
    )
    return {name: each._replace(rounding_s=10**-digits / 2) for name, each in known.items()}


def _reference(table: Table, row: Row) -> Reference:
    got, bound = table.number(row, "got_s"), table.number(row, "bound_s")
    if min(got or 0, bound or 0) < 0:
        raise InputError(f"{row.place}: a GOT or a bound must not be negative")
    if got is not None and bound is not None and bound > got:
        raise InputError(f"{row.place}: bound_s is above got_s")
    if (proven := _PROVEN.get(fold(row.text("kind")))) is None:
        raise InputError(
            f'{row.place}: kind: should be "optimal" or "best known", not "{row.text("kind")}"'
        )
    # A bare list of names and values is, as published for TSPLIB, a list of optima.
    bare = "kind" not in table.columns and "bound_s" not in table.columns
    return Reference(got, got if proven or bare else bound)


def _key(name: str) -> str:
    key = text_of(name).casefold()
    return key.rpartition(".")[0] if key.endswith(SUFFIXES) else key

"""Known values of instances, from a table with `name`, `got_s` and maybe `kind` and `bound_s`."""

import logging
import math
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from gotplan.batch.inputs.sources import SUFFIXES
from instances.common.errors import InputError
from instances.data.instance import Instance
from instances.data.validation import validated
from instances.files.loader import is_published
from instances.files.published.fleet import Fleet, split_fleet
from instances.files.reading import FilePath
from instances.importers.account import Account, some
from instances.importers.inputs.sources import Source
from instances.importers.inputs.words import fold, text_of
from instances.importers.tables.grids import Dialect, read_grids
from instances.importers.tables.table import Layout, Row, Table, find_table, no_header

_LAYOUT = Layout(
    what="reference values",
    sheet="value|reference",
    columns={
        "id": "name instance",
        "got_s": "gots got",
        "kind": "kind status",
        "bound_s": "bounds bound",
        "left_out": "leftout",
        "trucks": "trucks",
        "drones": "drones",
        "drone_speed": "dronespeed",
    },
    enough=lambda columns: "id" in columns and "got_s" in columns,
    needs="name and got_s",
)
_PROVEN = {
    **dict.fromkeys(("optimal", "optimum", "proven"), True),
    **dict.fromkeys(("bestknown", "feasible", "unknown", ""), False),
}
_FINEST_DIGIT = 6
_SUFFIXES = (*SUFFIXES, ".txt", ".vrp", ".tw", ".dat")
_log = logging.getLogger("gotplan")


class Reference(NamedTuple):
    """What is known of one instance."""

    got_s: float | None
    bound_s: float | None
    rounding_s: float = 0.0
    """Half of the last digit that the file's values use."""
    left_out: int = 0
    """The parcels that its plan leaves out."""

    @property
    def optimum_s(self) -> float | None:
        return self.got_s if self.got_s == self.bound_s else None


Named = Mapping[str, Instance | Path]
_ByFleet = dict[Fleet, Reference]


def with_references(
    path: FilePath, sources: Named, dialect: Dialect
) -> tuple[Named, dict[str, Reference]]:
    """The instances, with a published file once for each fleet in the table, and their values."""
    known = read_references(path, dialect)
    expanded: dict[str, Instance | Path] = {}
    found: dict[str, Reference] = {}
    for name, source in sources.items():
        rows = next((known[key] for key in _keys(name, source) if key in known), {})
        cases = list(_cases(name, source, rows))
        if len(cases) > len({case[0] for case in cases}):
            raise InputError(f'{path}: has values for several fleets, but "{name}" has its own')
        expanded |= {case: instance for case, instance, _ in cases} or {name: source}
        found |= {case: reference for case, _, reference in cases}
    if missing := [name for name in expanded if name not in found]:
        _log.warning("warning: %s: has no value for %s", path, some(missing))
    return expanded, found


def _cases(
    name: str, source: Instance | Path, rows: _ByFleet
) -> Iterator[tuple[str, Instance | Path, Reference]]:
    given = split_fleet(source)[1] if isinstance(source, Path) else Fleet()
    for fleet, reference in rows.items():
        if given != Fleet():
            if fleet == given:
                yield name, source, reference
        elif isinstance(source, Path) and is_published(source):
            yield fleet.name_for(name), Path(fleet.path_for(source)), reference
        else:
            yield name, source, reference


def read_references(path: FilePath, dialect: Dialect) -> dict[str, _ByFleet]:
    """Every reference in a file."""
    if dialect.decimal not in (None, ".", ","):
        raise InputError(f'decimal: should be "." or ",", not "{dialect.decimal}"')
    source, account = Source.named(path), Account()
    grids = read_grids(source, dialect, account)
    if (table := find_table(grids, _LAYOUT, source, dialect)) is None:
        raise no_header(grids, _LAYOUT, source)
    for warning in account.warnings:
        _log.warning("warning: %s", warning)
    rows = [
        (row, _reference(table, row))
        for row in table.rows
        if "got_s" in row.cells or "bound_s" in row.cells
    ]
    values = [value for _, each in rows for value in each[:2] if value is not None]
    digits = next(
        (n for n in range(_FINEST_DIGIT) if all(round(value, n) == value for value in values)),
        math.inf,
    )
    known: dict[str, _ByFleet] = {}
    for row, exact in rows:
        if not row.text("id"):
            raise InputError(f"{row.place}: name: is missing")
        figures = {name: table.number(row, name) for name in Fleet.model_fields}
        fleet = validated(Fleet, figures, row.place)
        reference = exact._replace(rounding_s=10**-digits / 2)
        if known.setdefault(_key(row.text("id")), {}).setdefault(fleet, reference) != reference:
            raise InputError(f'{row.place}: "{row.text("id")}" already has another value')
    return known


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
    left_out = table.number(row, "left_out") or 0
    if left_out < 0 or left_out % 1:
        raise InputError(f"{row.place}: left_out: should be a number of parcels, not {left_out:g}")
    return Reference(got, got if proven or bare else bound, left_out=int(left_out))


def _keys(name: str, source: Instance | Path) -> Iterator[str]:
    """The names under which a table may list an instance, those with the most folders first."""
    if isinstance(source, Path):
        file = Path(os.path.abspath(split_fleet(source)[0]))  # noqa: PTH100 (links keep their names)
        for first in range(1, len(file.parts)):
            yield _key("/".join(file.parts[first:]))
    yield _key(name)


def _key(name: str) -> str:
    """Capitals and a file's suffix do not count."""
    key = text_of(name).casefold().replace("\\", "/").removeprefix("./")
    return key.rpartition(".")[0] if key.endswith(_SUFFIXES) else key

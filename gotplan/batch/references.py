"""Known values of instances, from a table with `name`, `got_s` and maybe `kind` and `bound_s`."""

import csv
import io
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from instances.files import FilePath, read_text
from instances.instance import Instance


class Reference(NamedTuple):
    """What is known of one instance."""

    got_s: float | None
    bound_s: float | None
    rounding_s: float
    """Half of the last digit that the file gives."""

    @property
    def optimum_s(self) -> float | None:
        return self.got_s if self.got_s == self.bound_s else None


def read_references(path: FilePath, sources: Mapping[str, Instance | Path]) -> dict[str, Reference]:
    """The references of a batch's instances."""
    found = {}
    for row in csv.DictReader(io.StringIO(read_text(path))):
        got = float(row["got_s"])
        bound = got if row.get("kind", "optimal") == "optimal" else float(row["bound_s"] or 0)
        found[row["name"]] = Reference(got, bound or None, 0.005)
    return found

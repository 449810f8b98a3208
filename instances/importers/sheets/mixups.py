"""Files that were given in each other's place, or twice."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from os import PathLike

import numpy as np

from instances.common.errors import InputError
from instances.importers.account import Account
from instances.importers.inputs.sources import Source
from instances.importers.inputs.words import fold
from instances.importers.sheets.columns import PARCELS, SITES
from instances.importers.sheets.places import Sheet
from instances.importers.sheets.sites import KINDS
from instances.importers.tables.grids import TEXT_SUFFIXES
from instances.importers.tables.headings import header_columns

_OF_PARCELS = {"drone", "truck_only", "mode", "weight", "earliest", "latest", "window"}


def refuse_repeats(files: Mapping[str, object]) -> None:
    """A text file has one table, so it can serve only one of these options."""
    given = [(key, Source.named(f)) for key, f in files.items() if isinstance(f, str | PathLike)]
    for (first, one), (second, other) in combinations(given, 2):
        if one.suffix in TEXT_SUFFIXES and _same_file(one, other):
            raise InputError(f"{one}: is given as both {first} and {second}; each needs its own")


def without_repeats(sources: Sequence[Source], option: str, account: Account) -> list[Source]:
    """Each file or layer once."""
    kept: list[Source] = []
    for source in sources:
        if any(_same_file(source, other) and source.part == other.part for other in kept):
            account.warnings.append(f"{source}: is given twice as {option}, and is read once")
        else:
            kept.append(source)
    return kept


def check_roles(sites: Sheet, parcels: Sheet, account: Account) -> None:
    """Refuse sheets that seem swapped, or that are one and the same."""
    if _same_file(sites.source, parcels.source) and _spots(sites) == _spots(parcels):
        raise InputError(
            f"{parcels.source}: the same rows are given as both --sites and --parcels; choose a "
            f'sheet or layer for each, as in "{parcels.source.path.name}#NAME"'
        )
    lists_depot = _lists_a_depot(parcels)
    lacks_depot = not any(_is_depot(row.text("kind")) for row in sites.table.rows)
    of_parcels = bool(_OF_PARCELS & set(header_columns(sites.table.unread, PARCELS)))
    several = len(sites.places) > 1
    lone = len(parcels.places) == 1 and not _OF_PARCELS & set(parcels.table.columns)
    if lacks_depot and (several or of_parcels if lists_depot else several and lone and of_parcels):
        raise InputError(
            f"--sites and --parcels seem swapped: {sites.source} has no depot, and "
            f"{parcels.source} looks like the sites"
        )
    warn_of_a_depot(parcels, account)


def warn_of_a_depot(parcels: Sheet, account: Account) -> None:
    """Parcels with a depot among them are probably the sites."""
    if _lists_a_depot(parcels):
        account.warnings.append(
            f"{parcels.source}: has a depot among its rows, as the sites do, but is given as "
            "--parcels; each row is read as a parcel"
        )


def _lists_a_depot(parcels: Sheet) -> bool:
    unread = parcels.table.unread
    kind = header_columns(unread, SITES).get("kind")
    kinds = [] if kind is None else [row.others.get(unread[kind], "") for row in parcels.table.rows]
    return sum(map(_is_depot, kinds)) == 1


def _spots(sheet: Sheet) -> list[object]:
    return [
        place.node or place.id if np.isnan(place.point[0]) else place.point.tolist()
        for place in sheet.places
    ]


def _is_depot(kind: str) -> bool:
    return fold(kind) in KINDS["depot"].split()


def _same_file(one: Source, other: Source) -> bool:
    with suppress(OSError, ValueError):
        return one.path.samefile(other.path)
    return False

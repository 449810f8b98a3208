"""Parcels and sites, from a spreadsheet or a point layer."""

from typing import Any, NamedTuple

import numpy as np

from instances.common import limits
from instances.common.arrays import Floats
from instances.common.errors import InputError, suggestion
from instances.data.records import Node
from instances.data.validation import validated
from instances.importers.account import Account, some
from instances.importers.frames import LON_LAT, Frame, converted, placed
from instances.importers.layers import LAYER_SUFFIXES, Feature, pick_layer, pieces, positions
from instances.importers.place_columns import SITES
from instances.importers.sources import Source
from instances.importers.tables.grids import TABLE_SUFFIXES, Cell, Dialect, read_grids
from instances.importers.tables.points import table_points
from instances.importers.tables.table import (
    Layout,
    Row,
    Table,
    find_table,
    make_table,
    no_header,
    warn_of_unread,
)
from instances.importers.words import fold, text_of

_KINDS = {
    "depot": "depot centraldepot maindepot cd warehouse base",
    "remote_depot": "remotedepot remote rd",
    "hub": "hub virtualhub vh launchsite launch ls waitingsite",
    "plain": "plain",
}
_MODES = {"truck": "truck van cv road", "drone": "drone uav air", "": "any either both auto"}


class Place(NamedTuple):
    """A site or a parcel, before it is joined to the roads."""

    row: str
    id: str
    node: str
    """The road node that it is at, if the file says."""
    point: Floats
    """In the instance's coordinates; NaN if the file gives none."""
    swapped: Floats
    """Where it would be if the file's axes were swapped."""
    node_fields: dict[str, Any]
    parcel_fields: dict[str, Any]


def read_places(
    source: Source, layout: Layout, frame: Frame, dialect: Dialect, account: Account
) -> list[Place]:
    """The rows of a file of `SITES` or `PARCELS`."""
    table, raw, stated = _located(source, layout, frame, dialect, account)
    if not table.rows:
        raise InputError(f"{source}: has a header but no {layout.what}")
    limits.require_within(len(table.rows), limits.PARCELS, layout.what, source)
    warn_of_unread(table, source, account)
    ids = _ids(table)
    known = np.flatnonzero(~np.isnan(raw[:, 0]))
    system = frame.system_of(stated, raw[known], source) if len(known) else None
    points = raw.copy()
    points[known] = placed(
        raw[known], system, lambda i: f'{table.rows[known[i]].place} ("{ids[known[i]]}")'
    )
    swapped = converted(raw[:, ::-1], system, source)
    places = [
        Place(
            row.place,
            id_,
            row.text("node"),
            at,
            swap,
            _node_fields(table, row),
            _parcel_fields(row),
        )
        for row, id_, at, swap in zip(table.rows, ids, points, swapped, strict=True)
    ]
    return _with_kinds(places, table, source) if layout is SITES else places


def _located(
    source: Source, layout: Layout, frame: Frame, dialect: Dialect, account: Account
) -> tuple[Table, Floats, str | None]:
    if source.suffix in LAYER_SUFFIXES:
        layer = pick_layer(source, "Point", layout.what, layout.sheet)
        header = list(dict.fromkeys(key for f in layer.features for key in f.attributes))
        rows = {f"{source}: feature {n}": f for n, f in enumerate(layer.features, start=1)}
        # The last cell keeps a feature that has no attributes from being an empty row.
        lines = [
            (at, [*(_cell(f.attributes.get(k)) for k in header), 0.0]) for at, f in rows.items()
        ]
        marked = layout._replace(columns={**layout.columns, "shape": "featureshape"})
        table = make_table([*header, "feature shape"], lines, marked, source, dialect.decimal)
        return table, np.array([_position(f, at) for at, f in rows.items()]), layer.crs
    if source.suffix not in (*TABLE_SUFFIXES, ""):
        formats = ", ".join(TABLE_SUFFIXES + LAYER_SUFFIXES)
        raise InputError(f"{source}: {layout.what} should be in one of these formats: {formats}")
    grids = read_grids(source, dialect, account)
    if (found := find_table(grids, layout, source, dialect)) is None:
        raise no_header(grids, layout, source)
    in_degrees = (frame.given or frame.of_roads) == LON_LAT
    return found, *table_points(found, in_degrees)


def _cell(value: Any) -> Cell:
    return value if type(value) is float and text_of(value) else text_of(value)


def _position(feature: Feature, place: str) -> Floats:
    points = positions(pieces(feature.geometry, "Point"), place)
    if len(points) != 1:
        raise InputError(f"{place}: its geometry should be one point")
    return np.asarray(points[0])


def _ids(table: Table) -> list[str]:
    """The id column; without one, the node if it is unique, else the row's count."""
    if "id" not in table.columns:
        nodes = [row.text("node") for row in table.rows]
        unique = all(nodes) and len(set(nodes)) == len(nodes)
        return nodes if unique else [str(n) for n in range(1, len(nodes) + 1)]
    seen: dict[str, Row] = {}
    for row in table.rows:
        if not (name := row.text("id")):
            raise InputError(f"{row.place}: the id is empty")
        if seen.setdefault(name, row) is not row:
            earlier = seen[name].place.rpartition(": ")[2]
            raise InputError(f'{row.place}: duplicate id "{name}", first used in {earlier}')
    return list(seen)


def _node_fields(table: Table, row: Row) -> dict[str, Any]:
    numbers = ("max_launches", "service_s", "transshipment_s")
    fields: dict[str, Any] = {name: table.number(row, name) for name in numbers}
    if (minutes := table.number(row, "service_min")) is not None:
        fields["service_s"] = minutes * 60
    fields = {k: v for k, v in (fields | {"launch": row.flag("launch")}).items() if v is not None}
    if fields:
        validated(Node, {"id": "place", **fields}, row.place)
    return fields


def _parcel_fields(row: Row) -> dict[str, Any]:
    fields: dict[str, Any] = {"mode": _choice(row, "mode", _MODES), "site": row.text("site")}
    if fields["site"] and fields["mode"] == "truck":
        raise InputError(f"{row.place}: a site implies a drone, but the mode is truck")
    fields = {name: value for name, value in fields.items() if value}
    grounded = row.flag("drone") is False or row.flag("truck_only")
    return fields | ({"drone": False} if grounded else {})


def _with_kinds(places: list[Place], table: Table, source: Source) -> list[Place]:
    for place, row in zip(places, table.rows, strict=True):
        default = "hub" if len(places) > 1 else "depot"
        place.node_fields["kind"] = _choice(row, "kind", _KINDS) or default
    depots = [place.id for place in places if place.node_fields["kind"] == "depot"]
    if len(depots) != 1:
        found = f"but {some(depots)} all have; the others may be remote_depot"
        raise InputError(
            f'{source}: exactly one site must have "depot" in the column "kind", '
            + (found if depots else "but none has")
        )
    return places


def _choice(row: Row, column: str, choices: dict[str, str]) -> str:
    if not (text := row.text(column)):
        return ""
    for choice, spellings in choices.items():
        if fold(text) in spellings.split():
            return choice
    known = list(filter(None, choices))
    raise InputError(
        f'{row.place}: {column}: "{text}" is not one of {", ".join(known)}{suggestion(text, known)}'
    )

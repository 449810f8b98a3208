"""What parcels and sites share: ids and positions, from a spreadsheet or a point layer."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from instances.common import limits
from instances.common.arrays import Floats
from instances.common.errors import InputError, suggestion
from instances.data.records import Node
from instances.data.validation import validated
from instances.importers.account import Account, some
from instances.importers.inputs.frames import LON_LAT, Frame, converted, placed
from instances.importers.inputs.layers import LAYER_SUFFIXES, Feature, pick_layer, pieces, positions
from instances.importers.inputs.sources import Source
from instances.importers.inputs.words import fold, text_of
from instances.importers.tables.faults import Faults
from instances.importers.tables.grids import TABLE_SUFFIXES, Cell, Dialect, read_grids
from instances.importers.tables.points import POINT_COLUMNS, table_points
from instances.importers.tables.table import Layout, Row, Table, find_table, make_table, no_header

_POSITIONS = {*POINT_COLUMNS, "wkt", "shape", "node"}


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


class Sheet(NamedTuple):
    """A file's table, a place for each of its rows, and the faults found in them so far."""

    source: Source
    table: Table
    places: list[Place]
    faults: Faults


def read_sheet(
    source: Source,
    layout: Layout,
    frame: Frame,
    nodes: Collection[str] | None,
    dialect: Dialect,
    account: Account,
) -> Sheet:
    """The rows of a file of `SITES` or `PARCELS`.

    `nodes` are the names of the roads' nodes; None for a matrix, whose rows may match by order.
    """
    faults = Faults()
    table, raw, stated = _located(source, layout, frame, dialect, account, faults)
    if not table.rows:
        faults.check()
        raise InputError(f"{source}: has a header but no {layout.what}")
    limits.require_within(len(table.rows), limits.PARCELS, layout.what, source)
    named = nodes is None or any(row.text("id") in nodes for row in table.rows)
    if not _POSITIONS & set(table.columns) and not named:
        raise InputError(
            f"{source}: the {layout.what} need {layout.needs}, but the columns are "
            + some([*table.headings.values(), *table.unread])
            + f', and the roads have no node "{table.rows[0].text("id")}"'
        )
    known = ~np.isnan(raw[:, 0])
    system = frame.system_of(stated, raw[known], source) if known.any() else None
    points, swapped = (converted(each, system, source) for each in (raw, raw[:, ::-1]))
    places = []
    for index, (row, name) in enumerate(zip(table.rows, _ids(table, faults), strict=True)):
        place = Place(row.place, name, row.text("node"), points[index], swapped[index], {}, {})
        places.append(place)
        with faults:
            place.node_fields.update(_node_fields(table, row))
        if known[index] and np.isnan(place.point[0]):
            with faults:
                _refuse_position(place, raw[index], system)
        elif nodes is not None and not _POSITIONS & set(row.cells) and name not in nodes:
            faults.add(
                f'{row.place}: has no lon and lat, or x and y, and the roads have no node "{name}"'
            )
    return Sheet(source, table, places, faults)


def choice(row: Row, column: str, choices: dict[str, str]) -> str:
    """The choice that a cell spells; empty if the cell is."""
    if not (text := row.text(column)):
        return ""
    for name, spellings in choices.items():
        if fold(text) in spellings.split():
            return name
    known = list(filter(None, choices))
    raise InputError(
        f'{row.place}: {column}: "{text}" is not one of {", ".join(known)}{suggestion(text, known)}'
    )


def _located(
    source: Source, layout: Layout, frame: Frame, dialect: Dialect, account: Account, faults: Faults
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
        points = np.full((len(rows), 2), np.nan)
        for index, (at, feature) in enumerate(rows.items()):
            with faults:
                points[index] = _position(feature, at)
        return table, points, layer.crs
    if source.suffix not in (*TABLE_SUFFIXES, ""):
        formats = ", ".join(TABLE_SUFFIXES + LAYER_SUFFIXES)
        raise InputError(f"{source}: {layout.what} should be in one of these formats: {formats}")
    grids = read_grids(source, dialect, account)
    if (found := find_table(grids, layout, source, dialect, faults)) is None:
        raise no_header(grids, layout, source)
    in_degrees = (frame.given or frame.of_roads) == LON_LAT
    return found, *table_points(found, in_degrees, faults)


def _cell(value: Any) -> Cell:
    return value if type(value) is float and text_of(value) else text_of(value)


def _position(feature: Feature, place: str) -> Floats:
    points = positions(pieces(feature.geometry, "Point"), place)
    if len(points) != 1:
        raise InputError(f"{place}: its geometry should be one point")
    return np.asarray(points[0])


def _refuse_position(place: Place, point: Floats, system: str | None) -> None:
    placed(point[None], system, lambda _: f'{place.row} ("{place.id}")')


def _ids(table: Table, faults: Faults) -> list[str]:
    """The id column; without one, the node if it is unique, else the row's count."""
    if "id" not in table.columns:
        nodes = [row.text("node") for row in table.rows]
        unique = all(nodes) and len(set(nodes)) == len(nodes)
        return nodes if unique else [str(n) for n in range(1, len(nodes) + 1)]
    seen: dict[str, Row] = {}
    for row in table.rows:
        if not (name := row.text("id")):
            faults.add(f"{row.place}: the id is empty")
        elif seen.setdefault(name, row) is not row:
            earlier = seen[name].place.rpartition(": ")[2]
            faults.add(f'{row.place}: duplicate id "{name}", first used in {earlier}')
    return [row.text("id") for row in table.rows]


def _node_fields(table: Table, row: Row) -> dict[str, Any]:
    numbers = ("max_launches", "service_s", "transshipment_s", "drones")
    fields: dict[str, Any] = {name: table.number(row, name) for name in numbers}
    if (minutes := table.number(row, "service_min")) is not None:
        fields["service_s"] = minutes * 60
    fields = {k: v for k, v in (fields | {"launch": row.flag("launch")}).items() if v is not None}
    if fields:
        validated(Node, {"id": "place", **fields}, row.place)
    return fields

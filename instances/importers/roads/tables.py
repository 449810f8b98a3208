"""Roads as the planner's own tables: edges or a matrix, and the nodes' positions."""

import math
from collections.abc import Iterator

import numpy as np

from instances.common.errors import InputError
from instances.importers.account import Account, Tally
from instances.importers.inputs.frames import LON_LAT, framed
from instances.importers.inputs.sources import Source
from instances.importers.roads.builder import RoadBuilder
from instances.importers.roads.graphs import Edge, Point, add_edge
from instances.importers.roads.matrices import NO_WAY, Sheet, edges_of, read_matrix
from instances.importers.roads.network import SEGMENT, Matrix, RoadMap
from instances.importers.roads.speeds import parse_speed
from instances.importers.tables.grids import Dialect, read_grids
from instances.importers.tables.points import POINT_COLUMNS, axes, table_points
from instances.importers.tables.table import Layout, Table, find_table, no_header, warn_of_unread

_NODES = Layout(
    "nodes",
    "node|junction",
    {"id": "id node nodeid vi v osmid name"} | POINT_COLUMNS,
    lambda columns: "id" in columns and bool(axes(columns)),
    "id, and lon and lat or x and y",
)
_EDGES = Layout(
    "roads",
    "road|edge|link",
    {
        "from": "from u source start fromnode fromid fromnodeid startnode origin i von",
        "to": "to v target end tonode toid tonodeid endnode destination j nach",
        "length_m": "lengthm length distancem distance dist lij metres meters lange",
        "length_km": "lengthkm distancekm km",
        "time_s": "times time traveltime traveltimes seconds duration durations",
        "time_min": "timemin traveltimemin minutes durationmin",
        "maxspeed": "speedkmh speedkph speed maxspeed speedlimit",
        "speedmph": "speedmph",
        "oneway": "oneway isoneway",
        "class": "highway roadclass class roadtype type",
        "junction": "junction",
        "access": "access",
        "maxweight": "maxweight maxweightt",
        "maxheight": "maxheight maxheightm",
        "geometry": "geometry wkt",
    },
    lambda columns: "from" in columns and "to" in columns,
    "from and to, or a matrix with the same node ids across and down",
)
_FIGURES = ("length_m", "length_km", "time_s", "time_min")


def read_road_tables(
    source: Source,
    nodes: Source | None,
    builder: RoadBuilder,
    crs: str | None,
    dialect: Dialect,
    account: Account,
) -> RoadMap:
    """The nodes are in their own file, in another sheet of the workbook, or have no positions."""
    grids = read_grids(source, dialect, account)
    sheet = None
    if table := find_table(grids, _EDGES, source, dialect):
        warn_of_unread(table, source, account)
        edges = list(_listed(table, builder.tally))
        names = [row.text(end) for row in table.rows for end in ("from", "to")]
    elif sheet := read_matrix(grids, source, dialect):
        edges, names = [] if sheet.is_time else edges_of(sheet, source, account), sheet.ids
    else:
        raise no_header(grids, _EDGES, source)
    node_source = nodes or Source(source.path)
    node_grids = grids if node_source == source else read_grids(node_source, dialect, account)
    if table := find_table(node_grids, _NODES, node_source, dialect):
        points, stated = _positions(table, crs)
    elif nodes:
        raise no_header(node_grids, _NODES, nodes)
    else:
        points, stated = dict.fromkeys(names, (math.nan, math.nan)), None
    if sheet and sheet.is_time:
        return _of_times(sheet, points, stated, crs, source)
    for name, point in points.items():
        builder.vertex(name, point)
    for edge in edges:
        add_edge(edge, points, builder)
    roads = builder.finish(stated, crs)
    roads.keep_named = True
    return roads


def _of_times(
    sheet: Sheet, points: dict[str, Point], stated: str | None, crs: str | None, source: Source
) -> RoadMap:
    raw = np.array([points.get(name, (math.nan, math.nan)) for name in sheet.ids])
    times = sheet.figures if sheet.directed else np.fmin(sheet.figures, sheet.figures.T)
    names = {name: row for row, name in enumerate(sheet.ids)}
    frame, placed = framed(raw, stated, crs, source)
    segments, matrix = np.empty(0, dtype=SEGMENT), Matrix(times, sheet.unit)
    return RoadMap(str(source), frame, placed, segments, names, matrix=matrix)


def _positions(table: Table, crs: str | None) -> tuple[dict[str, Point], str | None]:
    points, stated = table_points(table, in_degrees=crs == LON_LAT)
    found: dict[str, Point] = {}
    for row, (x, y) in zip(table.rows, points.tolist(), strict=True):
        if not (name := row.text("id")) or name in found:
            raise InputError(f'{row.place}: the id "{name}" is empty or was used before')
        if math.isnan(x):
            raise InputError(f'{row.place}: node "{name}" has no coordinates')
        found[name] = (x, y)
    return found, stated


def _listed(table: Table, tally: Tally) -> Iterator[Edge]:
    pairs = {(row.text("from"), row.text("to")): row.text("oneway") for row in table.rows}
    for row in table.rows:
        start, end = row.text("from"), row.text("to")
        if not (start and end):
            raise InputError(f"{row.place}: a road needs both from and to")
        for column in ("maxspeed", "speedmph"):
            if row.text(column) not in ("", "signals") and not parse_speed(row.text(column)):
                raise InputError(f'{row.place}: "{row.text(column)}" is not a speed')
        given = {row.text(column).lower() for column in _FIGURES if column in row.cells}
        if given & {"inf", "∞"} or (given and given <= set(NO_WAY)):
            tally.left_out["infinitely long, or no way"] += 1
            continue
        km, minutes = table.number(row, "length_km"), table.number(row, "time_min")
        figures = {
            "lengthm": table.number(row, "length_m") if km is None else km * 1000,
            "times": table.number(row, "time_s") if minutes is None else minutes * 60,
        }
        tags = row.cells | {name: value for name, value in figures.items() if value is not None}
        # A pair that is listed in both directions has a row for each.
        paired = pairs.get((end, start)) == row.text("oneway")
        yield Edge(row.place, start, end, tags, (end, start) in pairs, paired)

"""Roads as the planner's own tables: edges or a length matrix, and the nodes' positions."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from instances.common.errors import InputError
from instances.importers.account import Account, Tally, some
from instances.importers.frames import LON_LAT
from instances.importers.roads.graphs import Edge, Point, add_edge
from instances.importers.roads.network import RoadBuilder, RoadMap
from instances.importers.roads.speeds import parse_speed
from instances.importers.sources import Source
from instances.importers.tables.grids import Cell, Dialect, Grid, read_grids
from instances.importers.tables.points import POINT_COLUMNS, axes, table_points
from instances.importers.tables.table import (
    TITLE_ROWS,
    Layout,
    Row,
    Table,
    body,
    find_table,
    mark_of,
    no_header,
    warn_of_unread,
)
from instances.importers.words import fold, text_of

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
        "time_s": "times time traveltime traveltimes seconds",
        "time_min": "timemin traveltimemin minutes",
        "maxspeed": "speedkmh speedkph speed maxspeed speedlimit",
        "speedmph": "speedmph",
        "oneway": "oneway isoneway",
        "class": "highway roadclass class roadtype type",
        "junction": "junction",
        "access": "access",
        "geometry": "geometry wkt",
    },
    lambda columns: "from" in columns and "to" in columns,
    "from and to, or a matrix with the same node ids across and down",
)
_NO_LINK = ("", "inf", "+inf", "infinity", "∞", "-", "–", "na", "n/a", "nan")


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
    if table := find_table(grids, _EDGES, source, dialect):
        warn_of_unread(table, source, account)
        edges = list(_listed(table, builder.tally))
    else:
        edges = _matrix(grids, source, dialect, account)
    node_source = nodes or Source(source.path)
    node_grids = grids if node_source == source else read_grids(node_source, dialect, account)
    if table := find_table(node_grids, _NODES, node_source, dialect):
        points, stated = _positions(table, crs)
    elif nodes:
        raise no_header(node_grids, _NODES, nodes)
    else:
        names = (name for edge in edges for name in (edge.start, edge.end))
        points, stated = dict.fromkeys(names, (math.nan, math.nan)), None
    for name, point in points.items():
        builder.vertex(name, point)
    for edge in edges:
        add_edge(edge, points, builder)
    roads = builder.finish(stated, crs)
    roads.keep_named = True
    return roads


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
    pairs = {(row.text("from"), row.text("to")) for row in table.rows}
    for row in table.rows:
        start, end = row.text("from"), row.text("to")
        if not (start and end):
            raise InputError(f"{row.place}: a road needs both from and to")
        for column in ("maxspeed", "speedmph"):
            if row.text(column) not in ("", "signals") and not parse_speed(row.text(column)):
                raise InputError(f'{row.place}: "{row.text(column)}" is not a speed')
        if any(row.text(c).lower() in ("inf", "∞") for c in ("length_m", "length_km", "time_s")):
            tally.left_out["infinitely long"] += 1
            continue
        km, minutes = table.number(row, "length_km"), table.number(row, "time_min")
        figures = {
            "lengthm": table.number(row, "length_m") if km is None else km * 1000,
            "times": table.number(row, "time_s") if minutes is None else minutes * 60,
        }
        tags = row.cells | {name: value for name, value in figures.items() if value is not None}
        # A pair that is listed in both directions has a row for each.
        yield Edge(row.place, start, end, tags, directed=(end, start) in pairs)


def _matrix(
    grids: Sequence[Grid], source: Source, dialect: Dialect, account: Account
) -> list[Edge]:
    """From the row's node to the column's. If a triangle is blank, the other is two-way."""
    found = {grid.name: (grid, top) for grid in grids if (top := _matrix_header(grid)) is not None}
    if not found:
        raise no_header(grids, _EDGES, source)
    grid, top = found[source.pick(list(found), "lengths", "length|matrix|road")]
    ids, rows = _ids_across(grid.rows[top][1]), body(grid, top, source)
    across, down = Counter(ids), Counter(text_of(cells[0]) for _, cells in rows)
    if odd := [name for name in across | down if not across[name] == down[name] == 1]:
        raise InputError(
            f"{source}: a matrix has each id once across and once down, unlike {some(odd)}"
        )
    entries = []
    for line, (start, *cells) in rows:
        if any(cell != "" for cell in cells[len(ids) :]):
            raise InputError(f"{source}: row {line}: has more lengths than there are nodes")
        for end, cell in zip(ids, cells, strict=False):
            if cell != "" and end != text_of(start):
                entries.append((line, text_of(start), end, cell))
    order = {name: index for index, name in enumerate(ids)}
    directed = len({order[start] < order[end] for _, start, end, _ in entries}) > 1
    entries = [entry for entry in entries if text_of(entry[3]).lower() not in _NO_LINK]
    table = Table((), [], [], mark_of((entry[3] for entry in entries), dialect.decimal, grid.name))
    edges = []
    for line, start, end, cell in entries:
        row = Row(f'{source}: row {line}, to "{end}"', {"length": cell})
        edges.append(
            Edge(row.place, start, end, {"lengthm": table.number(row, "length")}, directed)
        )
    is_full = len(edges) == len(ids) * (len(ids) - 1) // (1 if directed else 2)
    return _without_zeros(edges, source, account) if is_full else edges


def _without_zeros(edges: list[Edge], source: Source, account: Account) -> list[Edge]:
    """A matrix that has no other sign for a missing road uses 0, as NumPy and networkx do."""
    roads = [edge for edge in edges if edge.tags["lengthm"]]
    if len(roads) < len(edges):
        account.warnings.append(
            f"{source}: a length of 0 is read as no road; write 0.1 for two nodes at one spot"
        )
    return roads


def _matrix_header(grid: Grid) -> int | None:
    """The first row whose ids include those of the two rows under it."""
    for top, (_, cells) in enumerate(grid.rows[:TITLE_ROWS]):
        below = [fold(text_of(row[0])) for _, row in grid.rows[top + 1 : top + 3]]
        if len(below) == 2 and all(below) and set(below) <= set(map(fold, _ids_across(cells))):
            return top
    return None


def _ids_across(header: Sequence[Cell]) -> list[str]:
    ids = [text_of(cell) for cell in header[1:]]
    while ids and not ids[-1]:
        ids.pop()
    return ids

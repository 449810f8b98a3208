"""Road networks, in any of their formats."""

import os
from typing import Any

import numpy as np

from instances.common.errors import InputError
from instances.geography.coordinates import straight_lengths
from instances.importers.account import Account, new_tally
from instances.importers.frames import PLANAR
from instances.importers.layers import LAYER_SUFFIXES
from instances.importers.roads.graphs import read_graphml, read_networkx
from instances.importers.roads.lines import read_lines
from instances.importers.roads.network import RoadBuilder, RoadMap
from instances.importers.roads.osm import OSM_FORMATS, read_osm
from instances.importers.roads.rules import RoadRules
from instances.importers.roads.tables import read_road_tables
from instances.importers.sources import Source
from instances.importers.tables.grids import TABLE_SUFFIXES, Dialect


def read_roads(
    roads: Any,
    nodes: Source | None,
    crs: str | None,
    dialect: Dialect,
    account: Account,
    rules: RoadRules | None = None,
) -> RoadMap:
    """The roads of a file or a networkx graph. `nodes` goes with a table of roads."""
    source = Source.named(roads) if isinstance(roads, str | os.PathLike) else None
    builder = RoadBuilder(new_tally(account, "roads", source or "the graph"))
    if source and source.suffix in TABLE_SUFFIXES:
        road_map = read_road_tables(source, nodes, builder, crs, dialect, account)
    elif nodes:
        raise InputError(f"{nodes}: --nodes goes with roads in a CSV file or a workbook")
    else:
        road_map = _read(source, builder, crs, account) if source else _graph(roads, builder, crs)
    if road_map.frame.crs is None and crs != PLANAR:
        account.notes.append("The roads state no coordinate system: x and y are metres on a plane.")
    _check_units(road_map, builder.tally.source, account)
    return road_map


def _check_units(roads: RoadMap, source: str, account: Account) -> None:
    """Lengths or positions in kilometres would make drives or flights far too short."""
    ends = (roads.points[roads.segments[end]] for end in ("tail", "head"))
    lengths = np.array([roads.segments["length_m"], straight_lengths(roads.frame.crs, *ends)])
    stated, straight = lengths[:, np.isfinite(lengths).all(axis=0)].sum(axis=1)
    if not straight / 2 <= stated <= 10 * straight:
        positions = "degrees; --crs planar makes them metres" if roads.frame.crs else "metres"
        account.warnings.append(
            f"{source}: the lengths add up to {stated:,.0f} m, but the straight lines between the "
            f"nodes to {straight:,.0f} m; lengths are read as metres, and positions as {positions}"
        )


def _graph(graph: Any, builder: RoadBuilder, crs: str | None) -> RoadMap:
    if not hasattr(graph, "is_directed"):
        raise InputError(f"roads: should be a file or a networkx graph, not {type(graph).__name__}")
    return read_networkx(graph, builder, crs)


def _read(source: Source, builder: RoadBuilder, crs: str | None, account: Account) -> RoadMap:
    if source.suffix in OSM_FORMATS:
        return read_osm(source, builder, crs)
    if source.suffix == ".graphml":
        return read_graphml(source, builder, crs)
    if source.suffix in LAYER_SUFFIXES:
        return read_lines(source, builder, crs, account)
    formats = ", ".join((".pbf", ".osm", ".osm.gz", ".graphml", *LAYER_SUFFIXES, *TABLE_SUFFIXES))
    raise InputError(f"{source}: roads should be in one of these formats: {formats}")

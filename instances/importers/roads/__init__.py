"""Road networks, in any of their formats."""

import os
from typing import Any

from instances.common.errors import InputError
from instances.importers.account import Account, new_tally
from instances.importers.inputs.frames import PLANAR
from instances.importers.inputs.layers import JSON_SUFFIXES, LAYER_SUFFIXES
from instances.importers.inputs.sources import Source
from instances.importers.roads.builder import RoadBuilder
from instances.importers.roads.engines import engine_answer, read_engine
from instances.importers.roads.graphs import read_graphml, read_networkx
from instances.importers.roads.lines import read_lines
from instances.importers.roads.network import RoadMap
from instances.importers.roads.osm import OSM_FORMATS, read_osm
from instances.importers.roads.remarks import add_remarks, check_units
from instances.importers.roads.rules import RoadRules
from instances.importers.roads.tables import read_road_tables
from instances.importers.tables.grids import TABLE_SUFFIXES, Dialect


def read_roads(
    roads: Any,
    nodes: Source | None,
    crs: str | None,
    dialect: Dialect,
    account: Account,
    rules: RoadRules | None = None,
) -> RoadMap:
    """The roads or the matrix in a file, or a networkx graph. `nodes` goes with a table."""
    source = Source.named(roads) if isinstance(roads, str | os.PathLike) else None
    builder = RoadBuilder(new_tally(account, "roads", source or "the graph"), rules or RoadRules())
    if source and source.suffix in TABLE_SUFFIXES:
        road_map = read_road_tables(source, nodes, builder, crs, dialect, account)
    elif nodes:
        raise InputError(f"{nodes}: --nodes goes with roads in a CSV file or a workbook")
    else:
        road_map = _read(source, builder, crs, account) if source else _graph(roads, builder, crs)
    if road_map.frame.crs is None and crs != PLANAR and not road_map.frame.is_open:
        account.notes.append("The roads state no coordinate system: x and y are metres on a plane.")
    if road_map.matrix:
        builder.tally.kept["row of a matrix of times"] = len(road_map.points)
        if builder.rules != RoadRules():
            account.warnings.append(
                f"{source}: a matrix stands as it is, whatever the truck's weight, its height "
                "and --ferries; give those to the engine"
            )
    add_remarks(builder, account)
    if not (source and source.suffix in OSM_FORMATS):  # its lengths are all measured
        check_units(road_map, account)
    return road_map


def _graph(graph: Any, builder: RoadBuilder, crs: str | None) -> RoadMap:
    if not hasattr(graph, "is_directed"):
        raise InputError(f"roads: should be a file or a networkx graph, not {type(graph).__name__}")
    return read_networkx(graph, builder, crs)


def _read(source: Source, builder: RoadBuilder, crs: str | None, account: Account) -> RoadMap:
    if source.suffix in OSM_FORMATS:
        return read_osm(source, builder, crs)
    if source.suffix == ".graphml":
        return read_graphml(source, builder, crs)
    if source.suffix in JSON_SUFFIXES and (answer := engine_answer(source)):
        return read_engine(answer, source, crs, account)
    if source.suffix in LAYER_SUFFIXES:
        return read_lines(source, builder, crs, account)
    formats = ", ".join((".pbf", ".osm", ".osm.gz", ".graphml", *LAYER_SUFFIXES, *TABLE_SUFFIXES))
    raise InputError(f"{source}: roads should be in one of these formats: {formats}")

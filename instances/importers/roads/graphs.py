"""Roads as nodes and edges: GraphML files and networkx graphs, OSMnx's among them."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from instances.common import limits
from instances.common.errors import InputError
from instances.files.reading import read_bytes
from instances.importers.inputs.frames import LON_LAT
from instances.importers.inputs.layers import Json
from instances.importers.inputs.sources import Source, parse_xml
from instances.importers.inputs.words import first, fold, folded, text_of
from instances.importers.roads.access import values
from instances.importers.roads.builder import RoadBuilder
from instances.importers.roads.network import RoadMap
from instances.importers.roads.tags import Passage

Point = tuple[float, float]


class Edge(NamedTuple):
    """A road between two named nodes, with its folded attributes."""

    place: str
    start: str
    end: str
    tags: Json
    directed: bool
    paired: bool = False
    """Whether the other direction has an edge of its own."""


def read_graphml(source: Source, builder: RoadBuilder, crs: str | None) -> RoadMap:
    """Not through networkx, which forgets the way that an undirected file's one-way edge points."""
    root = parse_xml(read_bytes(source.path), source)
    if (graph := root.find("graph")) is None:
        raise InputError(f"{source}: is not GraphML: it has no <graph>")
    keys = root.findall("key")
    names = {key.get("id"): key.get("attr.name", key.get("id", "")) for key in keys}
    defaults = [key for key in keys if key.find("default") is not None]

    def data(item: Element) -> Json:
        usual = (key for key in defaults if key.get("for", "all") in (item.tag, "all"))
        values = {names[key.get("id")]: key.findtext("default") for key in usual}
        return values | {names.get(d.get("key"), ""): d.text for d in item.findall("data")}

    directed = str(graph.get("edgedefault") == "directed")
    edges = (
        (e.get("source"), e.get("target"), data(e), e.get("directed", directed).lower() == "true")
        for e in graph.iter("edge")
    )
    nodes = ((node.get("id"), data(node)) for node in graph.iter("node"))
    return _graph_roads(nodes, edges, data(graph), builder, crs)


def read_networkx(graph: Any, builder: RoadBuilder, crs: str | None) -> RoadMap:
    """A graph of any of networkx's four classes."""
    edges = ((*edge, graph.is_directed()) for edge in graph.edges(data=True))
    return _graph_roads(graph.nodes(data=True), edges, graph.graph, builder, crs)


def _graph_roads(
    nodes: Iterable[tuple[Any, Json]],
    edges: Iterable[tuple[Any, ...]],
    about: Json,
    builder: RoadBuilder,
    crs: str | None,
) -> RoadMap:
    source, stated = builder.tally.source, text_of(about.get("crs")) or None
    attributes = {text_of(name): folded(data) for name, data in nodes}
    axes = ("x", "y")
    if not any("x" in data or "pos" in data for data in attributes.values()):
        axes, stated = ("lon longitude lng", "lat latitude"), LON_LAT
    points = {
        name: _point(data, axes, f'{source}: node "{name}"') for name, data in attributes.items()
    }
    for name, data in attributes.items():
        if data.keys() - {"x", "y", "streetcount"}:
            builder.guard(name, data)
    named = [(text_of(a), text_of(b), data, folded(data), way) for a, b, data, way in edges]
    listed = {osmnx_edge(start, end, tags) for start, end, _, tags, directed in named if directed}
    listed.discard(None)
    for start, end, data, tags, directed in named:
        paired = directed and osmnx_edge(end, start, tags) in listed
        builder.attributes.update((str(key), None) for key in data if fold(str(key)) in tags)
        if not directed and (text_of(tags.get("to")), text_of(tags.get("from"))) == (start, end):
            start, end = end, start  # OSMnx keeps an undirected edge's direction in these two
        place = f'{source}: edge from "{start}" to "{end}"'
        add_edge(Edge(place, start, end, tags, directed, paired), points, builder)
    return builder.finish(stated, crs)


def _point(data: Json, axes: tuple[str, str], place: str) -> Point:
    pair = data.get("pos", [first(data, axis) for axis in axes])
    try:
        x, y = map(float, pair)
    except (TypeError, ValueError):
        x = y = math.nan
    if not math.isfinite(x + y):
        raise InputError(
            f"{place}: has no coordinates; every node needs numbers as x and y, or as lon and lat"
        )
    return x, y


def add_edge(edge: Edge, points: Mapping[str, Point], builder: RoadBuilder) -> None:
    """Add an edge with its bends. A length or a time that it states stands."""
    for name in (edge.start, edge.end):
        if name not in points:
            raise InputError(f'{edge.place}: there is no node "{name}"')
    start, end = (builder.vertex(name, points[name]) for name in (edge.start, edge.end))
    if (way := builder.admit(edge.tags, edge.place, edge.directed)) is None:
        return
    length, time = (
        stated_amount(edge.tags, n, edge.place) for n in ("lengthm length", "times traveltime")
    )
    if (
        math.isnan(length)
        and math.isnan(time)
        and math.isnan(points[edge.start][0] + points[edge.end][0])
    ):
        raise InputError(f"{edge.place}: needs a length, or nodes with coordinates (--nodes)")
    # The two directions of a road share their bends, and no other road does.
    pair = (min(start, end), max(start, end))
    bends = [builder.vertex((pair, *bend), bend) for bend in _bends(edge, points[edge.start])]
    builder.add([start, *bends, end], own_direction(way, edge.paired), length, time)


def osmnx_edge(start: str, end: str, tags: Json) -> tuple[object, ...] | None:
    """What tells an OSMnx edge from other roads'; None for a loop, or in other graphs."""
    if start == end or not {"osmid", "traveltime"} & tags.keys():
        return None
    return start, end, frozenset(values(tags.get("osmid"))), text_of(tags.get("oneway"))


def own_direction(way: Passage, paired: bool) -> Passage:
    """A two-way road that is listed for each direction has its figures for that one alone."""
    return way._replace(backward_kmh=None) if paired and way.forward_kmh is not None else way


def stated_amount(tags: Json, names: str, place: str) -> float:
    """The first of these lengths or times that is there, else NaN."""
    if (value := first(tags, names)) is None:
        return math.nan
    try:
        if 0 <= float(value) <= limits.NUMBER:
            return float(value)
    except (TypeError, ValueError):
        pass
    raise InputError(f'{place}: a length or time should be a number from 0, not "{value}"')


def _bends(edge: Edge, start: Point) -> list[list[float]]:
    shape = edge.tags.get("geometry")
    if shape is None or math.isnan(start[0]):
        return []
    if isinstance(shape, str) and shape.lstrip().upper().startswith(("LINE", "MULTILINE")):
        with np.errstate(all="ignore"):
            shape = shapely.from_wkt(shape, on_invalid="ignore")
    line = (
        shapely.get_coordinates(shape) if isinstance(shape, shapely.Geometry) else np.empty((0, 2))
    )
    if not len(line) or not np.isfinite(line).all():
        raise InputError(f"{edge.place}: its geometry should be a LINESTRING")
    if math.dist(line[-1], start) < math.dist(line[0], start):
        line = line[::-1]
    return list(line[1:-1].tolist())

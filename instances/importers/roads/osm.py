"""OpenStreetMap extracts."""

import zlib
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from instances.common.errors import InputError
from instances.importers.inputs.frames import LON_LAT
from instances.importers.inputs.sources import Source, missing_extra
from instances.importers.inputs.words import fold
from instances.importers.roads.access import VEHICLES
from instances.importers.roads.builder import RoadBuilder
from instances.importers.roads.classes import NO_ROAD, WITHDRAWN
from instances.importers.roads.ferries import is_ferry
from instances.importers.roads.network import RoadMap
from instances.importers.roads.osm_marks import Marks, read_marks
from instances.importers.roads.restrictions import Restriction, paths_of, sign_for_truck
from instances.importers.roads.speeds import CLASS_KMH

OSM_FORMATS = {".pbf": "pbf", ".osm": "osm", ".xml": "osm", ".gz": "osm.gz", ".bz2": "osm.bz2"}
_NODE_KEYS = [*VEHICLES, "motor_vehicle", "access", "barrier", "locked", "maxheight", "maxweight"]
_NODE_KEYS += ["maxheight:physical", "maxweightrating", "maxweight:hgv", "access:conditional"]
_NO_NODE = 0

_Point = tuple[float, float]


def read_osm(source: Source, builder: RoadBuilder, crs: str | None) -> RoadMap:
    """The ways that a truck may drive, and the turns that it may not take."""
    try:
        import osmium
    except ImportError:
        raise missing_extra(source, "osmium") from None
    try:
        marks = read_marks(source)
        # An absolute path, since osmium would download a name that looks like an address.
        file = osmium.io.File(str(source.path.resolve()), OSM_FORMATS[source.suffix])
        _Extract(file, builder, marks).read()
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{source}: cannot be read: {error.strerror or error}") from None
    except (RuntimeError, ValueError, EOFError, zlib.error, osmium.InvalidLocationError) as error:
        raise InputError(f"{source}: cannot be read as OpenStreetMap data: {error}") from None
    builder.incomplete = marks.incomplete
    return builder.finish(LON_LAT, crs)


class _Extract:
    """Two passes: not every export puts the nodes first, and restrictions come after their ways."""

    def __init__(self, file: Any, builder: RoadBuilder, marks: Marks) -> None:
        self._file, self._builder, self._deleted = file, builder, marks.deleted
        self._restrictions: list[Restriction] = []
        self._members: dict[int, list[int]] = {}
        self._unindexed = cache(partial(_unindexed, file))

    def read(self) -> None:
        import osmium
        from osmium.filter import KeyFilter
        from osmium.osm import NODE, RELATION, WAY

        locations = osmium.NodeLocationsForWays(index := osmium.index.create_map("flex_mem"))
        locations.ignore_errors()

        def tagged(entities: Any, *filters: Any) -> Iterator[Any]:
            objects = osmium.FileProcessor(self._file, entities).with_filter(locations)
            for own in filters:
                objects = objects.with_filter(own)
            return iter(objects)

        keys = KeyFilter(*_NODE_KEYS), KeyFilter("type")
        keys[0].enable_for(NODE)
        keys[1].enable_for(RELATION)
        for item in tagged(NODE | RELATION, *keys):
            if self._is_deleted(item):
                continue
            if item.is_node():
                self._builder.guard(item.id, _tags(item))
            elif item.tags["type"].startswith("restriction"):
                self._add_restriction(item)
        wanted = {way for r in self._restrictions for way in r.from_ways + r.via_ways + r.to_ways}
        for way in tagged(WAY, KeyFilter("highway", "route")):
            self._add_way(way, way.id in wanted)
        for restriction in self._restrictions:
            only = restriction.sign.startswith("only_")
            paths = list(paths_of(restriction, self._members))
            if only and not paths and self._leaves_the_extract(restriction, index):
                beyond = dict.fromkeys(restriction.to_ways, (restriction.via_nodes[0], _NO_NODE))
                paths = list(paths_of(restriction, {**beyond, **self._members}))
            self._builder.restrict(paths, only)
        index.clear()

    def _leaves_the_extract(self, restriction: Restriction, index: Any) -> bool:
        """Whether it is at a node beyond the file's bounds, where a missing way is no mistake."""
        import osmium

        try:
            via = index.get(restriction.via_nodes[0])
        except (LookupError, TypeError):
            return False
        with osmium.io.Reader(self._file, osmium.osm.NOTHING) as reader:
            box = reader.header().box()
        return bool(box.valid() and not box.contains(via))

    def _is_deleted(self, item: Any) -> bool:
        return not item.visible or bool(
            self._deleted and (item.type_str(), item.id) in self._deleted
        )

    def _add_restriction(self, relation: Any) -> None:
        if sign := sign_for_truck(_tags(relation), self._builder.rules):
            members = [(m.role, m.type, m.ref) for m in relation.members]
            roles = (("from", "w"), ("via", "n"), ("via", "w"), ("to", "w"))
            ids = ([ref for *own, ref in members if tuple(own) == role] for role in roles)
            self._restrictions.append(Restriction(sign, *ids))

    def _add_way(self, way: Any, is_member: bool) -> None:
        builder, kind = self._builder, way.tags.get("highway")
        if kind not in CLASS_KMH and not ("route" in way.tags and is_ferry(_tags(way))):
            if kind:
                builder.tally.left_out[NO_ROAD] += 1
            return
        if self._is_deleted(way):
            builder.tally.left_out[WITHDRAWN] += 1
            return
        if is_member and len(way.nodes):
            self._members[way.id] = [node.ref for node in way.nodes]
        try:
            passage = builder.admit(_tags(way), f"way {way.id}")
        except InputError:  # one mapper's slip must not cost the whole extract
            builder.tally.left_out["its oneway tag is not understood"] += 1
            return
        if passage is None:
            return
        lines: list[list[int]] = [[]]
        for node in way.nodes:
            ref, location = node.ref, node.location
            if location.valid():
                lines[-1].append(builder.vertex(ref, (location.lon, location.lat)))
            elif point := self._unindexed(ref < 0).get(ref):
                lines[-1].append(builder.vertex(ref, point))
            else:
                lines.append([])
        builder.remarks["cut"] += len(lines) > 1
        for line in lines:
            builder.add(line, passage)


def _unindexed(file: Any, is_new: bool) -> dict[int, _Point]:
    """The positions of nodes that are new in an editor, or that Overpass writes into their ways."""
    import osmium

    objects: Any = osmium.FileProcessor(file, osmium.osm.NODE if is_new else osmium.osm.WAY)
    if is_new:
        return {n.id: (n.lon, n.lat) for n in objects if n.id < 0 and n.location.valid()}
    ways = objects.with_filter(osmium.filter.KeyFilter("highway", "route"))
    return {n.ref: (n.lon, n.lat) for way in ways for n in way.nodes if n.location.valid()}


def _tags(item: Any) -> dict[str, str]:
    return {fold(tag.k): tag.v for tag in item.tags}

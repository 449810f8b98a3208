"""OpenStreetMap extracts."""

import bz2
import gzip
import zlib
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from instances.common import limits
from instances.common.errors import InputError
from instances.importers.frames import LON_LAT
from instances.importers.roads.network import RoadBuilder, RoadMap
from instances.importers.roads.speeds import CLASS_KMH
from instances.importers.roads.tags import NO_ROAD, stops_trucks
from instances.importers.sources import Source, missing_extra
from instances.importers.words import fold

OSM_FORMATS = {".pbf": "pbf", ".osm": "osm", ".xml": "osm", ".gz": "osm.gz", ".bz2": "osm.bz2"}

_Point = tuple[float, float]


def read_osm(source: Source, builder: RoadBuilder, crs: str | None) -> RoadMap:
    """The ways that a truck may drive. A barrier cuts its way, and so does a missing node."""
    try:
        import osmium
    except ImportError:
        raise missing_extra(source, "osmium") from None
    try:
        limits.require_within(
            _unpacked_size(source), limits.UNPACKED_BYTES, "unpacked bytes", source
        )
        # An absolute path, since osmium would download a name that looks like an address.
        _add_ways(osmium.io.File(str(source.path.resolve()), OSM_FORMATS[source.suffix]), builder)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{source}: cannot be read: {error.strerror or error}") from None
    except (RuntimeError, ValueError, EOFError, zlib.error, osmium.InvalidLocationError) as error:
        raise InputError(f"{source}: cannot be read as OpenStreetMap data: {error}") from None
    return builder.finish(LON_LAT, crs)


def _unpacked_size(source: Source) -> int:
    if source.suffix not in (".gz", ".bz2"):
        return source.path.stat().st_size
    size = 0
    with (gzip.open if source.suffix == ".gz" else bz2.open)(source.path, "rb") as file:
        while size <= limits.UNPACKED_BYTES and (chunk := file.read(2**20)):
            size += len(chunk)
    return size


def _add_ways(file: Any, builder: RoadBuilder) -> None:
    import osmium

    locations = osmium.NodeLocationsForWays(index := osmium.index.create_map("flex_mem"))
    locations.ignore_errors()

    def tagged(entity: Any, key: str) -> Iterator[Any]:
        objects = osmium.FileProcessor(file, entity).with_filter(locations)
        return iter(objects.with_filter(osmium.filter.KeyFilter(key)))

    # Nodes and ways are read in two passes, because not every export puts the nodes first.
    barriers = {node.id for node in tagged(osmium.osm.NODE, "barrier") if stops_trucks(_tags(node))}
    unindexed = cache(partial(_unindexed, file))
    for way in tagged(osmium.osm.WAY, "highway"):
        if way.tags["highway"] not in CLASS_KMH:
            builder.tally.left_out[NO_ROAD] += 1
            continue
        try:
            passage = builder.admit(_tags(way), f"way {way.id}")
        except InputError:  # one mapper's slip must not cost the whole extract
            builder.tally.left_out["its oneway tag is not understood"] += 1
            continue
        if passage is None:
            continue
        line: list[int] = []
        for node in way.nodes:
            ref, location = node.ref, node.location
            point = (
                (location.lon, location.lat) if location.valid() else unindexed(ref < 0).get(ref)
            )
            if point and ref not in barriers:
                line.append(builder.vertex(ref, point))
                continue
            # Each side gets a vertex of its own, so the truck can drive up to a barrier.
            ends = [builder.vertex(object(), point) for _ in range(2)] if point else []
            builder.add(line + ends[:1], passage)
            line = ends[1:]
        builder.add(line, passage)
    index.clear()


def _unindexed(file: Any, is_new: bool) -> dict[int, _Point]:
    """The positions of nodes that are new in an editor, or that Overpass writes into their ways."""
    import osmium

    objects: Any = osmium.FileProcessor(file, osmium.osm.NODE if is_new else osmium.osm.WAY)
    if is_new:
        return {node.id: (node.lon, node.lat) for node in objects if node.id < 0}
    ways = objects.with_filter(osmium.filter.KeyFilter("highway"))
    return {n.ref: (n.lon, n.lat) for way in ways for n in way.nodes if n.location.valid()}


def _tags(item: Any) -> dict[str, str]:
    return {fold(key): value for key, value in item.tags}

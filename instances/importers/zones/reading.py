"""From airspace files to the zones that block, with every other one counted by its reason."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import shapely

from instances.common import limits
from instances.common.errors import suggestion
from instances.data.import_facts import SHAPELESS
from instances.files.reading import decode, parse_json, read_bytes
from instances.importers.account import Account
from instances.importers.inputs.frames import Frame
from instances.importers.inputs.gdal import GDAL_SUFFIXES
from instances.importers.inputs.layers import JSON_SUFFIXES, incomplete_mark, read_layers
from instances.importers.inputs.sources import Source
from instances.importers.zones.doubts import ZoneTally, state_assumptions, warn_of_doubts
from instances.importers.zones.extent import extent_of
from instances.importers.zones.features import json_zones, layer_zones
from instances.importers.zones.kml import kml_zones
from instances.importers.zones.openair import openair_zones
from instances.importers.zones.records import ZoneRecord
from instances.importers.zones.rules import ZoneRules

_LABEL = "it only labels a zone that is kept"


class Blocking(NamedTuple):
    """A zone that blocks, as polygons in the instance's coordinates."""

    source: Source
    name: str
    labels: Sequence[str]
    shape: shapely.Geometry


def read_zones(
    sources: Sequence[Source], rules: ZoneRules, frame: Frame, account: Account
) -> list[Blocking]:
    """The zones of these files that block."""
    blocking, seen, vertices = [], [], 0
    for source in sources:
        account.tallies.append(tally := ZoneTally("zones", str(source)))
        judged = []
        for zone in list(_records(source, tally)):
            shape, reason = extent_of(zone, rules, frame)
            vertices += shapely.get_num_coordinates(shape)
            limits.require_within(vertices, limits.ZONE_VERTICES, "zone vertices", source)
            judged.append((zone, shape, reason))
        seen += [zone for zone, _, _ in judged]
        blocking += [Blocking(source, z.name, z.labels, shape) for z, shape, _ in judged if shape]
        warn_of_doubts(tally, _count(judged, tally), account)
    matched = {entry for zone in seen for entry in rules.ignored(zone)}
    for entry in (entry for entry in rules.ignore if entry not in matched):
        known = (word for zone in seen for word in (zone.name, *zone.labels))
        account.warnings.append(f'--ignore "{entry}" matches no zone{suggestion(entry, known)}')
    if sources:
        state_assumptions(rules, account)
    else:
        account.warnings.append(
            "no airspace was given, so drones will fly straight over everything; "
            "give the no-fly zones with --zones"
        )
    return blocking


def _records(source: Source, tally: ZoneTally) -> Iterable[ZoneRecord]:
    if source.suffix in GDAL_SUFFIXES:
        layers = read_layers(source)
        return (zone for layer in layers for zone in layer_zones(layer, source, len(layers) > 1))
    data = read_bytes(source.path)
    start = data[:1000].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip()
    if source.suffix in (".kml", ".kmz") or start.startswith(b"<"):
        return kml_zones(data, source)
    text = decode(data, source, "latin-1")  # a wrong code page can only misspell a name
    if source.suffix in JSON_SUFFIXES or start.startswith((b"{", b"[")):
        zones = list(json_zones(content := parse_json(text, source), source))
        tally.incomplete = incomplete_mark(content, len(zones), "zones")
        return zones
    return openair_zones(text, source)


def _count(
    judged: list[tuple[ZoneRecord, shapely.Geometry, str]], tally: ZoneTally
) -> dict[str, list[str]]:
    """Enter each zone under its reason, and give the names under each."""
    drawn, names = {zone.name for zone, shape, _ in judged if shape}, defaultdict(list)
    for zone, shape, reason in judged:
        # Maps often label a zone with a pin of the same name. That zone does block.
        counted = _LABEL if reason == SHAPELESS and zone.name in drawn else reason
        (tally.kept if shape else tally.left_out)[counted] += 1
        names[counted].append(zone.name)
    return names

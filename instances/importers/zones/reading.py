"""From airspace files to the zones that block, with every other one counted by its reason."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from instances.common import limits
from instances.common.errors import InputError, suggestion
from instances.files.reading import decode, parse_json, read_bytes
from instances.importers.account import Account, Tally, new_tally, some
from instances.importers.frames import Frame
from instances.importers.gdal import GDAL_SUFFIXES
from instances.importers.layers import JSON_SUFFIXES, read_layers
from instances.importers.sources import Source
from instances.importers.zones.drawing import points_of, polygons
from instances.importers.zones.features import json_zones, layer_zones
from instances.importers.zones.kml import kml_zones
from instances.importers.zones.openair import openair_zones
from instances.importers.zones.records import Volume, ZoneRecord
from instances.importers.zones.rules import BY_DEFAULT_GROUND, DEFAULT_GROUND_M, ENDED, ZoneRules

_LABEL = "it only labels a zone that is kept"
_SHAPELESS = "it has no outline and no radius"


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
        records = list(_records(source))
        seen += records
        for zone in _blocking(source, records, rules, frame, account):
            vertices += shapely.get_num_coordinates(zone.shape)
            limits.require_within(vertices, limits.ZONE_VERTICES, "zone vertices", source)
            blocking.append(zone)
    matched = {entry for zone in seen for entry in rules.ignored(zone)}
    for entry in (entry for entry in rules.ignore if entry not in matched):
        known = (word for zone in seen for word in (zone.name, *zone.labels))
        account.warnings.append(f'--ignore "{entry}" matches no zone{suggestion(entry, known)}')
    if sources:
        _state_assumptions(rules, account)
    return blocking


def _records(source: Source) -> Iterable[ZoneRecord]:
    if source.suffix in GDAL_SUFFIXES:
        layers = read_layers(source)
        return (zone for layer in layers for zone in layer_zones(layer, source, len(layers) > 1))
    data = read_bytes(source.path)
    start = data[:1000].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip()
    if source.suffix in (".kml", ".kmz") or start.startswith(b"<"):
        return kml_zones(data, source)
    text = decode(data, source, "latin-1")  # a wrong code page can only misspell a name
    if source.suffix in JSON_SUFFIXES or start.startswith((b"{", b"[")):
        return json_zones(parse_json(text, source), source)
    return openair_zones(text, source)


def _blocking(
    source: Source, records: list[ZoneRecord], rules: ZoneRules, frame: Frame, account: Account
) -> Iterator[Blocking]:
    tally, shapeless, drawn = new_tally(account, "zones", source), [], set()
    for zone in records:
        volumes, reason = rules.judge(zone)
        if zone.volumes and not volumes:
            tally.left_out[reason] += 1
        elif (shape := _drawn(zone, volumes, rules, frame)).is_empty:
            shapeless.append(zone.name)
        else:
            tally.kept[reason] += 1
            drawn.add(zone.name)
            yield Blocking(source, zone.name, zone.labels, shape)
    # Maps often label a zone with a pin of the same name. That zone does block.
    tally.left_out.update(_LABEL if name in drawn else _SHAPELESS for name in shapeless)
    if shapeless := [name for name in shapeless if name not in drawn]:
        account.warnings.append(
            f"{source}: these have no outline and no radius, and block nothing: {some(shapeless)}"
        )
    if not records:
        account.warnings.append(f"{source}: holds no zones")
    _warn_of_doubts(tally, account)


def _drawn(
    zone: ZoneRecord, volumes: list[Volume], rules: ZoneRules, frame: Frame
) -> shapely.Geometry:
    way_out = f'mend the zone "{zone.name}", or leave it out with --ignore and its name'
    try:
        shapes = [shape for volume in volumes for shape in volume.shapes()]
    except InputError as error:
        raise InputError(f"{error}; {way_out}") from None
    points = np.vstack([np.empty((0, 2)), *map(points_of, shapes)])
    if not len(points):
        return shapely.Polygon()
    limits.require_within(len(points), limits.ZONE_VERTICES, "zone vertices", zone.place)
    system = frame.system_of(zone.crs, points, zone.place)
    try:
        whole = polygons(shapes, system, rules.clearance_m, f'{zone.place} ("{zone.name}")')
    except shapely.errors.GEOSException as error:
        raise InputError(f"{zone.place}: cannot be repaired ({error}); {way_out}") from None
    areas = [part for part in shapely.get_parts(whole) if isinstance(part, shapely.Polygon)]
    if not areas:
        raise InputError(f"{zone.place}: its outline encloses nothing; {way_out}")
    return shapely.orient_polygons(areas[0] if len(areas) == 1 else shapely.MultiPolygon(areas))


def _warn_of_doubts(tally: Tally, account: Account) -> None:
    if count := tally.left_out[ENDED]:
        account.warnings.append(
            f"{tally.source}: {count:,} of the zones ended before --at; a newer file may renew them"
        )
    if count := tally.kept[BY_DEFAULT_GROUND]:
        account.warnings.append(
            f"{tally.source}: {count:,} of the zones block only if the ground is high; "
            "give the region's highest ground with --ground"
        )


def _state_assumptions(rules: ZoneRules, account: Account) -> None:
    ground = f"{DEFAULT_GROUND_M:,} m above sea level, the default of --ground"
    if rules.ground_m is not None:
        ground = f"{rules.ground_m:,.0f} m above sea level"
    account.notes.append(f"Drones cruise {rules.altitude_m:g} m above ground of at most {ground}.")
    if rules.clearance_m:
        account.notes.append(f"Zones are grown by a clearance of {rules.clearance_m:g} m.")
    if rules.window:
        times = " to ".join(dict.fromkeys(moment.isoformat() for moment in rules.window))
        account.notes.append(f"Schedules are applied for {times}.")
    else:
        account.notes.append("Every zone is taken as active; --at applies schedules.")

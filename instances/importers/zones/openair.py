"""Zones in OpenAir: the records, and their names, classes, floors and times."""

import re
from collections.abc import Iterator
from functools import partial

from instances.common.errors import InputError
from instances.importers.inputs.frames import LON_LAT
from instances.importers.zones.attributes import class_and_type
from instances.importers.zones.heights import Floor, parse_floor
from instances.importers.zones.openair_outline import Command, outline
from instances.importers.zones.records import Volume, ZoneRecord
from instances.importers.zones.schedules import Period, Schedule, between, lacks_zone

_COMMAND = re.compile(r"(?i)(V(?=\s*[A-Z]\s*=)|[A-Z]{2})(?![A-Z])(.*)")
_TERRAIN = ("TO", "TC")
_LOCAL_TIMES = ("AP", "AW", "TW")  # an extension whose times have no stated time zone


def openair_zones(text: str, source: object) -> Iterator[ZoneRecord]:
    """A record runs from its `AC` to the next, whatever blank lines and comments come between."""
    records = _records(text, source)
    if not records:
        raise InputError(
            f'{source}: has no "AC" line, so it is not OpenAir or any other zone format'
        )
    for commands in records:
        if commands[0].word not in _TERRAIN:
            yield _zone(commands)


def _records(text: str, source: object) -> list[list[Command]]:
    records: list[list[Command]] = []
    drawn = False
    for number, line in enumerate(re.split(r"\r\n?|\n", text), start=1):
        line = line.partition("*")[0].strip(" \t\ufeff\x1a\xa0")
        if not line or line.startswith(("#", "//", ";")):
            continue
        place, found = f"{source}: line {number}", _COMMAND.fullmatch(line)
        if not found or not (records or found[1][0] in "AaTtSs"):
            raise InputError(f'{place}: "{line[:40]}" is not OpenAir; a zone starts with "AC"')
        command = Command(place, found[1].upper(), found[2].strip())
        repeated = drawn and command.word == "AN" and any(c.word == "AN" for c in records[-1])
        if command.word in ("AC", *_TERRAIN) or repeated:  # a second name: the AC was forgotten
            records.append([])
            drawn = False
        if records:
            records[-1].append(command)
            drawn |= command.word[0] == "D"
    return records


def _zone(commands: list[Command]) -> ZoneRecord:
    place = commands[0].place
    said = {c.word: c.rest for c in reversed(commands)}
    floors = {c.rest for c in commands if c.word == "AL"}
    # Feet are OpenAir's own unit. Two different floors leave only the ground as safe.
    floor = parse_floor(floors.pop().partition(";")[0], "ft") if len(floors) == 1 else Floor()
    return ZoneRecord(
        place,
        said.get("AN") or place.rpartition(": ")[2],
        class_and_type(said.get("AC", ""), said.get("AY", "")),
        [Volume(floor, partial(outline, commands))],
        _schedule(commands),
        LON_LAT,
    )


def _schedule(commands: list[Command]) -> Schedule:
    """`AA NONE` means that a NOTAM will say, so it counts as not understood."""
    if any(command.word in _LOCAL_TIMES for command in commands):
        return None
    try:
        times = [c.rest.partition(";")[0].split("/") for c in commands if c.word == "AA"]
        return [Period(between(start, end), (), lacks_zone(start, end)) for start, end in times]
    except (ValueError, OverflowError):
        return None

"""Which zones block a flight, and why."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from instances.importers.words import fold
from instances.importers.zones.records import Volume, ZoneRecord
from instances.importers.zones.schedules import Window, applies

DEFAULT_GROUND_M = 2500
"""Above nearly every road in Europe, so that no floor is thought further off than it is."""

BY_DEFAULT_GROUND = "its floor is above sea level, and the ground may be that high"
ENDED = "it ended before that time"
_UNRESTRICTED = {"norestriction", "norestrictions", "unrestricted"}
_INFORMATION = {"fir", "uir", "fis", "accsec"}


class Verdict(NamedTuple):
    """The volumes of a zone that block, perhaps none, and the reason."""

    volumes: list[Volume]
    reason: str


@dataclass(frozen=True)
class ZoneRules:
    """The planner's choices about zones."""

    altitude_m: float
    ground_m: float | None = None
    """The highest ground under any flight, above sea level."""
    clearance_m: float = 0.0
    window: Window | None = None
    ignore: Collection[str] = ()

    def ignored(self, zone: ZoneRecord) -> list[str]:
        """The entries of `ignore` that are this zone's name or one of its labels."""
        words = {_word(word) for word in (zone.name, *zone.labels)}
        return [entry for entry in self.ignore if _word(entry) in words]

    def judge(self, zone: ZoneRecord) -> Verdict:
        """A ceiling frees no zone: a drone climbs from the ground, however low that is."""
        if reason := self._exemption(zone):
            return Verdict([], reason)
        low = [volume for volume in zone.volumes if self._is_low(volume)]
        if zone.volumes and not low:
            return Verdict([], "its floor is above the cruise altitude")
        floors = [volume.floor for volume in low]
        if self.ground_m is None and all(floor.metres > self.altitude_m for floor in floors):
            return Verdict(low, BY_DEFAULT_GROUND)
        if all(floor[:2] == (self.altitude_m, False) for floor in floors):
            return Verdict(low, "its floor is exactly the cruise altitude")
        if self.window and zone.schedule is None:
            return Verdict(low, "its schedule is not understood, so taken as always")
        doubts = (floor.doubt for floor in floors if floor.doubt)
        return Verdict(low, next(doubts, "it reaches down to the cruise altitude"))

    def _exemption(self, zone: ZoneRecord) -> str | None:
        labels = [fold(label) for label in zone.labels]
        if zone.no_zone:
            return zone.no_zone
        if _UNRESTRICTED & set(labels[:1]):
            return "it states no restriction"
        if labels == ["g"] or _INFORMATION & set(labels[-1:]):
            return "class G, or an information region"
        if ignored := self.ignored(zone):
            return f'ignored as "{ignored[0]}"'
        if self.window and zone.schedule and not applies(zone.schedule, self.window):
            ended = all(period.window.end < self.window.start for period in zone.schedule)
            return ENDED if ended else "not active at that time"
        return None

    def _is_low(self, volume: Volume) -> bool:
        ground = DEFAULT_GROUND_M if self.ground_m is None else self.ground_m
        return volume.floor.metres <= self.altitude_m + ground * volume.floor.above_sea


def _word(text: str) -> str:
    """ED-269 and ED-318 spell REQ_AUTHORISATION differently."""
    return fold(text).replace("authoriz", "authoris")

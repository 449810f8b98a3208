"""Which zones block a flight, and why."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from instances.data.import_facts import ENDED, IGNORED, NOT_ACTIVE, TOO_HIGH
from instances.geography.ground import Ground
from instances.importers.inputs.words import fold
from instances.importers.zones.heights import Floor
from instances.importers.zones.records import Volume, ZoneRecord
from instances.importers.zones.schedules import Window, applies

DEFAULT_GROUND_M = 2500
"""Above nearly every road in Europe, so that no floor is thought further off than it is."""

BY_DEFAULT_GROUND = "its floor is above sea level, and the ground may be that high"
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
    terrain: Ground | None = None
    """Where it has heights, they take the place of `ground_m`."""

    @property
    def highest_m(self) -> float:
        """The highest that ground of unknown height may be."""
        return DEFAULT_GROUND_M if self.ground_m is None else max(self.ground_m, 0)

    def level_m(self, floor: Floor) -> float | None:
        """The terrain's height from which drones reach a floor; None if the terrain has no say."""
        level_m = floor.metres - self.altitude_m
        return level_m if self.terrain and floor.above_sea and level_m > 0 else None

    def ignored(self, zone: ZoneRecord) -> list[str]:
        """The entries of `ignore` that are this zone's name or one of its labels."""
        words = {_word(word) for word in (zone.name, *zone.labels, zone.code or zone.name)}
        return [entry for entry in self.ignore if _word(entry) in words]

    def judge(self, zone: ZoneRecord) -> Verdict:
        """A ceiling frees no zone: a drone climbs from the ground, however low that is."""
        if reason := self._exemption(zone):
            return Verdict([], reason)
        low = [volume for volume in zone.volumes if self._is_low(volume)]
        if zone.volumes and not low:
            return Verdict([], TOO_HIGH)
        floors = [volume.floor for volume in low]
        is_guessed = self.ground_m is None and self.terrain is None
        if is_guessed and all(floor.metres > self.altitude_m for floor in floors):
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
            return f'{IGNORED}"{ignored[0]}"'
        if self.window and zone.schedule and not applies(zone.schedule, self.window):
            ended = all(period.window.end < self.window.start for period in zone.schedule)
            return ENDED if ended else NOT_ACTIVE
        return None

    def _is_low(self, volume: Volume) -> bool:
        ground = max(self.highest_m, self.terrain.highest_m if self.terrain else 0)
        return volume.floor.metres <= self.altitude_m + ground * volume.floor.above_sea


def _word(text: str) -> str:
    """ED-269 and ED-318 spell REQ_AUTHORISATION differently."""
    return fold(text).replace("authoriz", "authoris")

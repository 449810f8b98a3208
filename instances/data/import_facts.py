"""What an import kept in `meta` about its zones. Anybody may write there, so nothing is trusted."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

# The reasons under which zones are counted. Stored instances hold these very words.
AS_A_LINE = "it is a line, so a thin wall or an outline"
IN_A_LAYER_OF_LINES = "in a layer of lines"
SHAPELESS = "it has no outline and no radius"
TOO_HIGH = "its floor is above the cruise altitude"
OVER_HIGH_GROUND = "its floor is above sea level, and it blocks where the terrain is high"
NOT_ACTIVE = "not active at that time"
ENDED = "it ended before that time"
IGNORED = "ignored as "


class ImportFacts:
    """Release 0.1 kept the altitude and the times only in its notes, so those are read too."""

    def __init__(self, meta: dict[str, Any]) -> None:
        self._facts = meta["import"] if isinstance(meta.get("import"), dict) else {}
        self.kept, self.left_out = self._counts("zones_kept"), self._counts("zones_left_out")
        self.incomplete_files = _count(self._facts.get("zone_files_incomplete"))
        self.empty_files = _count(self._facts.get("zone_files_empty"))

    @property
    def altitude_m(self) -> float | None:
        """The cruise altitude for which the zones were chosen."""
        noted = self._noted(r"Drones cruise (\S+) m above .*")
        with suppress(TypeError, ValueError, OverflowError):
            return float(self._facts.get("zones_altitude_m", noted or ""))
        return None

    @property
    def window(self) -> tuple[datetime, datetime] | None:
        """The first and the last moment for which schedules were applied."""
        noted = self._noted(r"Schedules are applied for (.+)\.") or ""
        with suppress(TypeError, ValueError, IndexError):
            texts = self._facts.get("zones_window") or noted.split(" to ")
            moments = [
                m.replace(tzinfo=m.tzinfo or UTC) for m in map(datetime.fromisoformat, texts)
            ]
            return moments[0], moments[-1]
        return None

    def _counts(self, key: str) -> dict[str, int]:
        given = self._facts.get(key)
        pairs = given.items() if isinstance(given, dict) else ()
        return {str(reason): count for reason, count in pairs if _count(count)}

    def _noted(self, pattern: str) -> str | None:
        notes = self._facts.get("notes")
        found = (re.fullmatch(pattern, str(n)) for n in (notes if isinstance(notes, list) else ()))
        return next((match[1] for match in found if match), None)


def _count(value: Any) -> int:
    return value if isinstance(value, int) and 0 < value < 10**12 else 0

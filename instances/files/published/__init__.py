"""The text files of four published problems that are special cases of the model."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from instances.data.instance import Instance
from instances.data.validation import validated
from instances.files.published import problems
from instances.files.published.fleet import Fleet
from instances.files.reading import FilePath, bare_name

Reader = Callable[[str, FilePath, Fleet], dict[str, Any]]

HEAD_BYTES = 4096
"""How much of a file shows its format."""

_COMMENT = re.compile(r"(?m)^[ \t]*#.*")
_BEGINNINGS: dict[str, Reader] = {
    r"(NUM[ _]DRONES|(TRUCK|DRONE)[ _]SPEED)\b": problems.parallel_drones,
    r"(\w+[ \t]*:.*\s+){0,9}?TYPE[ \t]*:\s*CVRP\b": problems.parallel_drones_in_cvrp,
    r"[\w.-]+[ \t]+(EUC_2D|ATT)([ \t]+\d+){1,2}[ \t]*\n": problems.min_max_tours,
    r"\d+[ \t]*\n\s*\d[\d.e+-]*[ \t]+\d": problems.tour_with_windows,
}


def reader_for(text: str) -> Reader | None:
    """The reader for a file that begins like this. These sets' suffixes say nothing."""
    head = _COMMENT.sub("", re.sub(r"\r\n?", "\n", text[:HEAD_BYTES])).lstrip()
    return next((read for form, read in _BEGINNINGS.items() if re.match(form, head, re.I)), None)


def read_published(read: Reader, text: str, path: FilePath, fleet: Fleet) -> Instance:
    """The instance in a file's text, with the given figures in place of the file's own."""
    data = read(text, path, fleet)
    data["name"] = fleet.name_for(bare_name(Path(path)).strip())
    if fleet.trucks is not None:
        data["truck"] = {"count": fleet.trucks}
    if fleet.drones is not None:
        data["nodes"][0]["drones"] = fleet.drones
    if fleet.drone_speed is not None:
        data.setdefault("drone", {})["speed_ms"] = fleet.drone_speed
    return validated(Instance, data, path)

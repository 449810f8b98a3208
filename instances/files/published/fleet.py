"""The fleet for a published file that serves several: `FILE#trucks=3,drones=2`."""

import os
import re
from typing import Annotated

from pydantic import Field

from instances.common import limits
from instances.data.fields import Count, Record, Speed
from instances.data.records import Drones
from instances.data.validation import validated
from instances.files.reading import FilePath

_WITH_FLEET = re.compile(r"(.+)#((?:\w+=[^=,#/]*,?)+)", re.DOTALL)
_LETTERS = {"trucks": "t", "drones": "d", "drone_speed": "v"}


class Fleet(Record):
    """Figures that replace a file's own."""

    trucks: Annotated[Count, Field(ge=1, le=limits.TRUCKS)] | None = None
    drones: Drones | None = None
    """At the depot."""
    drone_speed: Speed | None = None

    def name_for(self, name: str) -> str:
        """Like `CMT1-t3-d2-v1`."""
        return name + "".join(f"-{_LETTERS[key]}{value}" for key, value in self._given().items())

    def path_for(self, path: FilePath) -> str:
        """What `split_fleet` takes apart."""
        figures = ",".join(f"{key}={value}" for key, value in self._given().items())
        return f"{path}#{figures}" if figures else str(path)

    def _given(self) -> dict[str, str]:
        return {key: str(value).removesuffix(".0") for key, value in self if value is not None}


def split_fleet(path: FilePath) -> tuple[FilePath, Fleet]:
    """The file and the fleet that a path names. A file with `#` in its own name comes first."""
    match = _WITH_FLEET.fullmatch(str(path))
    if not match or os.path.lexists(path):
        return path, Fleet()
    return match[1], validated(Fleet, dict(re.findall(r"(\w+)=([^,]*)", match[2])), path)

"""A zone as its file states it, before it is judged and drawn: what every reader gives."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from instances.common.arrays import Floats
from instances.importers.zones.heights import Floor
from instances.importers.zones.schedules import Schedule


class Area(NamedTuple):
    """An outer ring, then its holes. They need not be closed or free of crossings."""

    rings: Sequence[Floats]
    slack_m: float = 0.0
    """How far the true boundary may lie outside the rings, as an arc does beyond its chords."""
    geodesic: bool = False
    """Whether an edge may mean a geodesic as well as a straight line in degrees."""


class Circle(NamedTuple):
    centre: Floats
    radius_m: float


class Line(NamedTuple):
    points: Floats
    geodesic: bool = False


Shape = Area | Circle | Line


class Volume(NamedTuple):
    """A part of a zone with one floor."""

    floor: Floor
    shapes: Callable[[], Sequence[Shape]]
    """Called only if the volume blocks, so that a fault in one that does not is no obstacle."""


class ZoneRecord(NamedTuple):
    place: str
    name: str
    labels: Sequence[str]
    """Its restriction, class and type, by which the planner may choose."""
    volumes: Sequence[Volume]
    schedule: Schedule = ()
    crs: str | None = None
    no_zone: str | None = None
    """Why this record is something else than a zone."""
    code: str = ""
    """The number for its type, where the file has that in place of the label."""

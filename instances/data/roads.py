"""The truck's network as the instance file holds it."""

from typing import Annotated

from pydantic import Field

from instances.common import limits
from instances.data.fields import Amount, Coordinate, Count, Flag, Id, Record, Speed

# Strict, so that a matrix of millions of entries is checked without leaving compiled code.
_Entry = Annotated[float, Field(strict=True, ge=0, le=limits.NUMBER)]


class Road(Record):
    """A road between two nodes. In Python, `from` is spelt `from_`."""

    from_: Id = Field(validation_alias="from", serialization_alias="from")
    to: Id
    length_m: Amount | None = None
    speed_kmh: Speed | None = None
    time_s: Amount | None = None
    oneway: Flag = False
    via: tuple[tuple[Coordinate, Coordinate], ...] = ()
    """The bends between its ends, for maps. They change no length or time."""
    local: Flag = False
    """For local traffic: driven only to reach or leave a stop that needs it."""
    no_stopping: Flag = False
    """A motorway, a tunnel or a ferry: an import joins no place to it."""


class Turn(Record):
    """Roads, by index, that a truck may not drive one straight after the other."""

    at: Id
    """The node at which the first road leads into the second."""
    roads: Annotated[tuple[Count, ...], Field(min_length=2)]


class DriveMatrix(Record):
    """Drive times between nodes, used as they stand."""

    nodes: tuple[Id, ...]
    time_s: tuple[tuple[_Entry, ...], ...]
    length_m: tuple[tuple[_Entry, ...], ...] | None = None

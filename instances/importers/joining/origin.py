"""What an instance must remember of its import, for other parcels to take the place of its own."""

from typing import Annotated, Any

from pydantic import Field

from instances.data.fields import Amount, Count, Record
from instances.data.instance import Instance
from instances.data.validation import validated

SNAP_M = 200
Snap = Annotated[float, Field(ge=0, le=100_000)]

_KEY = "next_day"


class Origin(Record):
    """The instance's `meta.next_day`."""

    nodes: Count
    """How many of the nodes, from the first, are not there for a parcel's sake."""
    sites: dict[str, str]
    """Each site's id, and the road node that its sheet named, if any."""
    named: bool = True
    """Whether the roads' nodes have names of their own. If not, they take their parcels' ids."""
    aliases: dict[str, str] = Field(default_factory=dict)
    """The roads' names for the nodes that have another id."""
    located: bool = True
    """Whether the roads have positions of their own. If not, nodes take their parcels'."""
    addresses: tuple[tuple[float, float, Count], ...] = ()
    """For a drive matrix: the x and y of each address beside its row, and that row's node."""
    snap_m: Snap = SNAP_M
    given_crs: str | None = None
    roads_crs: str | None = None
    speed_cap_kmh: Amount | None = None
    start_assumed: bool = False
    uncounted: tuple[str, ...] = ()
    """The sites whose sheet gave no number of drones."""

    def as_meta(self) -> dict[str, Any]:
        """Its entry in `meta`."""
        return {_KEY: self.model_dump(mode="json", exclude_defaults=True)}


def origin_of(instance: Instance, source: object) -> Origin | None:
    """None for an instance that was generated, written by hand, or imported by release 0.1."""
    if _KEY not in instance.meta:
        return None
    return validated(Origin, instance.meta[_KEY], f"{source}: meta.{_KEY}")

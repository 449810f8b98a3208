"""The instance file, field for field."""

from collections.abc import Sized
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from instances.common import limits
from instances.data.clock import Start
from instances.data.fields import Amount, Coordinate, Count, Flag, Id, Keyword, Record, Speed
from instances.data.roads import DriveMatrix, Road, Turn
from instances.data.terrain import Terrain
from instances.data.zones import Zones

Kind = Literal["depot", "remote_depot", "hub", "plain"]
Mode = Literal["truck", "drone"]
Drones = Annotated[Count, Field(le=limits.DRONES)]

_Upper = BeforeValidator(lambda value: value.strip().upper() if isinstance(value, str) else value)


class Truck(Record):
    """The trucks' figures. All trucks are alike."""

    speed_kmh: Speed = 40
    max_launches: Count | None = None
    """The most drones that it launches at one hub or customer stop."""
    count: Annotated[Count, Field(ge=1, le=limits.TRUCKS)] = 1
    drones: Drones | None = None
    """The drones on each truck; by default, as many as a stop has flights."""
    capacity_kg: Amount | None = None


class Drone(Record):
    """The drones' figures."""

    speed_ms: Speed = 14.45
    climb_ms: Speed = 4.25
    descent_ms: Speed = 3.4
    altitude_m: Amount = 120
    range_s: Amount = 3600
    """The longest time in the air, both ways together."""
    preflight_s: Amount = 0
    """Ground time before each flight, which holds up that drone alone."""
    payload_kg: Amount | None = None
    laden_range_s: Amount | None = None
    """The longest time in the air with a full payload; by default, `range_s`."""

    @model_validator(mode="after")
    def _laden_range_has_a_payload(self) -> Self:
        if self.laden_range_s is not None and self.payload_kg is None:
            raise ValueError(
                "laden_range_s is the range with a full payload, so it needs payload_kg"
            )
        return self


class Wind(Record):
    """The wind, the same everywhere and all day."""

    speed_ms: Amount
    from_deg: Annotated[Amount, Field(le=360)]
    """Where it comes from, clockwise from north: 270 is a west wind."""


class Node(Record):
    """A place: a junction, an address or a site."""

    id: Id
    x: Coordinate | None = None
    y: Coordinate | None = None
    kind: Annotated[Kind, Keyword] = "plain"
    launch: Flag | None = None
    """Whether drones may take off here. By default they may, except at a plain node."""
    max_launches: Count | None = None
    """The most drones that a depot or remote depot launches."""
    service_s: Amount | None = None
    transshipment_s: Amount | None = None
    drones: Drones | None = None
    """The drones stationed at a depot or remote depot; by default, as many as it has flights."""

    @property
    def is_depot(self) -> bool:
        """Whether it has drones of its own, which fly on without the truck."""
        return self.kind in ("depot", "remote_depot")

    @property
    def may_launch(self) -> bool:
        """`launch`, with its default filled in."""
        return self.kind != "plain" if self.launch is None else self.launch


class Parcel(Record):
    """A parcel and the ways in which it may go."""

    id: Id
    node: Id
    drone: Flag = True
    mode: Annotated[Mode, Keyword] | None = None
    site: Id | None = None
    """The node that must launch it."""
    weight_kg: Amount = 0
    earliest_s: Amount = 0
    latest_s: Amount | None = None
    """Its hand-over begins between these two, in seconds from the start."""
    x: Coordinate | None = None
    y: Coordinate | None = None
    """Its address, to which a drone flies, if that is not at the node where the truck stops."""
    details: dict[str, str] = Field(default_factory=dict)
    """Text that travels with it, such as a name, an address or a phone number."""

    def __hash__(self) -> int:
        return hash((self.id, self.node))


class Flight(Record):
    """A flight that exists, in an instance that lists them."""

    site: Id
    node: Id
    length_m: Amount | None = None


class InstanceFields(Record):
    """An instance whose records are not yet checked against each other."""

    format: Literal["gotplan/1"] = "gotplan/1"
    name: Id | Literal[""] = ""
    crs: Annotated[Literal["EPSG:4326"], _Upper] | None = None
    truck: Truck = Truck()
    drone: Drone = Drone()
    service_s: Amount = 60
    transshipment_s: Amount = 300
    nodes: tuple[Node, ...]
    roads: tuple[Road, ...] = ()
    drive_matrix: DriveMatrix | None = None
    parcels: tuple[Parcel, ...] = ()
    flights: tuple[Flight, ...] | None = None
    zones: Zones | None = None
    wind: Wind | None = None
    terrain: Terrain | None = None
    visit_order: tuple[tuple[Id, ...], ...] = ()
    forbidden_turns: tuple[Turn, ...] = ()
    start: Start | None = None
    """When the trucks leave: `08:00`, or a date and time. Reports then show times of day."""
    meta: dict[str, Any] = Field(default_factory=dict)
    """Anything that the author wants to keep with the instance. No solver reads it."""

    @model_validator(mode="before")
    @classmethod
    def _within_limits(cls, data: Any) -> Any:
        """Count before checking each record, so that the refusal is quick."""
        most = {"nodes": limits.NODES, "roads": limits.ROAD_VERTICES, "parcels": limits.PARCELS}
        for table, limit in (most | {"flights": limits.FLIGHTS}).items():
            if isinstance(data, dict) and isinstance(data.get(table), Sized):
                limits.require_within(len(data[table]), limit, table, table)
        return data

    @field_validator("terrain")
    @classmethod
    def _terrain_in_degrees(cls, terrain: Terrain | None, info: ValidationInfo) -> Terrain | None:
        if terrain and info.data.get("crs") and max(abs(terrain.north), terrain.step_y) > 91:
            raise ValueError("with EPSG:4326, its position and its steps should be in degrees")
        return terrain

    @field_validator("name", "roads", "parcels", "visit_order", mode="before")
    @classmethod
    def _null_is_empty(cls, value: Any, info: ValidationInfo) -> Any:
        return cls.model_fields[info.field_name or ""].default if value is None else value

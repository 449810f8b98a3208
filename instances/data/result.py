"""`Result`: a plan with its cost and its timeline, and the file that holds it."""

from typing import Any, Literal

from pydantic import ConfigDict, Field

from instances.data.fields import Id, Record
from instances.data.plan import Assignment, Plan
from instances.data.records import Kind

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Visit(Record):
    """One stop of the route: a column of the paper's Table 4."""

    stop: Id
    kind: Kind
    arrival_s: float
    wait_s: float
    departure_s: float
    takeoff_s: float | None
    """When its drones leave, together; None if it has none, like the next."""
    last_drone_home_s: float | None
    by_truck: tuple[Id, ...]
    by_drone: tuple[Id, ...]
    path: tuple[Id, ...]
    """The nodes driven through from the stop before, both stops included."""
    roads: tuple[int, ...]
    """The roads of `path`, as indices into the instance's."""


class Delivery(Record):
    """When one parcel is delivered and, by drone, how far that flies and when it is home."""

    delivered_s: float
    flight_m: float | None = None
    """One way."""
    drone_home_s: float | None = None


class Passes(Record):
    """How often the truck drives one road, in either direction."""

    road: int
    from_: Id = Field(validation_alias="from", serialization_alias="from")
    to: Id
    count: int


class Progress(Record):
    """The best plan's GOT and the best bound at one moment of a run."""

    seconds: float
    got_s: float | None
    bound_s: float | None


class Result(Record):
    """What a solver found, as the evaluator costs it. Without a plan, the costs are None."""

    # Other programs may add their own fields to a result.
    model_config = ConfigDict(extra="allow")

    format: Literal["gotplan-result/1"] = "gotplan-result/1"
    name: str = ""
    """The instance's."""
    instance_digest: str | None = None
    """The fingerprint of the instance for which a bound was proven."""
    method: str = "check"
    status: Status = "feasible"
    got_s: float | None = None
    cvt_s: float | None = None
    bound_s: float | None = None
    seconds: float = 0.0
    truck_m: float | None = None
    """None where the instance gives drive times without lengths."""
    drone_m: float | None = None
    route: tuple[Id, ...] = ()
    assignment: dict[Id, Assignment] = Field(default_factory=dict)
    unserved: dict[Id, str] = Field(default_factory=dict)
    timeline: tuple[Visit, ...] = ()
    deliveries: dict[Id, Delivery] = Field(default_factory=dict)
    passes: tuple[Passes, ...] = ()
    convergence: tuple[Progress, ...] = ()
    history: tuple[dict[str, Any], ...] = ()
    """A record for each generation of a GA."""
    stats: dict[str, Any] = Field(default_factory=dict)
    """The run's settings and the method's own counts."""

    def __repr__(self) -> str:
        return f"<Result {self.name!r} by {self.method}: {self.status}, got_s={self.got_s}>"

    __str__ = __repr__

    @property
    def plan(self) -> Plan | None:
        """The route and the assignment alone."""
        return Plan(route=self.route, assignment=self.assignment) if self.route else None

    @property
    def gap(self) -> float | None:
        """The share of GOT by which a better plan could at most be faster."""
        if self.got_s is None or self.bound_s is None:
            return None
        return (self.got_s - self.bound_s) / self.got_s if self.got_s else 0.0

    @property
    def deciding_visit(self) -> Visit | None:
        """The stop whose last drone decides GOT; None if the truck's return does."""
        if self.got_s is None or self.got_s == self.cvt_s:
            return None
        return max(self.timeline, key=lambda visit: visit.last_drone_home_s or 0, default=None)

    def to_data(self) -> dict[str, Any]:
        """The JSON data of the result file."""
        data = self.model_dump(mode="json")
        for name in ("assignment", "deliveries"):
            records = getattr(self, name).items()
            data[name] = {key: value.model_dump(exclude_defaults=True) for key, value in records}
        return data

"""`Result`: a plan with its cost and its timeline, and the file that holds it."""

from typing import Any, Literal

from pydantic import ConfigDict, Field

from instances.errors import InputError
from instances.fields import Id, Record
from instances.files import FilePath, read_json
from instances.instance import Kind
from instances.plan import Assignment, Plan
from instances.validation import validated
from instances.writing import write_json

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


def save_result(result: Result, path: FilePath) -> None:
    """Write a result file."""
    write_json(path, result.to_data())


def load_result(path: FilePath) -> Result:
    """The content of a result file, as it stands. `evaluate` checks it against an instance."""
    return validated(Result, read_json(path), path)


def load_plan(path: FilePath) -> Plan:
    """The plan in a result file, or in a file with only `route` and `assignment`."""
    return plan_from_data(read_json(path), path)


def plan_from_data(data: Any, source: object) -> Plan:
    """The plan in JSON data. Other fields are not read, since the evaluator computes them."""
    if isinstance(data, dict):
        validated(Result, {key: data[key] for key in data.keys() & {"format"}}, source)
        if data.get("status") in ("infeasible", "unknown") and not data.get("route"):
            raise InputError(f"{source}: holds no plan; its status is {data['status']}")
        if Plan.model_fields.keys() <= data.keys():
            data = {key: data[key] for key in Plan.model_fields}
    return validated(Plan, data, source)

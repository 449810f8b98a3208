"""`Result`: a plan with its cost and its timeline, and the file that holds it."""

from typing import TYPE_CHECKING, Any, Literal

from pydantic import ConfigDict, Field

from instances.common.display import facts_html, first_few
from instances.data.fields import Id, Record
from instances.data.plan import Assignment, Plan, Route
from instances.data.records import Kind

if TYPE_CHECKING:
    import pandas as pd

_TABULAR = {"timeline", "assignment", "deliveries", "unserved", "left_out", "trucks"}

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Visit(Record):
    """One stop of a truck's route: a column of the paper's Table 4."""

    stop: Id
    kind: Kind
    arrival_s: float
    wait_s: float
    departure_s: float
    takeoff_s: float | None
    """When its first drone leaves; None if it has none, like the next."""
    last_drone_home_s: float | None
    by_truck: tuple[Id, ...]
    by_drone: tuple[Id, ...]
    path: tuple[Id, ...]
    """The nodes driven through from the stop before, both stops included."""
    roads: tuple[int, ...]
    """The roads of `path`, as indices into the instance's."""
    truck: int = 1
    idle_s: float = 0.0
    """The part of `wait_s` for which the truck is held up by windows that are not yet open."""


class Delivery(Record):
    """When one parcel is delivered and, by drone, how far that flies and when it is home."""

    delivered_s: float
    flight_m: float | None = None
    """One way."""
    drone_home_s: float | None = None
    takeoff_s: float | None = None
    handover_s: float | None = None
    """When the hand-over begins, which is what its window limits."""
    idle_s: float = 0.0
    """How long the truck, or its drone on the ground, waits for its window to open."""


class TruckUse(Record):
    """One truck's totals."""

    back_s: float
    drive_s: float
    length_m: float | None
    load_kg: float
    drones: int
    """The drones that it needs on board."""
    slack_s: float
    """How much later it could leave, with every window kept and GOT the same."""


class Passes(Record):
    """How often trucks drive one road, in either direction."""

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
    routes: tuple[Route, ...] = ()
    """In place of `route` where there are several trucks: one for each."""
    trucks: tuple[TruckUse, ...] = ()
    depot_drones: dict[Id, int] = Field(default_factory=dict)
    """The drones that the plan needs at the depot and at each remote depot that it flies from."""
    left_out: dict[Id, str] = Field(default_factory=dict)
    """The parcels that a partial plan leaves out, each with what stands in its way."""
    obstacles: dict[Id, str] = Field(default_factory=dict)
    """Without a plan: the same for the best partial plan that a short search finds."""
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Result {self.name!r} by {self.method}: {self.status}, got_s={self.got_s}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        flown = sum(each.mode == "drone" for each in self.assignment.values())
        times = {"GOT": self.got_s, "last truck back": self.cvt_s, "lower bound": self.bound_s}
        missing = {
            "unserved": self.unserved,
            "left out": self.left_out,
            "in the way": self.obstacles,
        }
        routes = [first_few(list(route), " → ") for route in self.truck_routes]
        facts = {
            **{name: f"{time:,.2f} s" for name, time in times.items() if time is not None},
            "gap": self.status != "optimal" and self.gap and f"{self.gap:.2%}",
            "parcels": self.plan
            and f"{len(self.assignment) - flown:,} by truck, {flown:,} by drone",
            **{f"truck {number}": route for number, route in enumerate(routes[:5], start=1)},
            "further trucks": len(routes[5:]),
            **{name: first_few(list(parcels)) for name, parcels in missing.items()},
            "notes": "; ".join(self.notes),
        }
        title = f"{self.name or 'Result'}: {self.status}, by {self.method} in {self.seconds:.1f} s"
        return facts_html(title, facts)

    def frame(self, table: Literal["stops", "parcels", "flights", "trucks"]) -> "pd.DataFrame":
        """A pandas frame with a row for each of those. Times are seconds from the start."""
        from instances.data.frames import frame

        return frame(table, self.model_dump(include=_TABULAR))

    @property
    def plan(self) -> Plan | None:
        """The routes and the assignment alone."""
        if self.routes:
            return Plan(routes=self.routes, assignment=self.assignment)
        return Plan(route=self.route, assignment=self.assignment) if self.route else None

    @property
    def truck_routes(self) -> tuple[Route, ...]:
        """Each truck's route, whether there is one truck or several; none without a plan."""
        return (self.route,) if self.route else self.routes

    @property
    def gap(self) -> float | None:
        """The share of GOT by which a better plan could at most be faster."""
        if self.got_s is None or self.bound_s is None:
            return None
        return (self.got_s - self.bound_s) / self.got_s if self.got_s else 0.0

    @property
    def deciding_visit(self) -> Visit | None:
        """The stop whose last drone decides GOT; None if the last truck's return does."""
        if self.got_s is None or self.got_s == self.cvt_s:
            return None
        return max(self.timeline, key=lambda visit: visit.last_drone_home_s or 0, default=None)

    def to_data(self) -> dict[str, Any]:
        """The JSON data of the result file."""
        data = self.model_dump(mode="json", exclude={"route" if self.routes else "routes"})
        data["timeline"] = [v.model_dump(mode="json", exclude_unset=True) for v in self.timeline]
        for name in ("assignment", "deliveries"):
            records = getattr(self, name).items()
            data[name] = {key: value.model_dump(exclude_defaults=True) for key, value in records}
        return data

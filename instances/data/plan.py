"""`Plan`: the trucks' routes and an assignment, in the instance's own ids."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from instances.data.fields import Count, Flag, Id, Keyword, Record
from instances.data.records import Mode

Route = tuple[Id, ...]
_FromOne = Annotated[Count, Field(ge=1)]


class Assignment(Record):
    """How one parcel goes."""

    mode: Annotated[Mode, Keyword]
    stop: Id
    on_return: Flag = False
    """Whether its drone leaves the depot after the last truck is back."""
    drone: _FromOne | None = None
    turn: _FromOne | None = None
    """Where drones are limited: which of the stop's drones flies it, and in which turn."""


class Plan(Record):
    """The stops in order, from depot to depot, and how each parcel goes."""

    route: Route = ()
    routes: tuple[Route, ...] = ()
    """In place of `route` where there are several trucks: one for each."""
    assignment: dict[Id, Assignment]

    @model_validator(mode="after")
    def _has_routes_once(self) -> Self:
        if not self.model_fields_set & {"route", "routes"}:
            raise ValueError("route: is missing")
        if self.route and self.routes and self.routes != (self.route,):
            raise ValueError("give route or routes, not both")
        return self

    @property
    def truck_routes(self) -> tuple[Route, ...]:
        """Each truck's route, whether there is one truck or several."""
        return self.routes or (self.route,)

"""`Plan`: a route and an assignment, in the instance's own ids."""

from typing import Annotated

from instances.data.fields import Flag, Id, Keyword, Record
from instances.data.records import Mode


class Assignment(Record):
    """How one parcel goes."""

    mode: Annotated[Mode, Keyword]
    stop: Id
    on_return: Flag = False
    """Whether its drone leaves the depot after the truck is back."""


class Plan(Record):
    """The stops in order, from depot to depot, and how each parcel goes."""

    route: tuple[Id, ...]
    assignment: dict[Id, Assignment]

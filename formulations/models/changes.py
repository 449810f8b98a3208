"""Telling whether a user has changed a model since it was built."""

from collections.abc import Iterator
from typing import Any

from pyomo.core import Constraint, Expression, Var

from formulations.models.common import Model


class Snapshot:
    """What decides which plans a model holds."""

    def __init__(self, model: Model) -> None:
        # Pyomo's == builds expressions, so objects are compared by identity, and kept alive for it.
        self._objects, self._limits = list(_objects(model)), _limits(model)

    def matches(self, model: Model) -> bool:
        same_objects = list(map(id, _objects(model))) == list(map(id, self._objects))
        return same_objects and _limits(model) == self._limits


def _objects(model: Model) -> Iterator[Any]:
    yield from model.component_objects(active=True)
    yield from (each.expr for each in model.component_data_objects((Constraint, Expression), True))


def _limits(model: Model) -> list[tuple[Any, ...]]:
    return [
        (*variable.bounds, variable.is_integer(), variable.value if variable.fixed else None)
        for variable in model.component_data_objects(Var)
    ]

"""One run, inside a worker process."""

import json
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from gotplan import api
from gotplan.batch.runs.versions import versions
from gotplan.parallel.serve import allow
from instances.common.errors import InputError
from instances.data.instance import Instance
from instances.problem import Problem

PREPARATION_S = 1800.0
"""For gotplan's own work before a method starts, and for compiling. It only has to be finite."""


class UnusableInstance(InputError):
    """An instance that loads, but that preprocessing refuses."""


def solve_run(
    text: str,
    truck_alone: bool,
    arguments: dict[str, Any],
    patience_s: float,
    expected_versions: dict[str, str],
) -> dict[str, Any]:
    """The data of the result for the instance in `text`, with `arguments` for `solve`."""
    for package, version in versions().items():
        if version != expected_versions[package]:
            raise InputError(
                f"worker {platform.node()} has {package} {version}, "
                f"but the batch runs with {expected_versions[package]}"
            )
    problem = _problem(text)
    if truck_alone:
        problem = api.prepare(by_truck_alone(problem))
    with _watched(patience_s):
        return api.solve(problem, **arguments).to_data()


def by_truck_alone(problem: Problem) -> Instance:
    """The instance without drones. Of the parcels that are served, those off the road drop out."""
    parcels = [
        {"id": parcel.id, "node": parcel.node, "mode": "truck"}
        for parcel in problem.instance.parcels
        if parcel.id not in problem.unserved
    ]
    return problem.instance.replace(parcels=parcels, flights=(), zones=None)


@lru_cache(maxsize=1)  # runs come instance by instance
def _problem(text: str) -> Problem:
    try:
        return api.prepare(Instance.model_validate(json.loads(text)))
    except InputError as error:
        raise UnusableInstance(str(error)) from None


@contextmanager
def _watched(patience_s: float) -> Iterator[None]:
    """Start the watch for a hang, and hold it while numba compiles, which a first run may need."""
    from numba.core import event

    depth = 0

    def compiling(step: int) -> None:
        nonlocal depth
        depth += step
        allow(PREPARATION_S if depth else patience_s)

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            compiling(+1)

        def on_end(self, _: object) -> None:
            compiling(-1)

    allow(patience_s)
    with event.install_listener("numba:compile", Listener()):
        yield

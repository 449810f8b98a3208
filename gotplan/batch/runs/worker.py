"""One run, inside a worker process."""

import json
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from gotplan import api
from gotplan.batch.runs.baseline import by_truck_alone, flying_only
from gotplan.batch.runs.versions import versions
from gotplan.parallel.serve import allow
from instances.common.errors import InputError
from instances.data.instance import Instance
from instances.problem import Problem

PREPARATION_S = 1800.0
"""For gotplan's own work before a method starts, and for compiling. It only has to be finite."""
_PLAN_AND_COST = ("got_s", "route", "routes", "assignment")


class UnusableInstance(InputError):
    """An instance that loads, but that preprocessing refuses."""


class Refusal(InputError):
    """A method does not take an instance, as `ga-paper` takes none with a fleet."""


def solve_run(
    text: str,
    truck_alone: bool,
    has_own_code: bool,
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
        return _baseline(problem, arguments, patience_s)
    try:
        with _watched(patience_s):
            return api.solve(problem, **arguments).to_data()
    except InputError as error:
        if has_own_code:  # then the fault may be that code's
            raise
        raise Refusal(str(error)) from None


def _baseline(problem: Problem, arguments: dict[str, Any], patience_s: float) -> dict[str, Any]:
    """The trucks' result and, if they cannot deliver all, one in which only the rest fly."""

    def solved(instance: Instance) -> dict[str, Any]:
        prepared = api.prepare(instance)
        with _watched(patience_s):
            return api.solve(prepared, **arguments).to_data()

    alone = solved(by_truck_alone(problem))
    if alone["unserved"]:
        allow(PREPARATION_S)
        whole = solved(flying_only(problem, alone["unserved"]))
        alone["all_parcels"] = {key: whole[key] for key in _PLAN_AND_COST if key in whole}
    return alone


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

"""Recognising an argument that belongs somewhere else."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from gotplan.solving.methods import METHODS
from instances.common.errors import InputError
from instances.data.clock import parse_start
from instances.data.instance import Instance
from instances.data.plan import Plan
from instances.data.result import Result
from instances.files.reading import FilePath
from instances.problem import Problem


def require_instance(given: Any) -> FilePath:
    """The path of an instance."""
    if isinstance(given, Plan | Result):
        raise InputError("a plan is given where the instance belongs; the instance comes first")
    if isinstance(given, Mapping):
        raise InputError(
            "an instance cannot be a dictionary; make it with gotplan.Instance(**data)"
        )
    return _path(given, "an instance")


def require_plan(given: Any) -> FilePath:
    """The path of a plan."""
    if isinstance(given, Instance | Problem):
        raise InputError("an instance is given where the plan belongs; the instance comes first")
    path = _path(given, "a plan")
    if not Path(path).exists() and _is_time(str(path)):
        raise InputError(
            f'"{path}" is a time of day, but a plan is needed here. The day\'s start is the '
            'instance\'s "start", or --start of import, report and export'
        )
    return path


def require_method(instance: Any, method: Any) -> None:
    """Refuse `solve("milp", instance)`, and a router in the method's place."""
    if isinstance(instance, str) and instance in METHODS and not Path(instance).is_file():
        raise InputError(f'"{instance}" is a method; the instance comes first, then the method')
    if not isinstance(method, str):
        hint = "; a router goes in router=" if callable(method) else ""
        raise InputError(f"method should be a name such as ga, not a {type(method).__name__}{hint}")


def _path(given: Any, what: str) -> FilePath:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{what} or its path is needed, not {given!r:.60}")
    return given


def _is_time(text: str) -> bool:
    with suppress(InputError):
        return bool(parse_start(text))
    return False

"""Loading and saving results and plans."""

from typing import Any

from instances.common.errors import InputError
from instances.data.plan import Plan
from instances.data.result import Result
from instances.data.validation import validated
from instances.files.reading import FilePath, read_json
from instances.files.writing import write_json

_ROUTES = {"route", "routes"}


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
        if "nodes" in data and "assignment" not in data:
            raise InputError(f"{source}: is an instance, not a plan; the instance comes first")
        validated(Result, {key: data[key] for key in data.keys() & {"format"}}, source)
        if data.get("status") in ("infeasible", "unknown") and not any(map(data.get, _ROUTES)):
            raise InputError(f"{source}: holds no plan; its status is {data['status']}")
        if "assignment" in data and data.keys() & _ROUTES:
            data = {key: data[key] for key in data.keys() & Plan.model_fields.keys()}
    return validated(Plan, data, source)

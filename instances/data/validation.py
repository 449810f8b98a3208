"""Turning data into records, with pydantic's faults reworded to name file, place and cause."""

import json
import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from instances.common.errors import MOST_FAULTS, InputError, suggestion

Model = TypeVar("Model", bound=BaseModel)

_KINDS = {"gotplan/1": "an instance", "gotplan-result/1": "a plan"}
_ORDER = "; a command takes the instance first"
_CAUSES = {
    "missing": "is missing",
    "tuple_type": "should be a list",
    "model_type": "should be an object",
    "model_attributes_type": "should be an object",
    "dict_type": "should be an object",
    "union_tag_not_found": 'should be a geometry with a "type"',
}


def validated(model: type[Model], data: Any, source: object) -> Model:
    """`data` as a `model`, or an `InputError` with a line for each of the first faults."""
    _check_format(model, data, source)
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = list(dict.fromkeys(_faults(error, model, data)))
    if len(faults) > MOST_FAULTS:
        faults[MOST_FAULTS:] = [f"and {len(faults) - MOST_FAULTS} more faults"]
    raise InputError("\n".join(f"{source}: {fault}" for fault in faults))


def _check_format(model: type[BaseModel], data: Any, source: object) -> None:
    """Say so first if the file is of another kind or a later version: other faults would follow."""
    if "format" not in model.model_fields or not isinstance(data, dict):
        return
    ours = model.model_fields["format"].default
    bare_plan = ours == "gotplan/1" and "assignment" in data and "nodes" not in data
    theirs = data.get("format", "gotplan-result/1" if bare_plan else ours)
    if theirs == ours:
        return
    if (kind := _KINDS.get(str(theirs))) and ours in _KINDS:
        raise InputError(f"{source}: format: is {kind}, but {_KINDS[ours]} is needed here{_ORDER}")
    family, version = ours.split("/")
    later = re.fullmatch(rf"{family}/(\d{{1,9}})(\.\d+)?", str(theirs))
    if later and int(later[1]) > int(version):
        raise InputError(
            f'{source}: format: "{theirs}" is a later version than this gotplan reads ("{ours}"); '
            "upgrade gotplan"
        )
    raise InputError(f'{source}: format: should be "{ours}", not {_shown(theirs)}')


def _faults(error: ValidationError, model: type[BaseModel], data: Any) -> Iterator[str]:
    details = error.errors(include_url=False)
    # A list whose items were all refused is also reported as too short, which would mislead.
    parents = {d["loc"][:length] for d in details for length in range(len(d["loc"]))}
    for detail in details:
        if detail["type"] == "too_short" and detail["loc"] in parents:
            continue
        place = _place(detail["loc"], data, missing=detail["type"] == "missing")
        for cause in _cause(detail, model).splitlines():
            yield f"{place}: {cause}" if place else cause


def _place(path: tuple[int | str, ...], data: Any, missing: bool) -> str:
    """The path as it reads in the file, without the names that pydantic gives to union members."""
    place, owner = "", ""
    for index, step in enumerate(path):
        if isinstance(data, list | tuple) and isinstance(step, int) and step < len(data):
            place, data = f"{place}[{step}]", data[step]
            if isinstance(data, dict) and "id" in data:
                owner = f" (id {_shown(data['id'])})"
        elif isinstance(data, dict) and (step in data or (missing and index == len(path) - 1)):
            place, data = f"{place}.{step}", data.get(step)
    return place.lstrip(".") + owner


def _cause(detail: Mapping[str, Any], model: type[BaseModel]) -> str:
    kind = detail["type"]
    if kind == "extra_forbidden":
        *owner, key = (step if isinstance(step, str) else 0 for step in detail["loc"])
        return "unknown key" + suggestion(str(key), _keys(model, tuple(owner)))
    if kind == "value_error":
        return str(detail["ctx"]["error"])
    if kind == "union_tag_invalid":
        return f"a zone should be a Polygon or a MultiPolygon, not a {detail['ctx']['tag']}"
    if kind == "too_short":
        return f"should have at least {detail['ctx']['min_length']} entries"
    if kind == "greater_than_equal" and detail["ctx"]["ge"] == 0:
        return f"must not be negative, but is {_shown(detail['input'])}"
    if kind in _CAUSES:
        return _CAUSES[kind]
    return f"{re.sub('^(Input|String|Tuple) ', '', detail['msg'])}, not {_shown(detail['input'])}"


@cache
def _keys(model: type[BaseModel], path: tuple[int | str, ...]) -> list[str]:
    """The keys that the record at `path` may have."""
    schema = node = model.model_json_schema()
    for step in (*path, None):
        while "$ref" in node or "anyOf" in node:
            reference = node.get("$ref", "").rpartition("/")[2]
            node = schema["$defs"][reference] if reference else node["anyOf"][0]
        if step is not None:
            child = node.get("properties", {}).get(step) or node.get("items")
            node = child or node.get("additionalProperties") or {}
    return list(node.get("properties", ()))


def _shown(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False, default=repr)
    return text if len(text) <= 60 else text[:57] + "..."

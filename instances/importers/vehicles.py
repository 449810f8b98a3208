"""The vehicles' figures, from a small TOML file or from options."""

import tomllib
from collections.abc import Mapping
from typing import Any

from instances.common.errors import InputError
from instances.data.fields import Amount, Record
from instances.data.records import Drone, Truck
from instances.data.validation import validated
from instances.files.reading import FilePath, read_text


class Vehicles(Record):
    """The instance's fields of the same names. What is not given keeps the instance's default."""

    truck: Truck = Truck()
    drone: Drone = Drone()
    service_s: Amount | None = None
    transshipment_s: Amount | None = None


def read_vehicles(*layers: FilePath | Mapping[str, Any] | None) -> Vehicles:
    """The figures of files and mappings together; a later one overrides an earlier one."""
    merged: dict[str, Any] = {}
    for layer in filter(None, layers):
        data, source = (layer, "vehicles") if isinstance(layer, Mapping) else (_toml(layer), layer)
        given = validated(Vehicles, dict(data), source).model_dump(exclude_unset=True)
        for key, value in given.items():
            merged[key] = merged.get(key, {}) | value if isinstance(value, dict) else value
    return Vehicles(**merged)


def _toml(path: FilePath) -> dict[str, Any]:
    text = "\n".join(read_text(path, "cp1252").replace("\xa0", " ").splitlines())
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    try:
        return _lower(tomllib.loads(text))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None


def _lower(table: dict[str, Any]) -> dict[str, Any]:
    lower = {k.lower(): _lower(v) if isinstance(v, dict) else v for k, v in table.items()}
    if len(lower) < len(table):
        raise ValueError("a key is given twice, in different letter case")
    return lower
